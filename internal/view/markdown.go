package view

import (
	"fmt"
	"io"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/util"

	"github.com/welmax/welmax/internal/tabular"
)

// Markdown is formatted prose with values in it.
type Markdown struct {
	// source holds a placeholder for each of the values, which are put in
	// after rendering and so can never be read as Markdown.
	source string
	values []string
}

// NewMarkdown formats like fmt.Sprintf, or takes format as it is when there are no args.
func NewMarkdown(format string, args []any) *Markdown {
	m := &Markdown{source: format}
	if len(args) > 0 {
		held := make([]any, len(args))
		for i, arg := range args {
			held[i] = argument{arg, m}
		}
		m.source = fmt.Sprintf(format, held...)
	}
	return m
}

type argument struct {
	value any
	in    *Markdown
}

func (a argument) Format(out fmt.State, verb rune) {
	_, _ = io.WriteString(out, placeholder(len(a.in.values))) // fmt's buffer never fails.
	a.in.values = append(a.in.values, fmt.Sprintf(fmt.FormatString(out, verb), a.value))
}

// placeholder is made of private-use characters, which Markdown treats as letters.
func placeholder(i int) string { return fmt.Sprintf("\uE000%d\uE001", i) }

func (m *Markdown) fill(text string, escape func(string) string) string {
	var pairs []string
	for i, value := range m.values {
		pairs = append(pairs, placeholder(i), escape(value))
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

// HTML implements Block. Tags in the source show as text.
func (m *Markdown) HTML() string {
	noTags := parser.NewParser(
		parser.WithBlockParsers(except(parser.DefaultBlockParsers(), parser.NewHTMLBlockParser())...),
		parser.WithInlineParsers(except(parser.DefaultInlineParsers(), parser.NewRawHTMLParser())...),
		parser.WithParagraphTransformers(parser.DefaultParagraphTransformers()...))
	var out strings.Builder
	renderer := goldmark.New(goldmark.WithParser(noTags), goldmark.WithExtensions(extension.Table))
	_ = renderer.Convert([]byte(m.source), &out) // A Builder never fails.
	return m.fill(out.String(), tabular.HTMLText)
}

func except(parsers []util.PrioritizedValue, unwanted any) (kept []util.PrioritizedValue) {
	for _, p := range parsers {
		if p.Value != unwanted {
			kept = append(kept, p)
		}
	}
	return kept
}

func (m *Markdown) String() string { return Text(m.fill(m.source, tabular.OneLine)).String() }

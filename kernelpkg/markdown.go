package kernelpkg

import (
	"fmt"
	"io"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/util"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/render/view"
)

// Prose is formatted text, made by [Markdown] or [Note].
type Prose struct{ page view.Page }

// Markdown returns prose to [Show]. Any args are formatted as by fmt.Sprintf
// and always appear as plain text, whatever they hold. So do HTML tags in format.
func Markdown(format string, args ...any) Prose {
	return Prose{view.Page{newMarkdown(format, args)}}
}

// Note is [Markdown] in a box that draws the eye.
func Note(format string, args ...any) Prose {
	return Prose{view.Page{view.Note(newMarkdown(format, args))}}
}

// HTML returns the rendered prose.
func (p Prose) HTML() string { return p.page.HTML() }

// String returns the Markdown with its arguments filled in.
func (p Prose) String() string { return p.page.String() }

// markdown is a view.Block.
type markdown struct {
	// source holds a placeholder for each of the values, which are put in
	// after rendering and so can never be read as Markdown.
	source string
	values []string
}

// newMarkdown formats like fmt.Sprintf, or takes format as it is when there are no args.
func newMarkdown(format string, args []any) *markdown {
	m := &markdown{source: format}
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
	in    *markdown
}

func (a argument) Format(out fmt.State, verb rune) {
	_, _ = io.WriteString(out, placeholder(len(a.in.values))) // fmt's buffer never fails.
	a.in.values = append(a.in.values, fmt.Sprintf(fmt.FormatString(out, verb), a.value))
}

// placeholder is made of private-use characters, which Markdown treats as letters.
func placeholder(i int) string { return fmt.Sprintf("\uE000%d\uE001", i) }

func (m *markdown) fill(text string, escape func(string) string) string {
	var pairs []string
	for i, value := range m.values {
		pairs = append(pairs, placeholder(i), escape(value))
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

// HTML shows any tags in the source as text.
func (m *markdown) HTML() string {
	noTags := parser.NewParser(
		parser.WithBlockParsers(except(parser.DefaultBlockParsers(), parser.NewHTMLBlockParser())...),
		parser.WithInlineParsers(except(parser.DefaultInlineParsers(), parser.NewRawHTMLParser())...),
		parser.WithParagraphTransformers(parser.DefaultParagraphTransformers()...))
	var out strings.Builder
	renderer := goldmark.New(goldmark.WithParser(noTags), goldmark.WithExtensions(extension.Table))
	_ = renderer.Convert([]byte(m.source), &out) // A Builder never fails.
	return m.fill(out.String(), escape.HTML)
}

func except(parsers []util.PrioritizedValue, unwanted any) (kept []util.PrioritizedValue) {
	for _, p := range parsers {
		if p.Value != unwanted {
			kept = append(kept, p)
		}
	}
	return kept
}

func (m *markdown) String() string { return view.Text(m.fill(m.source, escape.OneLine)).String() }

// Package view has the blocks from which a value's page is built, each with an
// HTML form and a text form. The package that owns a type builds its page, in
// html.go, and hands it to [Register] so that notebooks and the command can show it.
package view

import (
	"fmt"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
)

// Block is one part of a Page. Its text ends with a line break.
type Block interface {
	HTML() string
	String() string
}

// Page is all that is shown of one value.
type Page []Block

// style undoes what notebooks do to tables. Its colours are translucent, to suit light and dark pages.
const style = `<style>.welmax-output .welmax-table{margin-left:0;table-layout:auto;font-variant-numeric:tabular-nums}` +
	`.welmax-output .welmax-table caption{caption-side:top;text-align:left;font-weight:bold;color:inherit}` +
	`.welmax-output .welmax-table [align=left]{text-align:left}` +
	`.welmax-output .welmax-table [align=right]{text-align:right;white-space:nowrap}` +
	`.welmax-output .welmax-note{font-size:.9em;opacity:.8;margin:.3em 0 1em}` +
	`.welmax-output .welmax-scroll:has(+.welmax-note)>.welmax-table{margin-bottom:0}</style>`

// HTML returns one element. Its classes keep MathJax from reading a name with
// dollar signs as mathematics.
func (p Page) HTML() string {
	var out strings.Builder
	for _, block := range p {
		out.WriteString(block.HTML())
	}
	if strings.Contains(out.String(), `class="welmax-table"`) || strings.Contains(out.String(), `class="welmax-note"`) {
		out.WriteString(style)
	}
	return `<div class="welmax-output tex2jax_ignore mathjax_ignore">` + out.String() + "</div>"
}

func (p Page) String() string {
	texts := make([]string, len(p))
	for i, block := range p {
		texts[i] = block.String()
	}
	return strings.Join(texts, "\n")
}

// Text is a paragraph that holds no markup and keeps its line breaks.
type Text string

func (t Text) lines(escape func(string) string, separator string) string {
	lines := strings.Split(strings.TrimSuffix(string(t), "\n"), "\n")
	for i, line := range lines {
		lines[i] = escape(strings.ReplaceAll(line, "\t", "    "))
	}
	return strings.Join(lines, separator)
}

// HTML implements Block.
func (t Text) HTML() string {
	return `<p style="white-space:pre-wrap;overflow-wrap:anywhere">` + t.lines(escape.HTML, "<br>") + "</p>"
}

func (t Text) String() string { return t.lines(escape.OneLine, "\n") + "\n" }

// Lead is the paragraph that gives a page's answer, in larger type.
type Lead string

// HTML implements Block.
func (l Lead) HTML() string {
	return `<p style="font-size:1.2em;overflow-wrap:anywhere">` + escape.HTML(string(l)) + "</p>"
}

func (l Lead) String() string { return Text(l).String() }

// Callout is a block that stands out under a label.
type Callout struct {
	label, colour string
	body          Block
}

// Note draws attention to a block.
func Note(body Block) Callout { return Callout{"Note", "#0072b2", body} }

// Warning is a doubt that the reader should weigh.
func Warning(text string) Callout { return Callout{"Warning", "#e69f00", Text(text)} }

// Error is a failure.
func Error(err error) Callout { return Callout{"Error", "#d53e00", Text(fmt.Sprint(err))} }

// HTML implements Block.
func (c Callout) HTML() string {
	label := "<b>" + c.label + ":</b> "
	body := c.body.HTML()
	if tag, rest, _ := strings.Cut(body, ">"); tag == "<p" || strings.HasPrefix(tag, "<p ") {
		label = `<p style="margin:0;overflow-wrap:anywhere">` + label
		body = rest
	}
	return fmt.Sprintf(`<div class="welmax-callout" data-kind="%s" `+
		`style="margin:.6em 0;padding:.5em .8em;border-left:4px solid %s;background:%[2]s22">%s%s</div>`,
		strings.ToLower(c.label), c.colour, label, body)
}

func (c Callout) String() string { return c.label + ": " + c.body.String() }

// Warn returns the page with a callout for each warning.
func (p Page) Warn(warnings ...string) Page {
	for _, warning := range warnings {
		p = append(p, Warning(warning))
	}
	return p
}

// Nothing stands for a nil value of the named kind.
func Nothing(kind string) Page { return Page{Text("(no " + kind + ")")} }

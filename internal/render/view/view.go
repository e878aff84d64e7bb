// Package view has the blocks from which a value's page is built, each with an
// HTML form and a text form. The package that owns a type builds its page, in
// html.go, and hands it to [Register]. Notebooks and the command get it from [Of],
// and leave out kinds of block with [Drop].
package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/render/optionnames"
)

// Block is one part of a Page. Its text ends with a line break.
type Block interface {
	HTML() string
	String() string
}

// Page is all that is shown of one value.
type Page []Block

// style undoes what notebooks do to tables. Its colours are translucent, to suit light and dark pages.
const style = `<style>.welmax-output .welmax-scroll{overflow:auto}` +
	`.welmax-output .welmax-table{margin-left:0;table-layout:auto;font-variant-numeric:tabular-nums}` +
	`.welmax-output .welmax-table caption{caption-side:top;text-align:left;font-weight:bold;color:inherit}` +
	`.welmax-output .welmax-table [align=left]{text-align:left}` +
	`.welmax-output .welmax-table [align=right]{text-align:right;white-space:nowrap}` +
	`.welmax-output .welmax-note{font-size:.9em;opacity:.8;margin:.3em 0 1em}` +
	`.welmax-output .welmax-scroll:has(+.welmax-note)>.welmax-table{margin-bottom:0}</style>`

// HTML returns one element. Its classes keep MathJax from reading a name with
// dollar signs as mathematics.
func (p Page) HTML() string {
	content := p.content()
	if strings.Contains(content, `class="welmax-table"`) || strings.Contains(content, `class="welmax-note"`) {
		content += style
	}
	return `<div class="welmax-output tex2jax_ignore mathjax_ignore">` + content + "</div>"
}

// content is the HTML of a page that stands within another.
func (p Page) content() string {
	var out strings.Builder
	for _, block := range p {
		out.WriteString(block.HTML())
	}
	return out.String()
}

func (p Page) String() string {
	texts := make([]string, len(p))
	for i, block := range p {
		texts[i] = block.String()
	}
	return strings.Join(texts, "\n")
}

// Drop returns the page without its blocks of type T, such as Warning.
func Drop[T Block](p Page) Page {
	return slices.DeleteFunc(slices.Clone(p), func(block Block) bool {
		_, unwanted := block.(T)
		return unwanted
	})
}

// Detail is a part of a page that a short form leaves out.
type Detail Page

// HTML implements Block.
func (d Detail) HTML() string { return Page(d).content() }

func (d Detail) String() string { return Page(d).String() }

// Fold is a part of a page that stays closed until the reader opens it. Text and paper show it open.
type Fold struct {
	Title string
	Body  Page
}

// HTML implements Block.
func (f Fold) HTML() string {
	return `<details class="welmax-fold"><summary>` + escape.HTML(f.Title) + "</summary>" + f.Body.content() + "</details>"
}

func (f Fold) String() string { return append(Page{Text(f.Title)}, f.Body...).String() }

// Beside sets a small figure to the right of some text. A narrow page, and plain text, have it below.
type Beside struct{ Text, Figure Page }

// HTML implements Block.
func (b Beside) HTML() string {
	return `<div class="welmax-beside" style="display:flex;flex-wrap:wrap;gap:0 1.2em">` +
		`<div style="flex:1 1 280px;min-width:0">` + b.Text.content() + "</div>" +
		`<div style="flex:0 1 430px;min-width:0">` + b.Figure.content() + "</div></div>"
}

func (b Beside) String() string { return slices.Concat(b.Text, b.Figure).String() }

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

// Heading starts a part of a page.
type Heading string

// HTML implements Block.
func (h Heading) HTML() string { return "<h3>" + escape.HTML(string(h)) + "</h3>" }

func (h Heading) String() string { return Text(h).String() }

// Callout is a block that stands out under a label.
type Callout struct {
	label, colour string
	body          Block
}

// Note draws attention to a block.
func Note(body Block) Callout { return Callout{"Note", "#0072b2", body} }

// Warning is a doubt that the reader should weigh.
type Warning string

func (w Warning) callout() Callout {
	return Callout{"Warning", "#e69f00", Text(optionnames.Reword(string(w)))}
}

// HTML implements Block.
func (w Warning) HTML() string { return w.callout().HTML() }

func (w Warning) String() string { return w.callout().String() }

// Error is a failure.
func Error(err error) Callout {
	return Callout{"Error", "#d53e00", Text(optionnames.Reword(fmt.Sprint(err)))}
}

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

// Warn returns the page with each of the warnings that is not empty and not on it yet.
func (p Page) Warn(warnings ...string) Page {
	for _, warning := range warnings {
		if warning != "" && !slices.Contains(p, Block(Warning(warning))) {
			p = append(p, Warning(warning))
		}
	}
	return p
}

// Warnings returns the warnings of a page.
func Warnings(p Page) (warnings []string) {
	for _, block := range p {
		if warning, is := block.(Warning); is {
			warnings = append(warnings, string(warning))
		}
	}
	return warnings
}

// Nothing stands for a nil value of the named kind.
func Nothing(kind string) Page { return Page{Text("(no " + kind + ")")} }

package tabular

import (
	_ "embed" // For the style and the script of long tables.
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
)

// maxScrolledRows is how many rows a page holds of a table that sets MaxShown. A page
// can hold more than a terminal, because it scrolls.
const maxScrolledRows = 5000

// minLongRows is the length from which a table can be sorted and filtered.
const minLongRows = 16

var (
	//go:embed long.css
	longStyle string
	//go:embed long.js
	longScript string
)

// HTML returns the table within a wrapper that scrolls and carries its [Data].
// Alignment is an attribute, since notebooks strip style from untrusted output.
func (t *Table) HTML() string {
	shown := t
	if t.MaxShown > 0 {
		shown = t.first(max(t.MaxShown, maxScrolledRows))
	}
	var out strings.Builder
	out.WriteString(`<table class="welmax-table">`)
	out.WriteString(around("<caption>", escape.HTML(t.Title), "</caption>"))
	columns, hasHeader := shown.render()
	cell := func(tag, attributes string, column rendered, html string) {
		align := "left"
		if column.right {
			align = "right"
		}
		out.WriteString("<" + tag + ` align="` + align + `"` + attributes + ">" + html + "</" + tag + ">")
	}
	data := t.Data()
	if hasHeader {
		out.WriteString("<thead><tr>")
		for _, column := range columns {
			cell("th", "", column, escape.HTML(column.name))
		}
		out.WriteString("</tr></thead>")
	}
	out.WriteString("<tbody>\n")
	for r := range shown.Rows {
		out.WriteString("<tr>")
		for c, column := range columns {
			attributes := ""
			if data.Rows[r][c].Kind == Seconds {
				attributes = " data-timing" // A rerun does not compare it.
			}
			html := escape.HTML(column.cells[r])
			if t.isBold(r, c) {
				html = "<b>" + html + "</b>"
			}
			cell("td", attributes, column, html)
		}
		out.WriteString("</tr>\n")
	}
	out.WriteString("</tbody></table>")
	if !hasHeader || len(t.Rows) < minLongRows {
		return data.Around("welmax-scroll", out.String()) + HTMLNote(shown.Note)
	}
	return data.Around("welmax-scroll welmax-long", out.String()) + HTMLNote(shown.Note) + StyleAndScript(longStyle, longScript)
}

// StyleAndScript returns the elements that bring a block to life. Every such block carries
// them, so they go without the script's first comment, indentation and line breaks.
func StyleAndScript(style, script string) string {
	_, script, _ = strings.Cut(script, "*/")
	return "<style>" + oneLine(style) + "</style><script>" + oneLine(script) + "</script>"
}

func oneLine(source string) string {
	var out strings.Builder
	for line := range strings.Lines(source) {
		out.WriteString(strings.TrimSpace(line))
	}
	return out.String()
}

// HTMLNote returns the small print under a table or a figure, if there is any.
func HTMLNote(text string) string {
	return around(`<p class="welmax-note">`, escape.HTML(text), "</p>")
}

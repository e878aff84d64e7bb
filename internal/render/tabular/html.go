package tabular

import (
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
)

// maxScrolledRows is how many rows a page holds of a table that sets MaxShown. A page
// can hold more than a terminal, because it scrolls.
const maxScrolledRows = 5000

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
	cell := func(tag string, column rendered, text string) {
		align := "left"
		if column.right {
			align = "right"
		}
		out.WriteString("<" + tag + ` align="` + align + `">` + escape.HTML(text) + "</" + tag + ">")
	}
	if hasHeader {
		out.WriteString("<thead><tr>")
		for _, column := range columns {
			cell("th", column, column.name)
		}
		out.WriteString("</tr></thead>")
	}
	out.WriteString("<tbody>\n")
	for r := range shown.Rows {
		out.WriteString("<tr>")
		for _, column := range columns {
			cell("td", column, column.cells[r])
		}
		out.WriteString("</tr>\n")
	}
	out.WriteString("</tbody></table>")
	return t.Data().Around("welmax-scroll", out.String()) + HTMLNote(shown.Note)
}

// HTMLNote returns the small print under a table or a figure, if there is any.
func HTMLNote(text string) string {
	return around(`<p class="welmax-note">`, escape.HTML(text), "</p>")
}

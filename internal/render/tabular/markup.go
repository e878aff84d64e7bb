package tabular

import (
	"html"
	"io"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/welmax/welmax/internal/base/escape"
)

// aligned returns the header and then every row, escaped and padded to the
// width of each column.
func (t *Table) aligned(columns []rendered, escape func(string) string) [][]string {
	lines := make([][]string, len(t.Rows)+1)
	for _, column := range columns {
		texts := append([]string{column.name}, column.cells...)
		width := 0
		for i, text := range texts {
			texts[i] = escape(text)
			width = max(width, uniseg.StringWidth(texts[i]))
		}
		for i, text := range texts {
			padding := strings.Repeat(" ", width-uniseg.StringWidth(text))
			if column.right {
				lines[i] = append(lines[i], padding+text)
			} else {
				lines[i] = append(lines[i], text+padding)
			}
		}
	}
	return lines
}

// WriteText writes the table in aligned columns, for a terminal.
func (t *Table) WriteText(w io.Writer) error {
	_, err := io.WriteString(w, t.String())
	return err
}

// String is what WriteText writes.
func (t *Table) String() string {
	var out strings.Builder
	out.WriteString(around("", escape.OneLine(t.Title), "\n"))
	columns, hasHeader := t.render()
	for i, line := range t.aligned(columns, escape.OneLine) {
		if i > 0 || hasHeader {
			out.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
		}
	}
	out.WriteString(around("", escape.OneLine(t.Note), "\n"))
	return out.String()
}

// around wraps text, unless it is empty.
func around(before, text, after string) string {
	if text == "" {
		return ""
	}
	return before + text + after
}

// WriteMarkdown writes the table in GitHub's Markdown.
func (t *Table) WriteMarkdown(w io.Writer) error {
	var out strings.Builder
	out.WriteString(around("**", markdownText(strings.TrimSpace(t.Title)), "**\n\n"))
	columns, _ := t.render()
	for i, line := range t.aligned(columns, markdownText) {
		out.WriteString("| " + strings.Join(line, " | ") + " |\n")
		if i > 0 {
			continue
		}
		for _, column := range columns {
			if column.right {
				out.WriteString("| ---: ")
			} else {
				out.WriteString("| --- ")
			}
		}
		out.WriteString("|\n")
	}
	out.WriteString(around("\n*", markdownText(strings.TrimSpace(t.Note)), "*\n"))
	_, err := io.WriteString(w, out.String())
	return err
}

var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "$", `\$`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", ":/", `\:/`, "www.", `www\.`, "@", `\@`)

func markdownText(text string) string { return markdownEscapes.Replace(escape.OneLine(text)) }

// WriteLaTeX writes a table environment that needs no package.
func (t *Table) WriteLaTeX(w io.Writer) error {
	var out strings.Builder
	out.WriteString("\\begin{table}\n\\centering\n" + around(`\caption{`, latexText(t.Title), "}\n") + `\begin{tabular}{`)
	columns, hasHeader := t.render()
	for _, column := range columns {
		if column.right {
			out.WriteByte('r')
		} else {
			out.WriteByte('l')
		}
	}
	out.WriteString("}\n\\hline\n")
	lines := t.aligned(columns, latexText)
	if hasHeader {
		out.WriteString(strings.Join(lines[0], " & ") + " \\\\\n\\hline\n")
	}
	for _, line := range lines[1:] {
		out.WriteString(strings.Join(line, " & ") + " \\\\\n")
	}
	out.WriteString("\\hline\n\\end{tabular}\n")
	out.WriteString(around(`\par\smallskip{\footnotesize `, latexText(t.Note), "}\n") + "\\end{table}\n")
	_, err := io.WriteString(w, out.String())
	return err
}

// A row that starts with [ or * would be read as an argument of the \\ before it.
var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "*", "{*}", "--", "-{}-{}", "`", `\textasciigrave{}`,
	"±", `$\pm$`, "ε", `$\varepsilon$`, "δ", `$\delta$`, "ℓ", `$\ell$`, "−", "$-$", "≥", `$\geq$`, "≤", `$\leq$`)

func latexText(text string) string { return latexEscapes.Replace(escape.OneLine(text)) }

// HTML returns the table within a wrapper that scrolls sideways and carries
// the full-precision CSV. Alignment is an attribute, since notebooks strip
// style from untrusted output.
func (t *Table) HTML() string {
	var csv, out strings.Builder
	_ = t.WriteCSV(&csv) // A Builder never fails.
	// A parser would turn a bare carriage return into a line feed.
	attribute := strings.ReplaceAll(html.EscapeString(strings.ToValidUTF8(csv.String(), "\uFFFD")), "\r", "&#13;")
	out.WriteString(`<div class="welmax-scroll" style="overflow-x:auto" data-csv="` + attribute + `">`)
	out.WriteString(`<table class="welmax-table">`)
	out.WriteString(around("<caption>", escape.HTML(t.Title), "</caption>"))
	columns, hasHeader := t.render()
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
	for r := range t.Rows {
		out.WriteString("<tr>")
		for _, column := range columns {
			cell("td", column, column.cells[r])
		}
		out.WriteString("</tr>\n")
	}
	out.WriteString("</tbody></table></div>" + HTMLNote(t.Note))
	return out.String()
}

// HTMLNote returns the small print under a table or a figure, if there is any.
func HTMLNote(text string) string {
	return around(`<p class="welmax-note">`, escape.HTML(text), "</p>")
}

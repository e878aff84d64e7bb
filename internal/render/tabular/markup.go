package tabular

import (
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
	_, err := io.WriteString(w, t.text())
	return err
}

// String is WriteText for a reader, who sees at most MaxShown rows.
func (t *Table) String() string {
	if t.MaxShown > 0 {
		return t.first(t.MaxShown).text()
	}
	return t.text()
}

func (t *Table) text() string {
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

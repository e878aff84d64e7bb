package tabular

import (
	"io"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/welmax/welmax/internal/base/escape"
)

// markup is how one output format writes a cell's text.
type markup struct {
	escape func(string) string
	// beforeBold and afterBold enclose a [Bold] cell.
	beforeBold, afterBold string
}

// aligned returns the header and then every row, marked up and padded to the
// width of each column.
func (t *Table) aligned(columns []rendered, form markup) [][]string {
	lines := make([][]string, len(t.Rows)+1)
	for c, column := range columns {
		texts := append([]string{column.name}, column.cells...)
		width := 0
		for i, text := range texts {
			texts[i] = form.escape(text)
			if i > 0 && t.isBold(i-1, c) {
				texts[i] = form.beforeBold + texts[i] + form.afterBold
			}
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
	for i, line := range t.aligned(columns, markup{escape: escape.OneLine}) {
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
	for i, line := range t.aligned(columns, markup{markdownText, "**", "**"}) {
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

package view

import (
	"html"
	"strings"
)

// Jupyter's HTML export by default keeps only a few tags, such as div and pre, and prints
// all others as text, scripts included. It also removes every attribute but class and id.
// So an output holds its block twice. The full form has a class that the export's style sheet
// hides, and a style that shows it everywhere else. The text form is hidden by attributes alone.
const (
	fullFormStart = `<div class="jp-FileSize-hidden" style="display:block">`
	textFormStart = `</div><pre hidden style="display:none"><code>`
	textFormEnd   = `</code></pre>`

	figuresLeftOut = "\n(This export has numbers in the place of figures. For the figures, export without " +
		"\"Sanitize HTML output\", or make a report with welmax run.)\n"
)

// ForNotebook returns a block's HTML as the output of a cell, which stays readable in Jupyter's sanitised export.
func ForNotebook(full, text string) string {
	if strings.Contains(full, "<figure") {
		text += figuresLeftOut
	}
	return fullFormStart + full + textFormStart + html.EscapeString(wrapProse(text)) + textFormEnd
}

// wrapProse breaks long lines between words, where the export would break them within one.
// It leaves alone the rows of tables, whose columns are two spaces apart.
func wrapProse(text string) string {
	const width = 100
	var out strings.Builder
	for line := range strings.Lines(text) {
		for len(line) > width && !strings.Contains(line, "  ") {
			space := strings.LastIndexByte(line[:width], ' ')
			if space < 0 {
				break
			}
			out.WriteString(line[:space] + "\n")
			line = line[space+1:]
		}
		out.WriteString(line)
	}
	return out.String()
}

// FromNotebook is the inverse of ForNotebook. It returns any other output as it is.
func FromNotebook(output string) string {
	forms, ours := strings.CutPrefix(output, fullFormStart)
	if end := strings.LastIndex(forms, textFormStart); ours && end >= 0 {
		return forms[:end]
	}
	return output
}

package report

import (
	"encoding/base64"
	"fmt"
	"go/scanner"
	"go/token"
	"html"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/render/view"
)

// Notebook is a piece with a notebook's prose, its folded code and its outputs.
func Notebook(notebook *ipynb.Notebook) Piece {
	return func(d *document) {
		for _, cell := range notebook.Cells {
			source := strings.TrimRight(string(cell.Source), " \t\r\n")
			switch {
			case source == "":
			case cell.Type == ipynb.Markdown:
				d.markdown(source, cell.Attachments)
			case cell.Type == ipynb.Raw:
				d.preformatted("raw", source)
			default:
				d.code(cell, source)
				for _, output := range cell.Outputs {
					d.output(output)
				}
			}
		}
	}
}

// code is folded, unless it failed.
func (d *document) code(cell ipynb.Cell, source string) {
	d.hasCode = true
	label := "Code, not run"
	attributes := ""
	if cell.Count > 0 {
		label = fmt.Sprint("Code of cell ", cell.Count)
	}
	if slices.ContainsFunc(cell.Outputs, func(o ipynb.Output) bool { return o.Type == ipynb.Error }) {
		attributes = ` id="failed-cell" open`
	}
	fmt.Fprintf(&d.body, `<details class="code" data-cell="%d"%s><summary>%s</summary><pre><code>%s</code></pre></details>`+"\n",
		cell.Count, attributes, label, highlight(source))
}

func (d *document) output(output ipynb.Output) {
	data := output.Data
	switch {
	case output.Type == ipynb.Stream:
		d.preformatted(output.Name, string(output.Text))
	case output.Type == ipynb.Error:
		d.preformatted("error", strings.Join(output.Traceback, "\n"))
	case data.Text("text/html") != "":
		HTML(view.FromNotebook(data.Text("text/html")))(d)
	case data.Text("text/markdown") != "":
		d.markdown(data.Text("text/markdown"), nil)
	case data.Text("text/latex") != "":
		d.markdown(data.Text("text/latex"), nil)
	case imageAddress(data) != "":
		alt := html.EscapeString(data.Text("text/plain"))
		HTML(fmt.Sprintf(`<img alt="%s" src="%s">`, alt, html.EscapeString(imageAddress(data))))(d)
	case data.Text("text/plain") != "":
		d.preformatted("stdout", data.Text("text/plain"))
	default:
		types := strings.Join(slices.Sorted(maps.Keys(data)), ", ")
		d.preformatted("raw", "[An output of the type "+types+" is in the notebook only.]")
	}
}

// imageAddress returns a bundle's image as a data address, or "".
func imageAddress(data ipynb.Bundle) string {
	for _, kind := range []string{"image/svg+xml", "image/png", "image/jpeg", "image/gif"} {
		content := data.Text(kind)
		// SVG is text in an output, but base64 in an attachment.
		if strings.Contains(content, "<") {
			content = base64.StdEncoding.EncodeToString([]byte(content))
		}
		if content != "" {
			return "data:" + kind + ";base64," + strings.Join(strings.Fields(content), "")
		}
	}
	return ""
}

var (
	colourCode  = regexp.MustCompile("\x1b\\[[0-9;?]*[a-zA-Z]")
	overwritten = regexp.MustCompile(`(?m)^.*\r([^\r\n])`)
)

// preformatted shows text as a terminal would leave it, without colours.
func (d *document) preformatted(class, content string) {
	content = overwritten.ReplaceAllString(colourCode.ReplaceAllString(content, ""), "$1")
	fmt.Fprintf(&d.body, "<pre class=\"output %s\">\n%s</pre>\n", html.EscapeString(class), html.EscapeString(content))
}

var commandLine = regexp.MustCompile(`(?m)^[%!](?:.*\\\n)*.*`)

// highlight marks the commands of a cell and the tokens of its Go code.
func highlight(source string) string {
	source = strings.ReplaceAll(source, "\r", "")
	var out strings.Builder
	done := 0
	for _, at := range commandLine.FindAllStringIndex(source, -1) {
		out.WriteString(highlightGo(source[done:at[0]]) + span("command", source[at[0]:at[1]]))
		done = at[1]
	}
	return out.String() + highlightGo(source[done:])
}

var tokenClasses = map[token.Token]string{
	token.COMMENT: "comment", token.STRING: "string", token.CHAR: "string", token.INT: "number", token.FLOAT: "number",
}

func highlightGo(source string) string {
	var tokens scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(source))
	tokens.Init(file, []byte(source), nil, scanner.ScanComments)
	var out strings.Builder
	done := 0
	for pos, kind, word := tokens.Scan(); kind != token.EOF; pos, kind, word = tokens.Scan() {
		class := tokenClasses[kind]
		if kind.IsKeyword() {
			class = "keyword"
		}
		if start := file.Offset(pos); class != "" {
			out.WriteString(html.EscapeString(source[done:start]) + span(class, word))
			done = start + len(word)
		}
	}
	return out.String() + html.EscapeString(source[done:])
}

func span(class, content string) string {
	return `<span class="` + class + `">` + html.EscapeString(content) + "</span>"
}

package report

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"html"
	"html/template"
	"mime"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	tables "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer"
	markup "github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/render/tabular"
)

// Markdown is a piece of prose as Jupyter reads it: with tables, HTML, and TeX
// between dollar signs. Its headings make the table of contents. Since HTML
// passes through, a user's words belong in an HTML piece that escapes them.
func Markdown(source string) Piece {
	return func(d *document) { d.markdown(source, nil) }
}

// prose is one Markdown text being rendered.
type prose struct {
	*document
	formulas formulas
	source   []byte
	renderer renderer.Renderer
}

func (d *document) markdown(source string, attachments map[string]ipynb.Bundle) {
	p := prose{document: d}
	p.source = []byte(p.formulas.extract(source))
	engine := goldmark.New(
		goldmark.WithExtensions(extension.GFM),
		goldmark.WithParserOptions(parser.WithInlineParsers(util.Prioritized(&p.formulas, 0))),
		goldmark.WithRendererOptions(markup.WithUnsafe()),
	)
	p.renderer = engine.Renderer()
	root := engine.Parser().Parse(text.NewReader(p.source))
	var nodes []ast.Node
	_ = ast.Walk(root, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if entering {
			nodes = append(nodes, node)
		}
		return ast.WalkContinue, nil
	})
	for _, node := range nodes {
		switch node := node.(type) {
		case *ast.Heading:
			p.list(node)
		case *ast.Image:
			node.Destination = []byte(d.inline(string(node.Destination), attachments))
		case *tables.Table:
			p.wrap(node)
		}
	}
	d.body.WriteString(`<div class="prose">` + p.render(root) + "</div>\n")
}

func (p *prose) render(node ast.Node) string {
	var out strings.Builder
	_ = p.renderer.Render(&out, p.source, node) // A Builder never fails.
	return p.formulas.restore(out.String())
}

// inner renders what a heading or a table cell holds.
func (p *prose) inner(parent ast.Node) string {
	var out strings.Builder
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		out.WriteString(p.render(node))
	}
	return out.String()
}

var (
	anyTag  = regexp.MustCompile(`<math [^>]*alttext="([^"]*)">.*?</math>|<[^>]*>`)
	linkTag = regexp.MustCompile(`</?a\b[^>]*>`)
)

// plain is the text of rendered Markdown, with formulas as TeX.
func plain(rendered string) string {
	return html.UnescapeString(anyTag.ReplaceAllString(rendered, "$1"))
}

// maxListedLevel keeps the table of contents short.
const maxListedLevel = 3

// list makes a heading the page's title or an entry of its contents. Anchors
// are formed as in Jupyter, so that a notebook's own links work.
func (p *prose) list(node *ast.Heading) {
	content := p.inner(node)
	withoutLinks := template.HTML(linkTag.ReplaceAllString(content, ""))
	entry := heading{Level: node.Level, Text: plain(content), Markup: withoutLinks}
	base := cmp.Or(strings.Join(strings.Fields(entry.Text), "-"), "section")
	entry.Anchor = base
	for i := 2; p.anchors[entry.Anchor]; i++ {
		entry.Anchor = fmt.Sprint(base, "-", i)
	}
	p.anchors[entry.Anchor] = true
	node.SetAttributeString("id", []byte(entry.Anchor))
	if node.Level == 1 && len(p.anchors) == 1 {
		p.title = &entry
		node.Parent().RemoveChild(node.Parent(), node)
	} else if node.Level <= maxListedLevel {
		p.contents = append(p.contents, entry)
	}
}

// wrap lets a table scroll and download like those that cells show.
func (p *prose) wrap(node *tables.Table) {
	var table tabular.Table
	for row := node.FirstChild(); row != nil; row = row.NextSibling() {
		var cells []any
		for cell := row.FirstChild(); cell != nil; cell = cell.NextSibling() {
			if words := plain(p.inner(cell)); row == node.FirstChild() {
				table.Columns = append(table.Columns, words)
			} else {
				cells = append(cells, numberOrText(words))
			}
		}
		if cells != nil {
			table.Add(cells...)
		}
	}
	var csv strings.Builder
	_ = table.WriteCSV(&csv) // A Builder never fails.
	parent := node.Parent()
	wrapper := `<div class="welmax-scroll" data-csv="` + html.EscapeString(csv.String()) + `">`
	parent.InsertBefore(parent, node, verbatim(wrapper))
	parent.InsertAfter(parent, node, verbatim("</div>"))
}

// numberOrText keeps a negative number from being escaped as if it were a spreadsheet formula.
func numberOrText(words string) any {
	if number, err := strconv.ParseFloat(words, 64); err == nil && number < 0 {
		return number
	}
	return words
}

// verbatim is a node that renders as the given HTML.
func verbatim(content string) ast.Node {
	node := ast.NewString([]byte(content))
	node.SetCode(true)
	return node
}

// inline returns an attached or local image as a data address, and any other address unchanged.
func (d *document) inline(address string, attachments map[string]ipynb.Bundle) string {
	name, err := url.PathUnescape(address)
	if err != nil {
		return address
	}
	if attached, found := strings.CutPrefix(name, "attachment:"); found {
		return cmp.Or(imageAddress(attachments[attached]), address)
	}
	kind := mime.TypeByExtension(filepath.Ext(name))
	if !strings.HasPrefix(kind, "image/") {
		return address
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(d.folder, name)
	}
	content, err := os.ReadFile(name)
	if err != nil {
		return address
	}
	d.images = append(d.images, name)
	return "data:" + kind + ";base64," + base64.StdEncoding.EncodeToString(content)
}

// Package report writes a notebook, or pieces of Markdown and HTML, as one
// HTML file that needs nothing else to be read.
package report

import (
	_ "embed"
	"html/template"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/cache/embedsrc"
)

// Page is the content of a report.
type Page struct {
	// Title is plain text. A top-level heading before any other takes its place.
	Title  string
	Pieces []Piece
	// Used gives the footer its data and seeds, and the top its notice of built-in data.
	Used provenance.Record
	// Changes are the name=value pairs that replaced a notebook's own parameters.
	Changes []string
	// Unfinished says where the work stopped early, if it did.
	Unfinished string
	// Folder is where the images that Markdown names are found.
	Folder string
}

// Piece is a part of a page.
type Piece func(*document)

// HTML is a piece that goes into the page as it is, such as kernelpkg.HTML returns.
func HTML(markup string) Piece {
	return func(d *document) { d.body.WriteString(`<div class="output">` + markup + "</div>\n") }
}

// document is a page being put together.
type document struct {
	folder   string
	body     strings.Builder
	title    *heading
	contents []heading
	anchors  map[string]bool
	hasCode  bool
}

type heading struct {
	Level  int
	Anchor string
	Text   string
	Markup template.HTML
}

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// Save replaces the file at path by the complete page. If the data folder holds
// ECharts and the page has figures, the page carries it and is interactive offline.
func (p Page) Save(path string) error {
	d := document{folder: p.Folder, anchors: map[string]bool{}}
	for _, piece := range p.Pieces {
		piece(&d)
	}
	if d.title == nil {
		d.title = &heading{Text: p.Title, Markup: template.HTML(template.HTMLEscapeString(p.Title))}
	}
	values := map[string]any{
		"Page": p, "Title": d.title, "Contents": d.contents, "HasCode": d.hasCode, "Body": template.HTML(d.body.String()),
		"Style": template.CSS(pageStyle), "Script": template.JS(pageScript), "Version": embedsrc.Version(),
	}
	if strings.Contains(d.body.String(), "welmax-figure") {
		script, err := localECharts()
		if err != nil {
			return err
		}
		values["ECharts"] = script
	}
	layout, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return layout.Execute(w, values) })
}

// endsScript matches what would end a script element, or keep it from ending.
var endsScript = regexp.MustCompile(`(?i)<(/script|!--)`)

// localECharts is empty if there is no local copy.
func localECharts() (template.JS, error) {
	folder, err := appdirs.Data()
	if err != nil {
		return "", nil
	}
	script, err := os.ReadFile(filepath.Join(folder, appdirs.EChartsFile))
	if os.IsNotExist(err) {
		return "", nil
	}
	return template.JS(endsScript.ReplaceAll(script, []byte(`\x3C$1`))), err
}

// Package report writes a notebook, or pieces of Markdown and HTML, as one
// HTML file that needs nothing else to be read.
package report

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/notebook/scrub"
	"github.com/welmax/welmax/internal/render/view"
)

// Page is the content of a report.
type Page struct {
	// Title is plain text. A top-level heading before any other takes its place.
	Title  string
	Pieces []Piece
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
	// images are the paths of the local images that the page holds.
	images []string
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
	//go:embed recipe.html
	recipeTemplate string
	//go:embed recipe.css
	recipeStyle string
	//go:embed recipe.js
	recipeScript string
)

// Save replaces the file at path by the complete page, with the recipe of the run,
// and returns that recipe. If the inputs are too large to pack, it saves the page
// without them and returns recipe.ErrTooLarge.
func (p Page) Save(ctx context.Context, path string, run recipe.Run) (recipe.Recipe, error) {
	d := document{folder: p.Folder, anchors: map[string]bool{}}
	for _, piece := range p.Pieces {
		piece(&d)
	}
	// The page shows these images already, and a rerun needs them.
	images, err := recipe.Attach(d.images...)
	if err != nil {
		return recipe.Recipe{}, err
	}
	run.Attached = slices.Concat(run.Attached, images)
	r, paths, err := run.Recipe(ctx)
	var packErr error
	if errors.Is(err, recipe.ErrTooLarge) {
		packErr = fmt.Errorf("%s has no packed files, because %w", path, err)
		r, paths, err = run.Unpacked().Recipe(ctx)
	}
	if err != nil {
		return r, err
	}
	if p.Unfinished != "" {
		r.Obstacles = append(r.Obstacles, recipe.Unfinished)
	}
	page, err := p.layOut(&d, &r, paths, filepath.Base(path))
	if err != nil {
		return r, err
	}
	return r, cmp.Or(atomicfile.Write(path, func(w io.Writer) error { return r.WriteInto(w, page) }), packErr)
}

// layOut returns the page with an empty slot for its recipe. If the data folder holds
// ECharts and the page has figures, the page carries it and is interactive offline.
func (p Page) layOut(d *document, r *recipe.Recipe, paths *scrub.Paths, name string) ([]byte, error) {
	title := cmp.Or(d.title, &heading{Text: p.Title, Markup: template.HTML(template.HTMLEscapeString(p.Title))})
	contents := []heading{*title}
	contents = append(contents, d.contents...)
	for i, entry := range contents {
		contents[i] = heading{
			entry.Level, paths.Text(entry.Anchor), paths.Text(entry.Text), template.HTML(paths.Text(string(entry.Markup))),
		}
	}
	values := map[string]any{
		"Page": p, "Title": contents[0], "Contents": contents[1:], "HasCode": d.hasCode,
		"Body": template.HTML(paths.HTML(d.body.String())), "Style": template.CSS(pageStyle + recipeStyle),
		"Script": template.JS(pageScript), "Name": name,
		"Recipe": r, "RecipeSlot": template.HTML(recipe.Slot), "RecipeScript": template.JS(recipeScript),
	}
	if strings.Contains(d.body.String(), "welmax-figure") {
		script, err := localECharts()
		if err != nil {
			return nil, err
		}
		values["ECharts"] = script
	}
	layout, err := template.New("page").Funcs(template.FuncMap{
		"count": view.Count, "size": func(bytes int64) string { return memory.Format(float64(bytes)) },
	}).Parse(pageTemplate + recipeTemplate)
	if err != nil {
		return nil, err
	}
	var page bytes.Buffer
	err = layout.Execute(&page, values)
	return page.Bytes(), err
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

package nbreport

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/notebook/report"
)

const (
	reportExtension = ".html"
	// unfinishedSuffix names the files of a stopped run when finished ones are in their place.
	unfinishedSuffix = ".unfinished"
	// unfinishedKey marks the notebook of a stopped run, in its metadata.
	unfinishedKey = "welmax_unfinished"
)

// destination is where a run's notebook and report go.
type destination struct{ folder, name string }

func (d destination) path(extension string) string { return filepath.Join(d.folder, d.name+extension) }

func (d destination) aside() destination { return destination{d.folder, d.name + unfinishedSuffix} }

func (d destination) paths() []string { return []string{d.path(Extension), d.path(reportExtension)} }

// replaces reports whether saving would replace the notebook at path.
func (d destination) replaces(path string) bool {
	source, err := os.Stat(path)
	target, targetErr := os.Stat(d.path(Extension))
	return err == nil && targetErr == nil && os.SameFile(source, target)
}

// holdsUnfinished reports whether the files here are those of a stopped run.
func (d destination) holdsUnfinished() bool {
	content, _ := os.ReadFile(d.path(Extension)) // What cannot be read does not parse.
	notebook, err := ipynb.Parse(content)
	return err == nil && notebook.Metadata[unfinishedKey] != nil
}

func (d destination) occupied() bool {
	_, notebookErr := os.Stat(d.path(Extension))
	_, reportErr := os.Stat(d.path(reportExtension))
	return notebookErr == nil || reportErr == nil
}

// save writes both files. A stopped run never replaces
// a finished one or its own source, and a finished run clears away a stopped one.
func (d destination) save(ctx context.Context, page report.Page, run recipe.Run, source string) (outcome Outcome, err error) {
	notebook := run.Notebook
	delete(notebook.Metadata, unfinishedKey)
	if page.Unfinished != "" {
		notebook.Metadata[unfinishedKey] = page.Unfinished
		if d.replaces(source) || d.occupied() && !d.holdsUnfinished() {
			d = d.aside()
		}
	}
	paths := d.paths()
	outcome.Notice = standInNotice(run.Used)
	if err := atomicfile.Write(paths[0], withNotice(*notebook, outcome.Notice).Write); err != nil {
		return outcome, err
	}
	outcome.Written = paths[:1]
	outcome.Recipe, err = page.Save(ctx, paths[1], run)
	if err != nil && !errors.Is(err, recipe.ErrTooLarge) {
		return outcome, err
	}
	outcome.Written = paths
	if stale := d.aside(); page.Unfinished == "" && stale.holdsUnfinished() {
		// If they cannot be removed they do no harm.
		_ = os.Remove(stale.path(reportExtension))
		_ = os.Remove(stale.path(Extension))
	}
	return outcome, err
}

// standInNotice is empty if all data was real.
func standInNotice(used provenance.Record) string {
	var notice strings.Builder
	for _, substitute := range used.StandIns {
		fmt.Fprintf(&notice, "Built-in data stood in for %s. To get the real data: %s\n",
			substitute.Name, substitute.Command)
	}
	return notice.String()
}

// withNotice returns a copy that shows the notice under its first code cell,
// where running the notebook again clears it.
func withNotice(notebook ipynb.Notebook, notice string) *ipynb.Notebook {
	first := slices.IndexFunc(notebook.Cells, func(cell ipynb.Cell) bool { return cell.Count > 0 })
	if first >= 0 && notice != "" {
		notebook.Cells = slices.Clone(notebook.Cells)
		output := ipynb.Output{Type: ipynb.Stream, Name: "stdout", Text: ipynb.Text(notice)}
		notebook.Cells[first].Outputs = append([]ipynb.Output{output}, notebook.Cells[first].Outputs...)
	}
	return &notebook
}

// Package nbreport executes a notebook, and saves it and its report.
package nbreport

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/nbexec"
	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/notebook/report"
)

// Extension ends the name of a notebook's file.
const Extension = ".ipynb"

// DefaultOut is the folder for the results unless another is given.
const DefaultOut = "out"

// Job is a notebook to run.
type Job struct {
	Notebook *ipynb.Notebook
	// Name has no folder and no extension. Path is empty for a notebook that came from no file.
	Name, Path string
	// Out is the folder for the executed notebook and the report.
	Out string
	// Command is what the report shows, after "welmax".
	Command []string
	// Settings are the name=value pairs that were applied to Notebook.
	Settings []string
	Pack     bool
	Attach   []string
	// Execution needs no Library. Its Folder is that of Path unless it is set.
	Execution nbexec.Options
}

// Open reads the notebook at path.
func Open(path string) (Job, error) {
	content, err := provenance.ReadFile(path)
	if err != nil {
		return Job{}, fmt.Errorf("%s: %w", path, err)
	}
	job, err := New(path, content)
	job.Path = path
	return job, err
}

// New parses a notebook that has the given name.
func New(name string, content []byte) (Job, error) {
	notebook, err := ipynb.Parse(content)
	if err != nil {
		return Job{}, fmt.Errorf("%s: %w", name, err)
	}
	return Job{Notebook: notebook, Name: strings.TrimSuffix(filepath.Base(name), Extension)}, nil
}

// Set applies name=value pairs to the notebook's parameters. Call it once Out is set.
func (j *Job) Set(assignments []string) error {
	j.Settings = assignments
	for _, assignment := range assignments {
		name, value, found := strings.Cut(assignment, "=")
		if !found {
			return fmt.Errorf("--set %s: write name=value", assignment)
		}
		if err := nbexec.Set(j.Notebook, name, value); err != nil {
			return fmt.Errorf("--set %s: %w", assignment, err)
		}
	}
	if len(assignments) > 0 && j.destination().replaces(j.Path) {
		return fmt.Errorf("--set would change %s itself; give another folder with --out", j.Path)
	}
	return nil
}

// EquivalentCommand returns the words after "welmax" that do the same job.
func (j *Job) EquivalentCommand() []string {
	words := []string{"run", j.Path}
	for _, assignment := range j.Settings {
		words = append(words, "--set", assignment)
	}
	if j.Out != DefaultOut {
		words = append(words, "--out", j.Out)
	}
	if j.Pack {
		words = append(words, "--pack")
	}
	for _, path := range j.Attach {
		words = append(words, "--attach", path)
	}
	return words
}

func (j *Job) destination() destination { return destination{folder: j.Out, name: j.Name} }

// Outputs returns the paths of the executed notebook and the report.
func (j *Job) Outputs() []string { return j.destination().paths() }

// Outcome is what a run left.
type Outcome struct {
	// Written holds the executed notebook and then the report, as far as they were saved.
	Written []string
	// WrittenByCells holds the files that the cells saved through the library. It is empty if a cell failed.
	WrittenByCells []string
	Recipe         recipe.Recipe
	// Notice is empty unless built-in data stood in for real data.
	Notice string
}

// Run executes the notebook. If a cell fails, the output so far is saved and marked as unfinished.
func (j *Job) Run(ctx context.Context) (Outcome, error) {
	execution := j.Execution
	execution.Folder = cmp.Or(execution.Folder, filepath.Dir(j.Path))
	attached, err := j.attachments(execution.Folder)
	if err != nil {
		return Outcome{}, err
	}
	library, cleanUp, err := unpackLibrary()
	if err != nil {
		return Outcome{}, err
	}
	defer cleanUp()
	execution.Library = library
	run := recipe.Run{
		Command: j.Command, Folder: execution.Folder, Pack: j.Pack, Attached: attached,
		Notebook: j.Notebook, Name: j.Name + Extension, Settings: j.Settings, Started: time.Now(),
	}
	page := report.Page{Title: j.Name, Pieces: []report.Piece{report.Notebook(j.Notebook)}, Folder: execution.Folder}
	var runErr error
	if run.Used, runErr = nbexec.Run(ctx, j.Notebook, execution); runErr != nil {
		runErr = fmt.Errorf("%s: %w", cmp.Or(j.Path, j.Name), runErr)
		failure, inCell := errors.AsType[*nbexec.CellError](runErr)
		if !inCell {
			return Outcome{}, runErr
		}
		page.Unfinished = failure.Place.String()
		ctx = context.WithoutCancel(ctx) // An interrupted run is saved too.
	}
	byCells := run.Used.Written
	run.Used.Written = slices.Concat(byCells, j.namedInCommand())
	outcome, err := j.destination().save(ctx, page, run, j.Path)
	if runErr == nil {
		outcome.WrittenByCells = existing(byCells)
	}
	if err != nil && runErr != nil {
		// Wrapped together with an interruption, the failure to save would go unsaid.
		return outcome, fmt.Errorf("%s\n%w", runErr.Error(), err)
	}
	return outcome, cmp.Or(err, runErr)
}

// existing returns the paths of those files that are there, each from the current folder if it lies within that.
func existing(files []provenance.File) (paths []string) {
	here, _ := os.Getwd() // Without it the paths stay absolute.
	for _, file := range files {
		path, err := filepath.Rel(here, file.Path)
		if err != nil || !filepath.IsLocal(path) {
			path = file.Path
		}
		if _, err := os.Stat(path); err == nil && !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
	}
	return paths
}

// attachments looks for each path from the current folder, and then from the cells'.
func (j *Job) attachments(folder string) ([]provenance.File, error) {
	paths := slices.Clone(j.Attach)
	for i, path := range paths {
		_, hereErr := os.Stat(path)
		if _, err := os.Stat(filepath.Join(folder, path)); hereErr != nil && err == nil {
			paths[i] = filepath.Join(folder, path)
		}
	}
	return recipe.Attach(paths...)
}

// namedInCommand returns the notebook and its outputs, whose paths the report must not show.
func (j *Job) namedInCommand() (files []provenance.File) {
	for _, path := range append([]string{j.Path}, j.Outputs()...) {
		if absolute, err := filepath.Abs(path); err == nil && path != "" {
			files = append(files, provenance.File{Given: path, Path: absolute})
		}
	}
	return files
}

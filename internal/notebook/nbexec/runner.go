// Package nbexec executes GoNB notebooks with nothing but the go command.
package nbexec

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/gocell"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/scrub"
	"github.com/welmax/welmax/internal/notebook/subprocess"
)

// Options say where a notebook runs.
type Options struct {
	// Folder is the working directory of the cells.
	Folder string
	// Library is the folder of the welmax module that cells import.
	Library string
	// Temporary is the folder in which cells are compiled. Empty means the system's.
	Temporary string
	// Variables are NAME=value pairs that replace those of the environment.
	Variables []string
	// Monitor, if not nil, follows the run.
	Monitor Monitor
	// Warn, if not nil, is told where a cell would not run like this under GoNB. The cell shows it too.
	Warn func(string)
}

// Monitor is told what a run is doing.
type Monitor interface {
	// Cell announces that code cell number of total begins.
	Cell(number, total int)
	// Status gives the latest word of a display that the cell updates, such as a progress bar.
	Status(text string)
}

// CellError is the failure or interruption of a cell.
type CellError struct {
	// Place has no line if the failure has none, as when a program exits by itself.
	Place gocell.Place
	Err   error
}

func (e *CellError) Error() string { return fmt.Sprintf("%v: %v", e.Place, e.Err) }

func (e *CellError) Unwrap() error { return e.Err }

// session is the state that lasts from cell to cell.
type session struct {
	Options
	// build is the folder of the module that the cells are compiled in.
	build string
	// variables are NAME=value pairs added to the environment; later ones win.
	variables  []string
	buildFlags []string
	noAutoGet  bool
	scope      gocell.Scope
	family     subprocess.Family
	outputs    recorder
	paths      scrub.Paths
	// channels counts those made, since a process in the background may hold on to an old name.
	channels int
	// linkedWorkspace is the go.work that the set-up cell made.
	linkedWorkspace []byte
	// moduleFiles are the source files of the notebook's own modules that its cells were built from.
	moduleFiles []provenance.File

	// Of the current cell:
	number    int
	arguments []string
}

// Run executes the notebook's code cells in order and replaces their outputs.
// It returns the data and seeds that they used. A *CellError means that the
// notebook holds the outputs up to that cell; after any other error it is unchanged.
func Run(ctx context.Context, notebook *ipynb.Notebook, options Options) (provenance.Record, error) {
	if language := notebook.Language(); !strings.EqualFold(language, "go") && language != "gonb" {
		return provenance.Record{}, fmt.Errorf("the notebook is in %s; only Go notebooks can be run", language)
	}
	build, err := os.MkdirTemp(options.Temporary, "welmax-run-")
	if err != nil {
		return provenance.Record{}, fmt.Errorf("making a folder to compile in: %w", err)
	}
	s := &session{Options: options, build: build}
	defer s.close()
	if err := s.prepare(); err != nil {
		return provenance.Record{}, err
	}
	failure := s.runCells(ctx, notebook)
	record, err := provenance.Read(s.factsFile())
	record.Add(provenance.Record{Read: s.moduleFiles})
	return record, errors.Join(failure, err)
}

func (s *session) factsFile() string { return filepath.Join(s.build, "provenance.jsonl") }

func (s *session) prepare() (err error) {
	for _, path := range []*string{&s.Folder, &s.Library, &s.build} {
		if *path, err = filepath.Abs(*path); err != nil {
			return err
		}
	}
	// An empty GOWORK lets a cell make a workspace, and shuts out the user's own.
	s.variables = []string{
		"GONB_TMP_DIR=" + s.build, "GONB_PIPE=", "GONB_PIPE_BACK=", "GOWORK=",
		provenance.Variable + "=" + s.factsFile(),
	}
	s.variables = append(s.variables, s.Variables...)
	s.paths.Hide(s.Library, "welmax")
	s.paths.Hide(s.build, "$GONB_TMP_DIR")
	for _, name := range []string{appdirs.DataVariable, appdirs.CacheVariable} {
		if s.variable(name) == "" {
			continue
		}
		path, err := filepath.Abs(s.variable(name))
		if err != nil {
			return err
		}
		s.variables = append(s.variables, name+"="+path)
		s.paths.Hide(path, "$"+name)
	}
	s.outputs = recorder{monitor: s.Monitor, scrub: s.paths.Text}
	if err := s.findGo(); err != nil {
		return err
	}
	return s.writeModule()
}

func (s *session) close() {
	s.family.Close()
	_ = os.RemoveAll(s.build) // It is a temporary folder, and the run's result stands without it.
}

func (s *session) runCells(ctx context.Context, notebook *ipynb.Notebook) error {
	var cells []*ipynb.Cell
	for i := range notebook.Cells {
		if cell := &notebook.Cells[i]; cell.Type == ipynb.Code {
			cell.Count = 0
			cell.Outputs = nil
			delete(cell.Metadata, "execution") // The times of an earlier run.
			if strings.TrimSpace(string(cell.Source)) != "" {
				cells = append(cells, cell)
			}
		}
	}
	defer s.outputs.finish()
	for i, cell := range cells {
		s.number = i + 1
		s.arguments = nil
		cell.Count = s.number
		s.outputs.begin(cell)
		if s.Monitor != nil {
			s.Monitor.Cell(s.number, len(cells))
		}
		if failure := s.runCell(ctx, gocell.Split(s.number, string(cell.Source))); failure != nil {
			if ctx.Err() != nil {
				failure = &CellError{gocell.Place{Cell: s.number}, interruption{ctx.Err()}}
			}
			s.outputs.fail(failure)
			return failure
		}
	}
	return nil
}

type interruption struct{ error }

func (interruption) Error() string { return "interrupted" }

func (i interruption) Unwrap() error { return i.error }

func (s *session) runCell(ctx context.Context, cell gocell.Cell) *CellError {
	for _, warning := range cell.Warnings {
		s.warn(0, warning)
	}
	for _, command := range cell.Commands {
		if err := s.obey(ctx, command); err != nil {
			return &CellError{gocell.Place{Cell: s.number, Line: command.Line}, err}
		}
	}
	if !cell.HasCode() {
		return nil
	}
	s.status("compiling")
	if err := s.compile(ctx, cell); err != nil {
		return s.failure("the code does not compile", err.Error())
	}
	s.noteOwnModules()
	s.status("")
	if err := s.runProgram(ctx); err != nil {
		return s.failure(err.Error(), s.outputs.lastComplaint())
	}
	return nil
}

func (s *session) status(text string) {
	if s.Monitor != nil {
		s.Monitor.Status(text)
	}
}

// warn takes a line of the current cell, or 0.
func (s *session) warn(line int, warning string) {
	fmt.Fprintf(s.outputs.stream("stderr"), "Warning: %s.\n", warning)
	if s.Warn != nil {
		s.Warn(fmt.Sprintf("%v: %s", gocell.Place{Cell: s.number, Line: line}, warning))
	}
}

// failure places a failure at the first line of the current cell that its details name.
func (s *session) failure(summary, details string) *CellError {
	details, places := gocell.Locate(details)
	place := gocell.Place{Cell: s.number}
	for _, named := range places {
		if named.Cell == s.number {
			place = named
			break
		}
	}
	return &CellError{place, errors.New(s.paths.Text(strings.TrimSpace(summary + "\n" + details)))}
}

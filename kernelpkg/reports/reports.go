// Package reports makes reports that can be repeated, and repeats them, as
// `welmax run --pack` and `welmax rerun` do:
//
//	made := kernelpkg.Must(reports.Run(ctx, "study.ipynb", &reports.RunOptions{Pack: true}))
//	verdict := kernelpkg.Must(reports.Rerun(ctx, made.Path, &reports.RerunOptions{Trust: true}))
//	kernelpkg.Show(made, verdict)
//
// It is apart from kernelpkg so that only the cells that import it take longer
// to link. Running a notebook needs the go command.
package reports

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/welmax/welmax/internal/notebook/nbreport"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

// RunOptions are the flags of `welmax run`. Nil means the zero value.
type RunOptions struct {
	// Out is the folder for the executed notebook and its report. Empty means "out".
	Out string
	// Set gives parameters other values, each as name=value.
	Set []string
	// Pack puts the user's own input files in the report. Named data are never packed.
	Pack bool
	// Attach lists files or folders to pack that welmax cannot see being read, such as those that a cell opens itself.
	Attach []string
}

// Report says what [Run] wrote.
type Report struct {
	// Path is the HTML report, and Notebook the executed notebook.
	Path, Notebook string
	// Command is the command line that makes the same report.
	Command string
	// Packed names the input files that the report carries.
	Packed   []string
	Warnings []string
}

var errNilContext = errors.New("the context is nil; pass context.Background()")

// Run executes the notebook at path, and writes it and its report. If a cell
// fails, the output so far is written too, and marked as unfinished.
func Run(ctx context.Context, path string, options *RunOptions) (*Report, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	given := *cmp.Or(options, new(RunOptions))
	job, err := nbreport.Open(path)
	if err != nil {
		return nil, err
	}
	job.Out = cmp.Or(given.Out, nbreport.DefaultOut)
	job.Pack = given.Pack
	job.Attach = given.Attach
	if err := job.Set(given.Set); err != nil {
		return nil, err
	}
	job.Command = job.EquivalentCommand()
	if err := os.MkdirAll(job.Out, 0o777); err != nil {
		return nil, fmt.Errorf("%w; give another folder as Out", err)
	}
	report := &Report{Warnings: job.Notebook.Warnings}
	job.Execution.Warn = func(warning string) { report.Warnings = append(report.Warnings, warning) }
	outcome, err := job.Run(ctx)
	if err != nil {
		return nil, err
	}
	report.Notebook = outcome.Written[0]
	report.Path = outcome.Written[1]
	report.Command = outcome.Recipe.CommandLine()
	for _, input := range outcome.Recipe.PackedInputs() {
		report.Packed = append(report.Packed, input.Name)
	}
	report.Warnings = append(report.Warnings, outcome.Recipe.Warnings()...)
	if outcome.Notice != "" {
		report.Warnings = append(report.Warnings, outcome.Notice)
	}
	return report, nil
}

func init() { view.Register((*Report).page) }

func (r *Report) page() view.Page {
	if r == nil {
		return view.Nothing("report")
	}
	facts := &tabular.Table{Title: "Report: " + r.Path}
	facts.Add("executed notebook", r.Notebook)
	facts.Add("command", r.Command)
	if len(r.Packed) > 0 {
		facts.Add("packed files", r.Packed)
	}
	return view.Page{facts}.Warn(r.Warnings...)
}

// String says what was written.
func (r *Report) String() string { return r.page().String() }

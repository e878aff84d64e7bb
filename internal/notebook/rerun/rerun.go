// Package rerun computes a report afresh from its recipe, and compares the results.
//
// The work is done in a new folder that holds nothing but checked copies of the
// inputs, an empty cache, and exactly the named data that the report used. So no
// stored result is found, and a stand-in is used where the report used one and nowhere else.
package rerun

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/cache/embedsrc"
	"github.com/welmax/welmax/internal/notebook/nbexec"
	"github.com/welmax/welmax/internal/notebook/nbreport"
	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/notebook/results"
	"github.com/welmax/welmax/internal/render/view"
)

// Options say where a rerun reads and writes, and what it may run.
type Options struct {
	// Data is the folder of the inputs that are not packed. Empty means the report's folder.
	Data string
	// Out is the folder that gets the new report and all other output. Empty keeps none.
	Out string
	// Trust allows a notebook's code to run.
	Trust bool
	// Command runs a command of welmax, and returns the report that it wrote, if any.
	Command func(context.Context, Command) (*recipe.Report, error)
	// Monitor, if not nil, follows a notebook's cells.
	Monitor nbexec.Monitor
}

// Command is a command line from a recipe, with all that confines it.
type Command struct {
	Arguments []string
	Stdin     io.Reader
	// Folder must be its working folder, and Variables, as NAME=value, must be in its environment.
	Folder    string
	Variables []string
}

// Run repeats the report that was read from path. An error means that there is nothing to compare.
func Run(ctx context.Context, path string, old *recipe.Report, options Options) (*Verdict, error) {
	if err := old.Obstacle(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if old.Notebook != nil && !options.Trust {
		return nil, fmt.Errorf("%s was made by a notebook, so a rerun runs its author's code with your rights; "+
			"get the code with --extract and read it, and pass --trust if you trust it", path)
	}
	if options.Data == "" {
		options.Data = filepath.Dir(path)
	}
	space, err := newWorkspace(options.Out)
	if err != nil {
		return nil, err
	}
	defer space.remove()
	if err := space.stage(ctx, &old.Recipe, options.Data); err != nil {
		return nil, err
	}
	repeat := space.repeatCommand
	if old.Notebook != nil {
		repeat = space.repeatNotebook
	}
	fresh, runErr := repeat(ctx, &old.Recipe, options)
	written, err := space.deliver(options.Out)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, errors.Join(runErr, err)
	case fresh == nil && runErr == nil:
		return nil, fmt.Errorf("%s: %w", path, recipe.Damaged(errors.New("its command writes no report")))
	case fresh == nil:
		return nil, fmt.Errorf("the rerun of %s stopped%s: %s", path, versionHint(old), runErr.Error())
	}
	verdict := Judge(old, fresh)
	verdict.Report = filepath.Base(path)
	verdict.Written = written
	if runErr != nil {
		verdict.Notes = append(verdict.Notes, "After its report, the command failed: "+runErr.Error())
	}
	return verdict, nil
}

// isOtherVersion goes by the library's source alone for a notebook, whose cells hold nothing else of welmax.
func isOtherVersion(old *recipe.Report, source, version string) bool {
	return old.Source != source || old.Notebook == nil && old.Version != version
}

func versionHint(old *recipe.Report) string {
	if !isOtherVersion(old, embedsrc.Digest(), embedsrc.Version()) {
		return ""
	}
	return fmt.Sprintf(" (it was made with another welmax, %.80q)", old.Version)
}

func (w *workspace) repeatCommand(ctx context.Context, r *recipe.Recipe, options Options) (*recipe.Report, error) {
	command := Command{Arguments: r.Command, Stdin: strings.NewReader(""), Folder: w.work(), Variables: w.variables(r)}
	if at := slices.IndexFunc(r.Inputs, func(input recipe.Input) bool { return input.Stdin }); at >= 0 {
		stdin, err := w.root.Open(filepath.Join(provenance.WorkFolder, r.Inputs[at].Name))
		if err != nil {
			return nil, err
		}
		defer func() { _ = stdin.Close() }() // It was only read.
		command.Stdin = stdin
	}
	return options.Command(ctx, command)
}

func (w *workspace) repeatNotebook(ctx context.Context, r *recipe.Recipe, options Options) (*recipe.Report, error) {
	job, err := nbreport.New(r.Notebook.Name, r.Notebook.Content)
	if err != nil {
		return nil, recipe.Damaged(err)
	}
	job.Out = w.path(reportFolder)
	job.Command = r.Command
	job.Settings = r.Notebook.Settings
	for _, input := range r.PackedInputs() {
		job.Attach = append(job.Attach, filepath.Join(w.work(), input.Name))
	}
	job.Execution = nbexec.Options{
		Folder: w.work(), Temporary: w.path(temporaryFolder), Variables: w.variables(r), Monitor: options.Monitor,
	}
	outcome, err := job.Run(ctx)
	if err != nil && strings.Contains(err.Error(), "no such file") {
		return nil, fmt.Errorf("%w\nA rerun has only the report's inputs. "+
			"If a cell opens a file itself, the author must pack it with --attach", err)
	} else if err != nil {
		return nil, err
	}
	return recipe.ReadOwn(outcome.Written[1])
}

// otherPlatformTolerance allows for processors that round the last bits of a sum differently.
const otherPlatformTolerance = 1e-9

// Judge compares a report with its rerun.
func Judge(old, fresh *recipe.Report) *Verdict {
	comparison := results.Comparison{OtherVersion: isOtherVersion(old, fresh.Source, fresh.Version)}
	verdict := &Verdict{MadeWith: old.Version, RerunWith: fresh.Version, OtherVersion: comparison.OtherVersion}
	if old.Platform != fresh.Platform {
		comparison.Tolerance = otherPlatformTolerance
		verdict.Notes = append(verdict.Notes, fmt.Sprintf(
			"The report was made on %.40s, so real numbers count as equal if nine digits agree.", old.Platform))
	}
	found := comparison.Compare(old.Results, old.Shown, fresh.Shown)
	if comparison.OtherVersion {
		verdict.Notes = append(verdict.Notes, "Between versions only the results are compared, not pictures, notices or layout.")
	}
	if found.Reworded > 0 {
		verdict.Notes = append(verdict.Notes, fmt.Sprintf(
			"The versions word %s differently, with the same numbers.", view.Count(found.Reworded, "passage")))
	}
	verdict.Differences = append([]results.Difference{}, found.Differences...)
	if before, after := standIns(old), standIns(fresh); before != after {
		verdict.add("the stand-ins for real data", before, after)
	}
	if old.Altered {
		verdict.add("the page", "changed since it was written", "(as written)")
	}
	verdict.Reproduced = len(verdict.Differences) == 0
	verdict.Compared = map[string]int{}
	for _, result := range old.Shown.Results {
		verdict.Compared[string(result.Kind)]++
	}
	return verdict
}

func standIns(r *recipe.Report) string {
	var names []string
	for _, standIn := range r.StandIns {
		names = append(names, standIn.Name)
	}
	return fmt.Sprint(slices.Sorted(slices.Values(names)))
}

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/cmd/welmax/internal/slurm"
	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/base/escape"
)

const (
	// maxJobs is the largest job array that Slurm takes by default.
	maxJobs = 1000
	// maxRunsListed keeps the message on missing runs to a screen; the table has them all.
	maxRunsListed = 10
)

// runOnSlurm submits the sweep, and with --wait reports whatever its jobs finished.
func (f *sweepFlags) runOnSlurm(cmd *cobra.Command, spec string, sweep experiment.Sweep) error {
	spec, err := filepath.Abs(spec)
	if err = cmp.Or(err, checkCacheWritable()); err != nil {
		return err
	}
	trials := len(sweep.Networks) * len(sweep.Configurations) * len(sweep.Budgets) * max(sweep.Repetitions, 1)
	runs := trials * len(sweep.Solvers)
	f.array.Shards = min(runs, cmp.Or(f.array.Shards, maxJobs))
	if sweep.Baseline != "" { // The runs that are compared go to one job.
		f.array.Shards = min(f.array.Shards, trials)
	}
	f.array.Args = []string{"sweep", spec, fmt.Sprint("--fresh=", f.fresh)}
	logs, jobsErr := f.array.Submit(cmd.Context(), cmd.ErrOrStderr())
	switch {
	case errors.Is(jobsErr, context.Canceled):
		fmt.Fprintln(cmd.ErrOrStderr(), "welmax: submitted jobs go on; scancel stops them")
		return jobsErr
	case jobsErr != nil && !errors.As(jobsErr, new(*slurm.JobsError)):
		return jobsErr
	case !f.array.Wait:
		fmt.Fprintf(cmd.ErrOrStderr(), "%d runs in %d jobs, with logs in %s\n", runs, f.array.Shards, logs)
		fmt.Fprintf(cmd.ErrOrStderr(), "To see the results so far: welmax sweep %s --cached\n", slurm.Quoted(spec))
		return nil
	}
	results, err := fromCache(cmd.Context(), sweep)
	if err != nil {
		return errors.Join(jobsErr, err)
	}
	err = f.report(cmd, results)
	missing := pendingRuns(results)
	if jobsErr == nil && len(missing) == 0 {
		return err
	}
	if jobsErr == nil {
		jobsErr = fmt.Errorf("the jobs ended, but not all results reached the cache; their logs are in %s", logs)
	}
	return errors.Join(err, fmt.Errorf("%w\n%s%s", jobsErr, listMissing(missing, runs), f.howToResume(spec)))
}

func listMissing(missing []experiment.Row, runs int) string {
	var list strings.Builder
	if len(missing) > 0 {
		fmt.Fprintf(&list, "%d of %d runs are missing, and show as pending:\n", len(missing), runs)
	}
	for _, row := range missing[:min(len(missing), maxRunsListed)] {
		run := fmt.Sprintf("%s on %s, %s, budget %v", row.Solver, row.Network, row.Configuration, row.Budget)
		if row.Repetition > 0 {
			run += fmt.Sprint(", repetition ", row.Repetition)
		}
		fmt.Fprintf(&list, "  %s\n", escape.OneLine(run))
	}
	if more := len(missing) - maxRunsListed; more > 0 {
		fmt.Fprintf(&list, "  and %d more\n", more)
	}
	return list.String()
}

// howToResume leaves out --fresh, which would repeat the finished runs too.
func (f *sweepFlags) howToResume(spec string) string {
	words := []string{"welmax", "sweep", spec, "--slurm", "--wait", fmt.Sprint("--jobs=", f.array.Shards)}
	for _, option := range f.array.Options {
		words = append(words, "--sbatch="+option)
	}
	for _, path := range f.out {
		words = append(words, "--out="+path)
	}
	if f.asJSON {
		words = append(words, "--json")
	}
	advice := "Finished runs are kept. To resume, " +
		"give the jobs more time or memory if their logs ask for it, and run:\n  " +
		slurm.Quoted(words...)
	if f.fresh {
		advice += "\nRuns of the failed jobs may show results from before --fresh; add it again to repeat all runs."
	}
	return advice
}

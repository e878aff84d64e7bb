package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/cmd/welmax/internal/slurm"
	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/render/termprogress"
)

// mostJobs is the largest job array that Slurm takes by default.
const mostJobs = 1000

type sweepFlags struct {
	shard                        string
	out                          []string
	asJSON, fresh, cached, slurm bool
	array                        slurm.Array
}

func sweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep SPEC",
		Short: "Compare solvers across budgets, items and networks, here or on a cluster",
		Long: `Run every combination that the JSON file SPEC lists, such as

  {"format": 1, "networks": ["nethept"], "configurations": ["c1", "c3"],
   "budgets": [10, 30, 50], "solvers": ["search", "seqgrd-nm"]}

Finished runs are kept in $WELMAX_CACHE, or else in your cache folder, and never repeated.`,
		Example: "  welmax sweep study.json --out results.csv\n  welmax sweep study.json --slurm --sbatch=--cpus-per-task=8",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.out, "out", nil, "also save the table as a `FILE` that ends in .csv, .json, .md, .tex or .txt; may be repeated")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	flags.BoolVar(&f.fresh, "fresh", false, "compute everything again, as for new timings")
	flags.BoolVar(&f.cached, "cached", false, "compute nothing, and show what the cache holds so far")
	flags.StringVar(&f.shard, "shard", "", "run only part `I/N` of the sweep, counting from 1")
	flags.BoolVar(&f.slurm, "slurm", false, "submit the sweep as a Slurm job array that fills the cache")
	flags.IntVar(&f.array.Shards, "jobs", 0, "with --slurm, the number of jobs (default: one for each run, at most 1000)")
	flags.StringArrayVar(&f.array.Options, "sbatch", nil, "with --slurm, an `OPTION` for sbatch; may be repeated")
	flags.BoolVar(&f.array.Wait, "wait", false, "with --slurm, wait for the jobs and then show the table")
	cmd.MarkFlagsMutuallyExclusive("slurm", "shard")
	cmd.MarkFlagsMutuallyExclusive("slurm", "cached")
	cmd.MarkFlagsMutuallyExclusive("fresh", "cached")
	return cmd
}

// check refuses before any work what would otherwise fail after it.
func (f *sweepFlags) check(spec string) error {
	switch {
	case !f.slurm && (f.array.Shards != 0 || f.array.Options != nil || f.array.Wait):
		return misuse("--jobs, --sbatch and --wait need --slurm")
	case f.array.Shards < 0:
		return misuse("--jobs is %d; give a positive number", f.array.Shards)
	case f.slurm && !f.array.Wait && (f.out != nil || f.asJSON):
		return misuse("with --slurm, --out and --json need --wait; or get the table later with --cached")
	}
	for _, path := range f.out {
		if !slices.Contains([]string{".csv", ".json", ".md", ".tex", ".txt"}, strings.ToLower(filepath.Ext(path))) {
			return misuse("--out is %q; end it in .csv, .json, .md, .tex or .txt", path)
		}
		target, targetErr := os.Stat(path)
		if source, err := os.Stat(spec); err == nil && targetErr == nil && os.SameFile(source, target) {
			return misuse("--out would replace the spec %s; choose another name", spec)
		}
	}
	return nil
}

func parseShard(text string) (shard, shards int, err error) {
	if text == "" {
		return 0, 0, nil
	}
	first, second, _ := strings.Cut(text, "/")
	shard, firstErr := strconv.Atoi(first)
	shards, secondErr := strconv.Atoi(second)
	if firstErr != nil || secondErr != nil || shard < 1 || shard > shards {
		return 0, 0, misuse("--shard is %q; give I/N with I from 1 to N, such as 2/3", text)
	}
	return shard, shards, nil
}

func (f *sweepFlags) run(cmd *cobra.Command, spec string) error {
	shard, shards, err := parseShard(f.shard)
	if err = cmp.Or(err, f.check(spec)); err != nil {
		return err
	}
	ctx := termprogress.With(cmd.Context(), cmd.ErrOrStderr())
	sweep, err := experiment.LoadSpec(ctx, spec)
	if err != nil {
		return err
	}
	sweep.Shard, sweep.Shards, sweep.Fresh, sweep.CachedOnly = shard, shards, f.fresh, f.cached
	if f.slurm {
		if err := f.submit(cmd, spec, sweep); err != nil || !f.array.Wait {
			return err
		}
		sweep.Fresh, sweep.CachedOnly = false, true
	}
	results, err := experiment.Run(ctx, sweep)
	if err != nil {
		if results != nil {
			fmt.Fprintln(cmd.ErrOrStderr(), "welmax: finished runs are kept in the cache; run the sweep again to go on")
			printWarnings(cmd, results.Warnings)
		}
		return err
	}
	return f.report(cmd, results)
}

func (f *sweepFlags) submit(cmd *cobra.Command, spec string, sweep experiment.Sweep) error {
	spec, err := filepath.Abs(spec)
	if err != nil {
		return err
	}
	runs := len(sweep.Networks) * len(sweep.Configurations) * len(sweep.Budgets) * len(sweep.Solvers)
	f.array.Shards = min(runs, cmp.Or(f.array.Shards, mostJobs))
	f.array.Args = []string{"sweep", spec, fmt.Sprint("--fresh=", f.fresh)}
	logs, err := f.array.Submit(cmd.Context(), cmd.ErrOrStderr())
	if errors.Is(err, context.Canceled) {
		fmt.Fprintln(cmd.ErrOrStderr(), "welmax: submitted jobs go on; scancel stops them")
	} else if err == nil && !f.array.Wait {
		fmt.Fprintf(cmd.ErrOrStderr(), "%d runs in %d jobs, with logs in %s\nTo see the results so far: welmax sweep %s --cached\n", runs, f.array.Shards, logs, spec)
	}
	return err
}

// report prints and saves the table. A sweep fails only if every run in it did.
func (f *sweepFlags) report(cmd *cobra.Command, results *experiment.Results) (err error) {
	// The table and each warning are paragraphs, which go to different streams.
	table, remarks, _ := strings.Cut(results.String(), "\n\n")
	printed := []byte(strings.TrimSuffix(table, "\n") + "\n")
	if f.asJSON {
		printed, err = results.JSON()
	}
	if err == nil {
		_, err = cmd.OutOrStdout().Write(printed)
	}
	for remark := range strings.SplitSeq(strings.TrimSpace(remarks), "\n\n") {
		if remark != "" {
			printWarnings(cmd, []string{strings.TrimPrefix(remark, "Warning: ")})
		}
	}
	for _, path := range f.out {
		err = errors.Join(err, results.Save(path))
	}
	// A shard may hold nothing but a solver that cannot serve its problem.
	if f.shard == "" && !slices.ContainsFunc(results.Rows, func(row experiment.Row) bool { return row.Status != experiment.Failed }) {
		err = errors.Join(err, errors.New("every run of the sweep failed"))
	}
	return err
}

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
	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/cache/resultcache"
	"github.com/welmax/welmax/internal/render/view"
)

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
	flags.StringArrayVar(&f.out, "out", nil,
		"also save the table as a `FILE` that ends in .csv, .json, .md, .tex or .txt; may be repeated")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	flags.BoolVar(&f.fresh, "fresh", false, "compute everything again, as for new timings")
	flags.BoolVar(&f.cached, "cached", false, "compute nothing, and show what the cache holds so far")
	flags.StringVar(&f.shard, "shard", "", "run only part `I/N` of the sweep, counting from 1")
	flags.BoolVar(&f.slurm, "slurm", false, "submit the sweep as a Slurm job array that fills the cache")
	flags.IntVar(&f.array.Shards, "jobs", 0,
		"with --slurm, the number of jobs (default: one for each run, at most 1000)")
	flags.StringArrayVar(&f.array.Options, "sbatch", nil, "with --slurm, an `OPTION` for sbatch; may be repeated")
	flags.BoolVar(&f.array.Wait, "wait", false, "with --slurm, wait for the jobs and then show the table")
	addReportFlag(cmd)
	cmd.MarkFlagsMutuallyExclusive("slurm", "shard")
	cmd.MarkFlagsMutuallyExclusive("slurm", "cached")
	cmd.MarkFlagsMutuallyExclusive("fresh", "cached")
	return cmd
}

// check refuses before any work what would otherwise fail after it.
func (f *sweepFlags) check(cmd *cobra.Command, spec string) error {
	switch {
	case !f.slurm && (f.array.Shards != 0 || f.array.Options != nil || f.array.Wait):
		return misuse("--jobs, --sbatch and --wait need --slurm")
	case f.array.Shards < 0:
		return misuse("--jobs is %d; give a positive number", f.array.Shards)
	case f.slurm && !f.array.Wait && (f.out != nil || f.asJSON || reportPath(cmd) != ""):
		return misuse("with --slurm, --report, --out and --json need --wait; or get the table later with --cached")
	}
	for _, path := range f.out {
		extension := strings.ToLower(filepath.Ext(path))
		if !slices.Contains([]string{".csv", ".json", ".md", ".tex", ".txt"}, extension) {
			return misuse("--out is %q; end it in .csv, .json, .md, .tex or .txt", path)
		}
		target, targetErr := os.Stat(path)
		if source, err := os.Stat(spec); err == nil && targetErr == nil && os.SameFile(source, target) {
			return misuse("--out would replace the spec %s; choose another name", spec)
		}
	}
	return checkWritable("--out", f.out...)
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
	if err = cmp.Or(err, f.check(cmd, spec)); err != nil {
		return err
	}
	if provenance.Confined() { // A rerun computes every run, and on this machine.
		f.slurm = false
		f.cached = false
	}
	sweep, err := experiment.LoadSpec(cmd.Context(), spec)
	if err != nil {
		return err
	}
	sweep.Shard = shard
	sweep.Shards = shards
	sweep.Fresh = f.fresh
	sweep.CachedOnly = f.cached
	if f.slurm {
		return f.runOnSlurm(cmd, spec, sweep)
	}
	// Nobody may be reading what a shard prints, so without --out its work lasts only in the cache.
	needsCache := shards > 0 && !f.cached && len(f.out) == 0
	if needsCache {
		if err := checkShardCanStore(cmd.Context(), sweep); err != nil {
			return err
		}
	}
	results, err := experiment.Run(cmd.Context(), sweep)
	if err != nil {
		if results != nil {
			fmt.Fprintln(cmd.ErrOrStderr(), "welmax: finished runs are kept in the cache; run the sweep again to go on")
			printWarnings(cmd, results.Warnings)
		}
		return err
	}
	err = f.report(cmd, results)
	if needsCache {
		err = errors.Join(err, checkStored(cmd.Context(), sweep, results))
	}
	return err
}

// report prints and saves the table. A sweep fails only if every run in it did.
func (f *sweepFlags) report(cmd *cobra.Command, results *experiment.Results) (err error) {
	printed := []byte(view.Drop[view.Warning](view.Of(results)).String())
	if f.asJSON {
		printed, err = results.JSON()
	}
	if err == nil {
		_, err = cmd.OutOrStdout().Write(printed)
	}
	printWarnings(cmd, results.Remarks())
	for _, path := range f.out {
		err = errors.Join(err, results.Save(path))
	}
	if reportPath(cmd) != "" {
		err = errors.Join(err, saveSweepReport(cmd.Context(), results))
	}
	// A shard may hold nothing but a solver that cannot serve its problem.
	stands := func(row experiment.Row) bool { return row.Status != experiment.Failed }
	if f.shard == "" && !slices.ContainsFunc(results.Rows, stands) {
		err = errors.Join(err, errors.New("every run of the sweep failed"))
	}
	return err
}

// fromCache returns what the cache holds of a sweep.
func fromCache(ctx context.Context, sweep experiment.Sweep) (*experiment.Results, error) {
	sweep.Fresh = false
	sweep.CachedOnly = true
	return experiment.Run(ctx, sweep)
}

func pendingRuns(results *experiment.Results) []experiment.Row {
	return slices.DeleteFunc(slices.Clone(results.Rows), func(row experiment.Row) bool {
		return row.Status != experiment.Pending
	})
}

const cacheCure = "free some space, or set " + appdirs.CacheVariable + " to a folder that you can write"

func checkCacheWritable() error {
	cache, err := appdirs.Cache()
	if err != nil {
		return err
	}
	if err := probeFile(filepath.Join(cache, resultcache.Folder, "probe")); err != nil {
		return fmt.Errorf("cannot store results in the cache %s: %w; %s", cache, err, cacheCure)
	}
	return nil
}

// checkShardCanStore accepts a cache that cannot be written only if it holds the whole shard.
func checkShardCanStore(ctx context.Context, shard experiment.Sweep) error {
	cacheErr := checkCacheWritable()
	if cacheErr == nil || shard.Fresh {
		return cacheErr
	}
	stored, err := fromCache(ctx, shard)
	if err != nil || len(pendingRuns(stored)) == 0 {
		return err
	}
	return cacheErr
}

// checkStored finds that the disk filled up while a shard ran.
func checkStored(ctx context.Context, shard experiment.Sweep, results *experiment.Results) error {
	stored, err := fromCache(ctx, shard)
	if err != nil {
		return err
	}
	lost := 0
	for i, row := range results.Rows {
		if row.Status != experiment.Failed && stored.Rows[i].Status == experiment.Pending {
			lost++
		}
	}
	if lost > 0 {
		return fmt.Errorf("%d runs of the shard could not be stored; %s, and run it again", lost, cacheCure)
	}
	return nil
}

package experiment

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/solvers"
)

var errNilContext = errors.New("the context is nil; pass kernelpkg.Context() or context.Background()")

// Run performs a sweep. Runs go one at a time, each on all workers, so that
// their timings compare. A solver that fails or passes the time limit marks its
// own row and the sweep goes on.
//
// If the context ends, Run returns its error together with the results so far,
// in which the remaining rows are [Pending].
func Run(ctx context.Context, sweep Sweep) (*Results, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	// Planning hashes the networks, and the cache may be on a slow disk.
	preparation := progress.Start(ctx, "looking for finished runs", 0)
	defer preparation.Finish()
	jobs, err := sweep.plan(ctx)
	if err != nil {
		return nil, err
	}
	shared := cmp.Or(sweep.Settings, &solvers.Settings{})
	e := executor{Sweep: sweep}
	e.Simulations = cmp.Or(sweep.Simulations, defaultSimulations)
	if e.memory, err = memory.Resolve(shared.MemoryLimit); err != nil {
		return nil, err
	}
	results := &Results{
		Rows: make([]Row, len(jobs)), Warnings: slices.Clone(sweep.warnings),
		Simulations: e.Simulations, Seed: cmp.Or(shared.Seed, 1), Baseline: sweep.Baseline,
	}

	// Cached rows come first, so that the time left is judged by real work alone.
	var missing []int
	for i, job := range jobs {
		results.Rows[i] = e.perform(ctx, job, false)
		if results.Rows[i].Status == Pending && !sweep.CachedOnly {
			missing = append(missing, i)
		}
	}
	preparation.Finish()
	task := progress.Start(ctx, "sweep", int64(len(missing)))
	defer task.Finish()
	for _, i := range missing {
		if ctx.Err() != nil {
			break
		}
		results.Rows[i] = e.perform(ctx, jobs[i], true)
		task.Add(1)
	}
	task.Finish()
	if err := e.addDifferences(ctx, jobs, results.Rows); err != nil && ctx.Err() == nil {
		results.Warnings = append(results.Warnings, "some differences from the baseline are missing: "+err.Error())
	}
	if e.cacheErr != nil {
		results.Warnings = append(results.Warnings, "results were not cached ("+e.cacheErr.Error()+"); "+
			"free some space, or set WELMAX_CACHE to a folder that you can write")
	}
	return results, ctx.Err()
}

package experiment

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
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
	sweep.Settings = shared
	e := executor{Sweep: sweep, scoring: uic.Settings{
		Simulations: cmp.Or(sweep.Simulations, defaultSimulations), Seed: cmp.Or(shared.Seed, 1),
		Workers: shared.Workers, MemoryLimit: shared.MemoryLimit,
	}}
	if e.memory, err = memory.Resolve(shared.MemoryLimit); err != nil {
		return nil, err
	}
	provenance.Seed(e.scoring.Seed)
	results := &Results{
		Rows: make([]Row, len(jobs)), Warnings: slices.Clone(sweep.warnings),
		Simulations: e.scoring.Simulations, Seed: e.scoring.Seed,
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
	if e.cacheErr != nil {
		results.Warnings = append(results.Warnings, "results were not cached ("+e.cacheErr.Error()+"); "+
			"free some space, or set WELMAX_CACHE to a folder that you can write")
	}
	return results, ctx.Err()
}

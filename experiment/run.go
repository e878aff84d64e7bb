package experiment

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/welmax/welmax/internal/progress"
	"github.com/welmax/welmax/internal/provenance"
	"github.com/welmax/welmax/internal/resultcache"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// Run performs a sweep. Runs go one at a time, each on all workers, so that
// their timings compare. A solver that fails or passes the time limit marks its
// own row and the sweep goes on.
//
// If the context ends, Run returns its error together with the results so far,
// in which the remaining rows are [Pending].
func Run(ctx context.Context, sweep Sweep) (*Results, error) {
	if ctx == nil {
		return nil, errors.New("the context is nil; pass kernelpkg.Context() or context.Background()")
	}
	jobs, err := sweep.plan(ctx)
	if err != nil {
		return nil, err
	}
	shared := cmp.Or(sweep.Settings, &solvers.Settings{})
	r := runner{Sweep: sweep, scoring: uic.Settings{
		Simulations: cmp.Or(sweep.Simulations, defaultSimulations), Seed: cmp.Or(shared.Seed, 1),
		Workers: shared.Workers, MemoryLimit: shared.MemoryLimit,
	}}
	provenance.Seed(r.scoring.Seed)
	results := &Results{Rows: make([]Row, len(jobs)), Simulations: r.scoring.Simulations, Seed: r.scoring.Seed}

	// Cached rows come first, so that the time left is judged by real work alone.
	var missing []int
	for i, job := range jobs {
		if results.Rows[i] = r.perform(ctx, job, false); results.Rows[i].Status == Pending && !sweep.CachedOnly {
			missing = append(missing, i)
		}
	}
	task := progress.Start(ctx, "sweep", int64(len(missing)))
	defer keepAlive(task)()
	for _, i := range missing {
		if ctx.Err() != nil {
			break
		}
		results.Rows[i] = r.perform(ctx, jobs[i], true)
		task.Add(1)
	}
	if r.cacheErr != nil {
		results.Warnings = []string{"results were not cached (" + r.cacheErr.Error() + "); free some space, or set WELMAX_CACHE to a folder that you can write"}
	}
	return results, ctx.Err()
}

// keepAlive reports on a task during its long steps, until finish is called.
func keepAlive(task *progress.Task) (finish func()) {
	stop := make(chan struct{})
	go func() {
		for {
			select {
			case <-stop:
				return
			case <-time.After(time.Second):
				task.Add(0)
			}
		}
	}()
	return func() {
		stop <- struct{}{}
		task.Finish()
	}
}

type runner struct {
	Sweep
	scoring uic.Settings
	// cacheErr is the first failure to write the cache.
	cacheErr error
}

// score is what the cache keeps of a uic.Outcome.
type score struct {
	Welfare  uic.Estimate
	Adopters map[string]uic.Estimate
}

// perform fills a job's row from the cache, and computes the rest if it may.
// Solving and scoring are cached apart, so more simulations need no new solving.
func (r *runner) perform(ctx context.Context, j job, compute bool) Row {
	row := j.row
	row.Status = Pending
	found, cached := r.recall(j)
	if !cached {
		if !compute {
			return row
		}
		if found = j.solve(ctx, r.TimeLimit); found.Status == Pending {
			return row
		}
		r.store(r.attemptKey(j, found.Status), found)
	}
	if found.Status == Done {
		scored, err := remember(r, j.model.With("score", found.Result.Allocation, r.scoring.Simulations, r.scoring.Seed), compute, func() (score, error) {
			outcome, err := uic.Simulate(ctx, j.problem, found.Result.Allocation, &r.scoring)
			if err != nil {
				return score{}, err
			}
			return score{outcome.Welfare, outcome.Adopters}, nil
		})
		if errors.Is(err, errNotCached) || err != nil && ctx.Err() != nil {
			return row
		} else if err != nil {
			found.Status, found.Reason = Failed, "scoring its allocation: "+err.Error()
		}
		row.Welfare, row.Adopters = scored.Welfare, scored.Adopters
	}
	result := found.Result
	row.Status, row.Reason, row.Seconds, row.Cached = found.Status, found.Reason, result.Elapsed.Seconds(), cached
	row.Allocation, row.Samples, row.Warnings = result.Allocation, result.Samples, result.Warnings
	row.Guarantee, row.Certificate, row.Floors = result.Guarantee, result.Certificate, result.Floors
	return row
}

// attemptKey keeps each way of ending apart. A finished run serves under any
// time limit that it met, but a timeout only under the limit that it passed.
func (r *runner) attemptKey(j job, status Status) resultcache.Key {
	if status == TimedOut {
		return j.solution.With(status, r.TimeLimit)
	}
	return j.solution.With(status)
}

func (r *runner) recall(j job) (attempt, bool) {
	if r.Fresh {
		return attempt{}, false
	}
	if done, found := resultcache.Get[attempt](r.attemptKey(j, Done)); found && (r.TimeLimit == 0 || done.Result.Elapsed <= r.TimeLimit) {
		done.Result.Allocation = merged(done.Result.Allocation) // The cache turns empty lists into nil ones.
		return done, true
	}
	// A failure may be the machine's fault, so it is tried again wherever computing is allowed.
	if late, found := resultcache.Get[attempt](r.attemptKey(j, TimedOut)); found || !r.CachedOnly {
		return late, found
	}
	return resultcache.Get[attempt](r.attemptKey(j, Failed))
}

var errNotCached = errors.New("not in the cache")

// remember returns the value under key, or else makes and stores it if it may compute.
func remember[T any](r *runner, key resultcache.Key, compute bool, produce func() (T, error)) (T, error) {
	value, found := resultcache.Get[T](key)
	if found && !r.Fresh {
		return value, nil
	}
	if !compute {
		return value, errNotCached
	}
	value, err := produce()
	if err == nil {
		r.store(key, value)
	}
	return value, err
}

func (r *runner) store(key resultcache.Key, value any) {
	r.cacheErr = cmp.Or(r.cacheErr, resultcache.Put(key, value))
}

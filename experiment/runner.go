package experiment

import (
	"cmp"
	"context"
	"errors"

	"github.com/welmax/welmax/internal/cache/resultcache"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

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
	row, pending := j.row, j.row
	found, cached := r.recall(j)
	if !cached {
		if !compute {
			return pending
		}
		if found = j.solve(ctx, r.TimeLimit); found.Status == Pending {
			return pending
		}
		r.store(r.attemptKey(j, found.Status), found)
	}
	if found.Status == Done {
		if err := r.judge(ctx, j, &found.Result, &row, compute); errors.Is(err, errNotCached) || err != nil && ctx.Err() != nil {
			return pending
		} else if err != nil {
			found.Status, found.Reason = Failed, "scoring its allocation: "+err.Error()
		}
	}
	result := found.Result
	row.Status, row.Reason, row.Seconds, row.Cached = found.Status, found.Reason, result.Elapsed.Seconds(), cached
	row.Allocation, row.Samples, row.Warnings = result.Allocation, result.Samples, result.Warnings
	row.Guarantee, row.Certificate, row.Floors = result.Guarantee, result.Certificate, result.Floors
	return row
}

// judge scores a result into its row, and certifies it if the sweep asks for that.
func (r *runner) judge(ctx context.Context, j job, result *solvers.Result, row *Row, compute bool) error {
	key := j.model.With(result.Allocation)
	scored, err := remember(r, key.With("score", r.scoring.Simulations, r.scoring.Seed), compute, func() (score, error) {
		outcome, err := uic.Simulate(ctx, j.problem, result.Allocation, &r.scoring)
		if err != nil {
			return score{}, err
		}
		return score{outcome.Welfare, outcome.Adopters}, nil
	})
	if row.Welfare, row.Adopters = scored.Welfare, scored.Adopters; err != nil || !r.Certify || result.Certificate != nil {
		return err
	}
	key = key.With("certificate", j.problem.Budgets, j.problem.Floors, *r.Settings)
	result.Certificate, err = remember(r, key, compute, func() (*solvers.Certificate, error) {
		return solvers.Certify(ctx, j.problem, result.Allocation, r.Settings)
	})
	return err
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

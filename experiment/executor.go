package experiment

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/cache/cachekey"
	"github.com/welmax/welmax/internal/cache/resultcache"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// executor fills the rows of one sweep.
type executor struct {
	Sweep
	// memory is the limit of runs whose settings state none.
	memory memory.Limit
	// cacheErr is the first failure to write the cache.
	cacheErr error
}

// score is what the cache keeps of a uic.Outcome.
type score struct {
	Welfare  uic.Estimate
	Adopters map[string]uic.Estimate
}

// perform fills a job's row from the cache, and computes the rest if it may. Otherwise the row stays Pending.
// Solving and scoring are cached apart, so more simulations need no new solving.
func (e *executor) perform(ctx context.Context, j job, compute bool) Row {
	found, cached := e.recall(j)
	if !cached {
		if !compute {
			return j.row
		}
		found = j.solve(ctx, e.TimeLimit)
		if found.Status == Pending {
			return j.row
		}
		store(e, e.attemptKey(j, found.Status), found)
	}
	row := j.row
	if found.Status == Done {
		err := e.evaluate(ctx, j, &found.Result, &row, compute)
		if errors.Is(err, errNotCached) || err != nil && ctx.Err() != nil {
			return j.row
		}
		if err != nil {
			found.Status = Failed
			found.Reason = "scoring its allocation: " + err.Error()
		}
	}
	result := found.Result
	row.Status = found.Status
	row.Reason = found.Reason
	row.Cached = cached
	row.Seconds = result.Elapsed.Seconds()
	row.Allocation = result.Allocation
	row.Samples = result.Samples
	row.Warnings = result.Warnings
	row.Guarantee = result.Guarantee
	row.Certificate = result.Certificate
	row.Floors = result.Floors
	return row
}

// scoring returns the settings that score a job, and the key of all that a score depends on but the allocation.
func (e *executor) scoring(j job) (*uic.Settings, cachekey.Key) {
	settings := uic.Settings{Simulations: e.Simulations, Seed: cmp.Or(j.settings.Seed, 1)}
	key := j.keys.scoring.With(settings)
	// These cannot change a score.
	settings.Workers = j.settings.Workers
	settings.MemoryLimit = j.settings.MemoryLimit
	return &settings, key
}

// evaluate scores a result into its row, and certifies it if the sweep asks for that.
func (e *executor) evaluate(ctx context.Context, j job, result *solvers.Result, row *Row, compute bool) error {
	scoring, key := e.scoring(j)
	scored, err := remember(e, key.With("score", result.Allocation), compute, func() (score, error) {
		outcome, err := uic.Simulate(ctx, j.problem, result.Allocation, scoring)
		if err != nil {
			return score{}, err
		}
		return score{outcome.Welfare, outcome.Adopters}, nil
	})
	row.Welfare = scored.Welfare
	row.Adopters = scored.Adopters
	if err == nil && j.costed() {
		// A solver of the user's own need not say what it spent.
		row.Spent, err = j.problem.Spent(result.Allocation)
	}
	if err != nil || !e.Certify || result.Certificate != nil {
		return err
	}
	key = j.keys.solving.With(result.Allocation, "certificate", settingsKey(*j.settings))
	result.Certificate, err = remember(e, key, compute, func() (*solvers.Certificate, error) {
		return solvers.Certify(ctx, j.problem, result.Allocation, j.settings)
	})
	return err
}

// attemptKey keeps each way of ending apart. A finished run serves under any
// time limit that it met, but a timeout only under the limit that it passed.
func (e *executor) attemptKey(j job, status Status) cachekey.Key {
	if status == TimedOut {
		return j.solution.With(status, e.TimeLimit)
	}
	return j.solution.With(status)
}

func (e *executor) recall(j job) (attempt, bool) {
	if j.mayBeStale && !e.CachedOnly {
		return attempt{}, false
	}
	done, found := load[attempt](e, e.attemptKey(j, Done))
	if found && (e.TimeLimit == 0 || done.Result.Elapsed <= e.TimeLimit) {
		return done, true
	}
	// A failure may be the machine's fault, so it is tried again wherever computing is allowed.
	if late, found := load[attempt](e, e.attemptKey(j, TimedOut)); found || !e.CachedOnly {
		return late, found
	}
	return load[attempt](e, e.attemptKey(j, Failed))
}

var errNotCached = errors.New("not in the cache")

// remember returns the value under key, or else makes and stores it if it may compute.
func remember[T any](e *executor, key cachekey.Key, compute bool, produce func() (T, error)) (T, error) {
	value, found := load[T](e, key)
	if found {
		return value, nil
	}
	if !compute {
		return value, errNotCached
	}
	value, err := produce()
	if err == nil {
		store(e, key, value)
	}
	return value, err
}

// entry is a cached value. A memory limit that the user states is in its key. The machine's own memory
// is not, or else a login node would find none of the results of a cluster's jobs.
type entry[T any] struct {
	Value T
	// ShortOf is the machine's memory if the value warns that there was too little, and otherwise zero.
	ShortOf memory.Limit
}

func load[T any](e *executor, key cachekey.Key) (value T, found bool) {
	if e.Fresh {
		return value, false
	}
	stored, found := resultcache.Get[entry[T]](key)
	canDoBetter := stored.ShortOf != 0 && stored.ShortOf < e.memory && !e.CachedOnly
	return stored.Value, found && !canDoBetter
}

func store[T any](e *executor, key cachekey.Key, value T) {
	stored := entry[T]{Value: value}
	if warnsOfMemory(value) {
		stored.ShortOf = e.memory
	}
	e.cacheErr = cmp.Or(e.cacheErr, resultcache.Put(key, stored))
}

func warnsOfMemory(value any) bool {
	switch value := value.(type) {
	case attempt:
		return warnsOfMemory(value.Result.Certificate) || warnsOfMemory(strings.Join(value.Result.Warnings, " "))
	case *solvers.Certificate:
		return value != nil && warnsOfMemory(value.Warning)
	case string:
		return strings.Contains(value, "memory")
	}
	return false
}

package solvers

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/solvers/internal/localsearch"
	"github.com/welmax/welmax/solvers/internal/replay"
)

// waypoint is a plan with its payoff on the pool.
type waypoint struct {
	plan   plan
	payoff replay.Payoff
}

// shortlist returns plans that may meet the floors, by falling welfare. It
// climbs towards them, give or take some sampling error, under a penalty that
// starts low so that the cheapest adopters are won first.
func (f *floors) shortlist(ctx context.Context, t *terrain, free attempt) ([]plan, error) {
	if t.pool == nil {
		return t.starts, nil
	}
	trials := []struct {
		start  plan
		errors float64
	}{{free.plan, -2}, {free.plan, 1}, {t.starts[evenStart], clearly + 1}, {free.plan, 2 * clearly}}
	task := progress.Start(ctx, "meeting the floors", int64(len(trials)))
	defer task.Finish()
	paths := make([][]waypoint, len(trials))
	err := parallel.For(ctx, f.resources.Workers, len(trials), func(_, k int) error {
		scorer, objective := t.scorer(trials[k].start), f.aim(t.pool, free, trials[k].errors)
		for _, penalty := range []float64{0.1, 0.3, 1, 4, 30, 1000} {
			objective.Penalty = penalty * max(f.Catalog.ExpectedBest(), 1e-9)
			localsearch.Improve(ctx, scorer, t.limits, objective, t.work/2)
			paths[k] = append(paths[k], waypoint{t.plan(scorer.Items), slices.Clone(scorer.Total)})
			if objective.Shortfall(scorer.Total) == 0 {
				break
			}
		}
		task.Add(1)
		return nil
	})
	if err != nil {
		return nil, err
	}

	// Keep the plans that come within error of the floors, or else the closest.
	waypoints, hopeful, safe := slices.Concat(paths...), f.aim(t.pool, free, -3), f.aim(t.pool, free, 3*clearly)
	slices.SortStableFunc(waypoints, func(a, b waypoint) int { return cmp.Compare(b.payoff[0], a.payoff[0]) })
	least := math.Inf(1)
	for _, w := range waypoints {
		least = min(least, hopeful.Shortfall(w.payoff))
	}
	// A plan with less welfare than another must be safer to be worth simulating.
	var plans []plan
	safest := math.Inf(1)
	for _, w := range waypoints {
		if risk := safe.Shortfall(w.payoff); hopeful.Shortfall(w.payoff) == least && risk < safest {
			plans, safest = append(plans, w.plan), risk
		}
	}
	return plans, nil
}

// aim returns targets some standard errors above the floors. Both the pool and
// the simulation that checks a plan have an error.
func (f *floors) aim(pool *replay.Pool, free attempt, errors float64) (objective localsearch.Objective) {
	for k, item := range f.items {
		count, checked := f.least[k]/pool.Unit(), free.Adopters[item]
		checkError := count * checked.StdErr() / max(checked.Mean(), 1)
		objective.Targets = append(objective.Targets, count+errors*math.Sqrt(count+checkError*checkError))
	}
	return objective
}

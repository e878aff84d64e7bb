package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/localsearch"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/replay"
)

// scoredPlan is a plan with its payoff on the pool.
type scoredPlan struct {
	plan   plan.Plan
	payoff replay.Payoff
}

// shortlist returns plans that may meet the floors, by falling welfare. It
// climbs towards them, give or take some sampling error, under a penalty that
// starts low so that the cheapest adopters are won first.
func (f *floors) shortlist(ctx context.Context, sp *space, free simulatedPlan) ([]plan.Plan, error) {
	trials := []struct {
		start   plan.Plan
		stdErrs float64
	}{{free.plan, -2}, {free.plan, 1}, {sp.ruleStarts[evenStart], safetyStdErrs + 1}, {free.plan, 2 * safetyStdErrs}}
	task := progress.Start(ctx, "meeting the floors", int64(len(trials)))
	defer task.Finish()
	// Penalties are multiples of what an average adopter can be worth.
	adopterWorth := max(f.Catalog.ExpectedBest(), 1e-9) * f.Source.Roots.Mass / float64(f.Graph.Nodes())
	paths := make([][]scoredPlan, len(trials))
	err := parallel.For(ctx, f.Source.Workers, len(trials), func(_, k int) error {
		scorer := sp.scorer(trials[k].start)
		objective := f.aim(sp.pool, free, trials[k].stdErrs)
		for _, penalty := range []float64{0.1, 0.3, 1, 4, 30, 1000} {
			objective.Penalty = penalty * adopterWorth
			localsearch.Improve(ctx, scorer, sp.choices, objective, sp.limits.ClimbSteps/2)
			paths[k] = append(paths[k], scoredPlan{sp.planOf(scorer.Items), slices.Clone(scorer.Total)})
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
	scored := slices.Concat(paths...)
	hopeful := f.aim(sp.pool, free, -3)
	safe := f.aim(sp.pool, free, 3*safetyStdErrs)
	slices.SortStableFunc(scored, func(a, b scoredPlan) int { return cmp.Compare(b.payoff.Welfare(), a.payoff.Welfare()) })
	least := math.Inf(1)
	for _, w := range scored {
		least = min(least, hopeful.Shortfall(w.payoff))
	}
	// A plan with less welfare than another must be safer to be worth simulating.
	var plans []plan.Plan
	safest := math.Inf(1)
	for _, w := range scored {
		if risk := safe.Shortfall(w.payoff); hopeful.Shortfall(w.payoff) == least && risk < safest {
			plans = append(plans, w.plan)
			safest = risk
		}
	}
	return plans, nil
}

// aim returns targets some standard errors above the floors. Both the pool and
// the simulation that checks a plan have an error.
func (f *floors) aim(pool *replay.Pool, free simulatedPlan, stdErrs float64) (objective localsearch.Objective) {
	for k, item := range f.items {
		count, checked := f.least[k]/pool.Unit(), free.Adopters[item]
		checkError := count * checked.StdErr() / max(checked.Mean(), 1)
		objective.Floors = append(objective.Floors, localsearch.Floor{
			Position: pool.Position(diffusion.Metric{Quantity: diffusion.ItemAdopters, Item: item}),
			Target:   count + stdErrs*math.Sqrt(count+checkError*checkError),
			Weight:   1,
		})
	}
	return objective
}

package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/localsearch"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/replay"
)

// climbFrom improves two allocations side by side: a start, and one that greedy builds under the
// first objective. Each climbs under every objective in turn, and restarts under the last.
// It returns them best first.
func (sp *fairSpace) climbFrom(ctx context.Context, start plan.Plan, objectives []localsearch.Objective, restartSteps int) ([]*replay.Scorer, error) {
	starts := []plan.Plan{start, sp.Empty()}
	scorers := make([]*replay.Scorer, len(starts))
	last := objectives[len(objectives)-1]
	task := progress.Start(ctx, "improving by group", int64(len(starts)))
	defer task.Finish()
	err := parallel.For(ctx, sp.Source.Workers, len(starts), func(_, k int) error {
		scorers[k] = sp.scorer(starts[k])
		localsearch.Fill(ctx, scorers[k], sp.choices, objectives[0])
		for _, objective := range objectives {
			localsearch.Improve(ctx, scorers[k], sp.choices, objective, sp.limits.ClimbSteps/len(objectives))
		}
		sp.restart(ctx, scorers[k], last, restartSteps/len(starts), k)
		task.Add(1)
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(scorers, func(a, b *replay.Scorer) int { return cmp.Compare(last.Of(b.Total), last.Of(a.Total)) })
	return scorers, nil
}

// restart runs large neighbourhood search. Its number selects the random choices.
func (sp *fairSpace) restart(ctx context.Context, scorer *replay.Scorer, objective localsearch.Objective, steps, number int) {
	localsearch.Restart(ctx, scorer, sp.choices, objective, steps, sp.Stream(rng.Restarts).Sub(uint64(number)))
}

func (sp *fairSpace) plansOf(scorers []*replay.Scorer) (plans []plan.Plan) {
	for _, scorer := range scorers {
		plans = append(plans, sp.planOf(scorer.Items))
	}
	return plans
}

// climbWelfare returns plans of high welfare within the group budgets, best first. The last is
// the start, as a safeguard against a pool that overrates whatever was fitted to it.
func (sp *fairSpace) climbWelfare(ctx context.Context, start plan.Plan) ([]plan.Plan, error) {
	// Welfare has few of the ridges that restarts are for.
	scorers, err := sp.climbFrom(ctx, start, []localsearch.Objective{{}}, sp.restartSteps/4)
	return append(sp.plansOf(scorers), start), err
}

// climbMaximin returns a plan with a high least utility. Guess is about the highest
// that can be reached. The least of several values stands still under most moves, so the
// climb starts on a smooth minimum, and sharpens it step by step.
func (sp *fairSpace) climbMaximin(ctx context.Context, start plan.Plan, guess float64) (plan.Plan, error) {
	scale := cmp.Or(guess, sp.meanUtility(sp.scorer(start).Total), 1)
	var objectives []localsearch.Objective
	for squarings := smoothest; squarings < sharpest; squarings++ {
		objectives = append(objectives, localsearch.Objective{Value: sp.rough.smoothMinimum(scale, squarings)})
	}
	// Which small groups need seeds of their own shows on few samples, and takes many restarts to find.
	scorers, err := sp.rough.climbFrom(ctx, start, objectives, 3*sp.restartSteps/2)
	if err != nil {
		return nil, err
	}
	// The guess may have been far too high, so the last climbs take their scale from what was reached.
	shapes := sp.rough.plansOf(scorers)
	objective := sp.finalObjective(sp.scorer(shapes[0]).Total)
	err = parallel.For(ctx, sp.Source.Workers, len(shapes), func(_, k int) error {
		scorers[k] = sp.scorer(shapes[k])
		localsearch.Improve(ctx, scorers[k], sp.choices, objective, sp.limits.ClimbSteps)
		sp.restart(ctx, scorers[k], objective, sp.restartSteps/2/len(shapes), len(shapes)+k)
		return nil
	})
	if err != nil {
		return nil, err
	}
	best := slices.MaxFunc(scorers, func(a, b *replay.Scorer) int { return cmp.Compare(objective.Of(a.Total), objective.Of(b.Total)) })
	return sp.planOf(best.Items), nil
}

// The sharpest smooth minimum tells apart values that differ by about 0.5%. The pool's own error is no less.
const smoothest, sharpest = 5, 9

// finalObjective returns the goal's objective for allocations near a payoff, without its floors.
func (sp *fairSpace) finalObjective(near replay.Payoff) localsearch.Objective {
	if !sp.Maximin {
		return localsearch.Objective{}
	}
	// A group that no seed can serve leaves the least utility at 0.
	const leastScale = 0.01
	scale := cmp.Or(max(sp.value(near), leastScale*sp.meanUtility(near)), 1)
	return localsearch.Objective{Value: sp.smoothMinimum(scale, sharpest)}
}

func (sp *fairSpace) meanUtility(payoff replay.Payoff) float64 {
	return payoff.Welfare() * sp.pool.Unit() / sp.Source.Roots.Mass
}

// smoothMinimum returns the power mean of the groups' utilities u, shifted by their scale s:
//
//	(mean of (u + s)^−a)^(−1/a) − s,  with a = 2^squarings.
//
// It tends to the least utility as a grows. The shift keeps a group with nothing from hiding all others.
// A little of the mean utility is added, so that seeds which the least group cannot use serve the rest.
func (sp *fairSpace) smoothMinimum(scale float64, squarings int) func(replay.Payoff) float64 {
	const welfareShare, negligible = 1e-3, 1e-30
	var positions []int
	var factors []float64
	for _, measure := range sp.goal.Objective {
		positions = append(positions, sp.pool.Position(measure.Metric))
		factors = append(factors, sp.pool.Unit()/measure.Size)
	}
	exponent := -1 / math.Exp2(float64(squarings))
	return func(payoff replay.Payoff) float64 {
		least := math.Inf(1)
		for k, position := range positions {
			least = min(least, payoff[position]*factors[k])
		}
		// Summed gains may overshoot below zero.
		shift := scale - min(least, 0)
		sum := 0.0
		for k, position := range positions {
			term := (least + shift) / (payoff[position]*factors[k] + shift)
			for s := 0; s < squarings && term > negligible; s++ {
				term *= term
			}
			sum += term
		}
		return (least+shift)*math.Pow(sum/float64(len(positions)), exponent) - shift + welfareShare*sp.meanUtility(payoff)
	}
}

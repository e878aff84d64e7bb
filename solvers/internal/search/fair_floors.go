package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/groupbound"
	"github.com/welmax/welmax/solvers/internal/localsearch"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/replay"
)

// fairStdErrs is the number of standard errors by which floors are best cleared. Many may
// bind at once, and the final check in other worlds should find each of them met.
const fairStdErrs = 4

// trial is a plan with what simulation says of it.
type trial struct {
	plan   plan.Plan
	sample groupbound.Sample
}

// shortfall adds up the missing shares of the floors, after taking some standard errors off each estimate.
func shortfall(floors []groupbound.Floor, sample groupbound.Sample, stdErrs float64) (missing float64) {
	const rounding = 1e-10
	for _, floor := range floors {
		if floor.Least > 0 {
			sum := sample[floor.Measure].Moments()
			missing += max(0, 1-(sum.Mean()-stdErrs*sum.StdErr())/floor.Least-rounding)
		}
	}
	return missing
}

// better prefers floors met, and then the objective. Meeting them clearly is worth a little of it.
func (f *fairSearch) better(a, b trial) bool {
	if missing, other := shortfall(f.goal.Floors, a.sample, 0), shortfall(f.goal.Floors, b.sample, 0); missing != other {
		return missing < other
	}
	worth := func(t trial) float64 {
		const premium = 1.02
		if f.clears(t) {
			return premium * f.goal.Value(t.sample.Mean)
		}
		return f.goal.Value(t.sample.Mean)
	}
	return cmp.Or(cmp.Compare(worth(a), worth(b)), cmp.Compare(a.sample.Mean(groupbound.Welfare), b.sample.Mean(groupbound.Welfare))) > 0
}

func (f *fairSearch) clears(t trial) bool {
	return shortfall(f.goal.Floors, t.sample, fairStdErrs) == 0
}

// contest simulates plans in the same worlds, each once, and remembers the best.
type contest struct {
	*fairSearch
	trials []trial
	best   trial
}

func (c *contest) enter(ctx context.Context, p plan.Plan) (trial, error) {
	for _, t := range c.trials {
		if slices.Equal(c.Seeds(t.plan), c.Seeds(p)) {
			return t, nil
		}
	}
	sample, err := c.simulate(ctx, p, rng.Floors)
	if err != nil {
		return trial{}, err
	}
	t := trial{p, sample}
	c.trials = append(c.trials, t)
	if c.best.plan == nil || c.better(t, c.best) {
		c.best = t
	}
	return t, nil
}

// choose returns the best plan for the goal, given finalists that were made without regard to its floors.
func (f *fairSearch) choose(ctx context.Context, sp *fairSpace, finalists []plan.Plan) (plan.Plan, error) {
	if len(finalists) == 1 && len(f.goal.Floors) == 0 {
		return finalists[0], nil
	}
	c := &contest{fairSearch: f}
	for _, p := range finalists {
		if _, err := c.enter(ctx, p); err != nil {
			return nil, err
		}
	}
	if f.clears(c.trials[0]) {
		return c.best.plan, nil
	}
	err := c.meetFloors(ctx, sp, finalists[0])
	return c.best.plan, err
}

// meetFloors enters plans that may meet the floors. The pool is a little off for every measure, so
// it first aims just below the floors, and then corrects its aim by what simulation shows.
func (c *contest) meetFloors(ctx context.Context, sp *fairSpace, start plan.Plan) error {
	const optimism, corrections = 0.995, 4
	var aims []float64
	for _, floor := range c.goal.Floors {
		aims = append(aims, optimism*floor.Least)
	}
	base := sp.scorer(start).Total
	// The penalty starts low, so that the cheapest adopters are won first.
	scorers, err := sp.climbFrom(ctx, start, sp.penalised(base, aims, 0.01, 0.04, 0.15, 0.6, 3, strictPenalty), sp.restartSteps/2)
	if err != nil {
		return err
	}
	scorer := scorers[0]
	for round := 0; ; round++ {
		t, err := c.enter(ctx, sp.planOf(scorer.Items))
		if err != nil || c.clears(t) || round == corrections {
			return err
		}
		// Where the last correction fell short, the next goes further.
		aims = sp.correctedAims(scorer.Total, t.sample, fairStdErrs+1+float64(round))
		objectives := sp.penalised(base, aims, 0.6, strictPenalty)
		for _, objective := range objectives {
			localsearch.Improve(ctx, scorer, sp.choices, objective, sp.limits.ClimbSteps/corrections)
		}
		sp.restart(ctx, scorer, objectives[len(objectives)-1], sp.restartSteps/2/corrections, len(scorers)+round)
	}
}

// strictPenalty makes missing a floor by 0.1% cost the whole objective.
const strictPenalty = 1000

// penalised returns the goal's objective under each of some penalties for missing the aims,
// which go with its floors. Missing a whole aim costs the penalty times the objective at a base payoff.
func (sp *fairSpace) penalised(base replay.Payoff, aims []float64, penalties ...float64) (objectives []localsearch.Objective) {
	objective := sp.finalObjective(base)
	worth := cmp.Or(objective.Of(base), 1)
	for k, floor := range sp.goal.Floors {
		if target := aims[k] * floor.Size / sp.pool.Unit(); target > 0 {
			objective.Floors = append(objective.Floors, localsearch.Floor{Position: sp.pool.Position(floor.Metric), Target: target, Weight: 1 / target})
		}
	}
	for _, penalty := range penalties {
		objective.Penalty = penalty * worth
		objectives = append(objectives, objective)
	}
	return objectives
}

// correctedAims returns what the pool must show for simulation to clear each floor by some
// standard errors, if the two go on to differ as they do for one allocation.
func (sp *fairSpace) correctedAims(payoff replay.Payoff, sample groupbound.Sample, stdErrs float64) (aims []float64) {
	const rounding = 1 - 1e-9
	for _, floor := range sp.goal.Floors {
		simulated := sample[floor.Measure].Moments()
		aim := floor.Least
		if aim > 0 {
			aim += stdErrs * simulated.StdErr()
		}
		if floor.Quantity == diffusion.AnyAdopters {
			aim = min(aim, 1)
		}
		if pooled := sp.onPool(payoff, floor.Measure); pooled > 0 && simulated.Mean() > 0 {
			aim *= pooled / simulated.Mean()
		}
		aims = append(aims, rounding*aim)
	}
	return aims
}

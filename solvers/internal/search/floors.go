package search

import (
	"context"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/plan"
)

// floors are the least expected adopters of some items.
type floors struct {
	*job.Job
	items   []int
	least   []float64
	checker *diffusion.Simulator
	work    job.Work
}

// FloorCheck says how a plan fares against the floors, in worlds that had no part in choosing it.
type FloorCheck struct {
	// Adopters go with the problem's floors.
	Adopters []diffusion.Estimate
	// Met reports whether their means reach the floors, and Clearly whether by two standard errors.
	Met, Clearly bool
	// Cost is the welfare given up against the best plan without floors.
	Cost diffusion.Estimate
}

// simulatedPlan is a plan with what simulation says of it.
type simulatedPlan struct {
	plan plan.Plan
	diffusion.Summary
}

func (f *floors) simulate(ctx context.Context, p plan.Plan) (simulatedPlan, error) {
	summary, err := f.checker.Summarise(ctx, f.Seeds(p), f.Simulations)
	f.work.Simulations += f.Simulations
	return simulatedPlan{p, summary}, err
}

// shortfall adds up the adopters that are missing, after taking some standard
// errors off each estimate.
func (f *floors) shortfall(a simulatedPlan, stdErrs float64) (missing float64) {
	for k, item := range f.items {
		missing += max(0, f.least[k]-a.Adopters[item].Mean()+stdErrs*a.Adopters[item].StdErr())
	}
	return missing
}

// safetyStdErrs is the number of standard errors by which a floor is best cleared, so
// that other simulations find it met as well.
const safetyStdErrs = 2

// better prefers floors met, and then welfare. Meeting them clearly is worth a
// little welfare, but near the most that an item can reach it would cost much.
func (f *floors) better(a, b simulatedPlan) bool {
	if missing, other := f.shortfall(a, 0), f.shortfall(b, 0); missing != other {
		return missing < other
	}
	worth := func(a simulatedPlan) float64 {
		const premium = 1.01
		if f.shortfall(a, safetyStdErrs) == 0 {
			return premium * a.Welfare.Mean()
		}
		return a.Welfare.Mean()
	}
	return worth(a) > worth(b)
}

// keepFloors returns the best plan found that meets the floors, or else the closest,
// given the best plan without them.
func keepFloors(ctx context.Context, sp *space, free plan.Plan) (plan.Plan, *FloorCheck, job.Work, error) {
	f := &floors{Job: sp.Job, items: sp.Floors.Items, least: sp.Floors.Adopters, checker: sp.NewSimulator(rng.Floors)}
	best, err := f.simulate(ctx, free)
	var plans []plan.Plan
	if err == nil && f.shortfall(best, safetyStdErrs) > 0 {
		plans, err = f.shortlist(ctx, sp, best)
	}
	// The plans fall in welfare, so none after a clear success can be better.
	for i := 0; i < len(plans) && err == nil && f.shortfall(best, safetyStdErrs) > 0; i++ {
		var next simulatedPlan
		next, err = f.simulate(ctx, plans[i])
		if err == nil && f.better(next, best) {
			best = next
		}
	}
	if err != nil {
		return nil, nil, f.work, err
	}
	check, err := f.check(ctx, best.plan, free)
	return best.plan, check, f.work, err
}

// check simulates a plan in fresh worlds, since those that chose it overrate it (the winner's curse).
func (f *floors) check(ctx context.Context, chosen, free plan.Plan) (*FloorCheck, error) {
	f.checker = f.NewSimulator(rng.FloorReport)
	kept, err := f.simulate(ctx, chosen)
	if err != nil {
		return nil, err
	}
	check := &FloorCheck{Met: f.shortfall(kept, 0) == 0, Clearly: f.shortfall(kept, safetyStdErrs) == 0}
	for _, item := range f.items {
		check.Adopters = append(check.Adopters, kept.Adopters[item])
	}
	compared, err := f.checker.Compare(ctx, [][]diffusion.Offer{f.Seeds(free), f.Seeds(chosen)}, diffusion.Plan{Simulations: f.Simulations})
	if err != nil {
		return nil, err
	}
	f.work.Simulations += len(compared.Welfare) * f.Simulations
	check.Cost = compared.Lead[1]
	return check, nil
}

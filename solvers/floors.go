package solvers

import (
	"context"
	"fmt"
	"strings"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/uic"
)

// floors are the least expected adopters of some items.
type floors struct {
	*instance
	items   []int
	least   []float64
	checker *diffusion.Simulator
}

func (in *instance) newFloors() *floors {
	return &floors{instance: in, items: in.Floors.Items, least: in.Floors.Adopters, checker: in.newSimulator(rng.Floors)}
}

// simulatedPlan is a plan with what simulation says of it.
type simulatedPlan struct {
	plan plan
	diffusion.Summary
}

func (f *floors) simulate(ctx context.Context, p plan) (simulatedPlan, error) {
	summary, err := f.checker.Summarise(ctx, f.seeds(p), f.settings.Simulations)
	f.result.Simulations += f.settings.Simulations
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

// keep returns the best plan found that meets the floors, or else the closest,
// given the best without them. It reports on them in the result.
func (f *floors) keep(ctx context.Context, space *searchSpace, free plan) (plan, error) {
	best, err := f.simulate(ctx, free)
	var plans []plan
	if err == nil && f.shortfall(best, safetyStdErrs) > 0 {
		plans, err = f.shortlist(ctx, space, best)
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
		return nil, err
	}
	return best.plan, f.report(ctx, best.plan, free)
}

// report judges a plan in fresh worlds, since those that chose it flatter it.
func (f *floors) report(ctx context.Context, chosen, free plan) error {
	f.checker = f.newSimulator(rng.FloorReport)
	kept, err := f.simulate(ctx, chosen)
	if err != nil {
		return err
	}
	report := &FloorReport{Met: f.shortfall(kept, 0) == 0, Floors: map[string]float64{}, Adopters: map[string]uic.Estimate{}}
	var missed []string
	for k, item := range f.items {
		name := f.name(item)
		adopters := uic.Estimate{Mean: kept.Adopters[item].Mean(), StdErr: kept.Adopters[item].StdErr()}
		report.Floors[name] = f.least[k]
		report.Adopters[name] = adopters
		if adopters.Mean < f.least[k] {
			missed = append(missed, fmt.Sprintf("%q has %v adopters of %g", name, adopters, f.least[k]))
		}
	}
	if !report.Met {
		f.warn("no allocation that meets the floors was found: in the closest, %s; lower the floors or raise the budgets", strings.Join(missed, " and "))
	} else if f.shortfall(kept, safetyStdErrs) > 0 {
		f.warn("the floors are met only within sampling error; raise the simulations or the budgets to be sure")
	}
	payoffs, err := f.checker.NewEvaluator(diffusion.Metrics{}).Score(ctx, f.settings.Simulations, f.seeds(free), f.seeds(kept.plan))
	if err != nil {
		return err
	}
	f.result.Simulations += len(payoffs) * f.settings.Simulations
	cost := payoffs[0].Welfare.Minus(payoffs[1].Welfare).Moments()
	report.Cost = uic.Estimate{Mean: cost.Mean(), StdErr: cost.StdErr()}
	f.result.Floors = report
	return nil
}

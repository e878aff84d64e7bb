package solvers

import (
	"context"
	"fmt"
	"strings"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/race"
	"github.com/welmax/welmax/uic"
)

// floors are the least expected adopters of some items.
type floors struct {
	*instance
	items []int
	least []float64
	judge *diffusion.Simulator
}

func (in *instance) newFloors() *floors {
	return &floors{instance: in, items: in.Floors.Items, least: in.Floors.Adopters, judge: in.newSimulator(rng.Floors)}
}

// attempt is a plan with what simulation says of it.
type attempt struct {
	plan plan
	diffusion.Summary
}

func (f *floors) simulate(ctx context.Context, p plan) (attempt, error) {
	summary, err := f.judge.Summarise(ctx, f.seeds(p), f.settings.Simulations)
	f.result.Simulations += f.settings.Simulations
	return attempt{p, summary}, err
}

// shortfall adds up the adopters that are missing, after taking some standard
// errors off each estimate.
func (f *floors) shortfall(a attempt, errors float64) (missing float64) {
	for k, item := range f.items {
		missing += max(0, f.least[k]-a.Adopters[item].Mean()+errors*a.Adopters[item].StdErr())
	}
	return missing
}

// clearly is the number of standard errors by which a floor is best cleared, so
// that other simulations find it met as well.
const clearly = 2

// better prefers floors met, and then welfare. Meeting them clearly is worth a
// little welfare, but near the most that an item can reach it would cost much.
func (f *floors) better(a, b attempt) bool {
	if missing, other := f.shortfall(a, 0), f.shortfall(b, 0); missing != other {
		return missing < other
	}
	worth := func(a attempt) float64 {
		const premium = 1.01
		if f.shortfall(a, clearly) == 0 {
			return premium * a.Welfare.Mean()
		}
		return a.Welfare.Mean()
	}
	return worth(a) > worth(b)
}

// keep returns the best plan found that meets the floors, or else the closest,
// given the best without them. It reports on them in the result.
func (f *floors) keep(ctx context.Context, t *terrain, free plan) (plan, error) {
	best, err := f.simulate(ctx, free)
	var plans []plan
	if err == nil && f.shortfall(best, clearly) > 0 {
		plans, err = f.shortlist(ctx, t, best)
	}
	// The plans fall in welfare, so none after a clear success can be better.
	for i := 0; i < len(plans) && err == nil && f.shortfall(best, clearly) > 0; i++ {
		var next attempt
		if next, err = f.simulate(ctx, plans[i]); err == nil && f.better(next, best) {
			best = next
		}
	}
	if err != nil {
		return nil, err
	}
	return best.plan, f.report(ctx, best, free)
}

func (f *floors) report(ctx context.Context, kept attempt, free plan) error {
	report := &FloorReport{Met: f.shortfall(kept, 0) == 0, Floors: map[string]float64{}, Adopters: map[string]uic.Estimate{}}
	var missed []string
	for k, item := range f.items {
		name, adopters := f.name(item), uic.Estimate{Mean: kept.Adopters[item].Mean(), StdErr: kept.Adopters[item].StdErr()}
		if report.Floors[name], report.Adopters[name] = f.least[k], adopters; adopters.Mean < f.least[k] {
			missed = append(missed, fmt.Sprintf("%q has %v adopters of %g", name, adopters, f.least[k]))
		}
	}
	if !report.Met {
		f.warn("no allocation that meets the floors was found: in the closest, %s; lower the floors or raise the budgets", strings.Join(missed, " and "))
	} else if f.shortfall(kept, clearly) > 0 {
		f.warn("the floors are met only within sampling error; raise the simulations or the budgets to be sure")
	}
	var welfares [2][]float64
	for k, p := range []plan{free, kept.plan} {
		welfares[k] = make([]float64, f.settings.Simulations)
		if err := f.judge.Welfares(ctx, f.seeds(p), 0, welfares[k]); err != nil {
			return err
		}
		f.result.Simulations += f.settings.Simulations
	}
	cost := race.Difference(welfares[0], welfares[1])
	report.Cost, f.result.Floors = uic.Estimate{Mean: cost.Mean(), StdErr: cost.StdErr()}, report
	return nil
}

package solvers

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/diffusion"
	"github.com/welmax/welmax/internal/parallel"
	"github.com/welmax/welmax/internal/progress"
	"github.com/welmax/welmax/solvers/internal/climb"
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

func (in *instance) newFloors(named map[string]float64) (*floors, error) {
	for _, name := range slices.Sorted(maps.Keys(named)) {
		if _, err := in.Catalog.Index(name); err != nil && name != everyItem {
			return nil, fmt.Errorf("floors: %w", err)
		}
		if floor := named[name]; !(floor >= 0) || math.IsInf(floor, 1) {
			return nil, fmt.Errorf("the floor of %q is %v; give a number of adopters, 0 or more", name, floor)
		}
	}
	f := &floors{instance: in, judge: in.newSimulator("floors")}
	for item := range in.Catalog.Len() {
		floor, set := named[in.name(item)]
		if !set {
			floor, set = named[everyItem]
		}
		if set {
			f.items, f.least = append(f.items, item), append(f.least, floor)
		}
	}
	return f, nil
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

// better prefers floors met, then floors met clearly, then welfare.
func (f *floors) better(a, b attempt) bool {
	if missing, other := f.shortfall(a, 0), f.shortfall(b, 0); missing != other {
		return missing < other
	}
	if clear, other := f.shortfall(a, clearly) == 0, f.shortfall(b, clearly) == 0; clear != other {
		return clear
	}
	return a.Welfare.Mean() > b.Welfare.Mean()
}

// keep returns the best plan found that meets the floors, or else the closest,
// given the best without them. It reports on them in the result.
func (f *floors) keep(ctx context.Context, t *terrain, free plan) (plan, error) {
	best, err := f.simulate(ctx, free)
	if err != nil {
		return nil, err
	}
	if f.shortfall(best, clearly) > 0 {
		plans, err := f.climbs(ctx, t, best)
		for i := 0; i < len(plans) && err == nil; i++ {
			var next attempt
			if next, err = f.simulate(ctx, plans[i]); err == nil && f.better(next, best) {
				best = next
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return best.plan, f.report(ctx, best, free)
}

// climbs aims at the floors, give or take some sampling error, under a penalty
// that starts low so that the cheapest adopters are won first.
func (f *floors) climbs(ctx context.Context, t *terrain, free attempt) ([]plan, error) {
	if t.pool == nil {
		return t.starts, nil
	}
	type trial struct {
		start  plan
		errors float64
	}
	even := t.starts[evenStart]
	trials := []trial{{free.plan, -2}, {free.plan, clearly + 1}, {even, clearly + 1}, {free.plan, 3 * clearly}}
	task := progress.Start(ctx, "meeting the floors", int64(len(trials)))
	defer task.Finish()
	plans := make([]plan, len(trials))
	err := parallel.For(ctx, f.resources.Workers, len(trials), func(_, k int) error {
		var objective climb.Objective
		for i, item := range f.items {
			// A floor is a count of samples here. The simulation that checks it errs too.
			count, checked := f.least[i]/t.pool.Unit(), free.Adopters[item]
			checkError := count * checked.StdErr() / max(checked.Mean(), 1)
			objective.Targets = append(objective.Targets, count+trials[k].errors*math.Sqrt(count+checkError*checkError))
		}
		scorer := t.scorer(trials[k].start)
		for _, penalty := range []float64{0.1, 0.3, 1, 4, 1000} {
			objective.Penalty = penalty * max(f.Catalog.ExpectedBest(), 1e-9)
			climb.Improve(ctx, scorer, t.limits, objective, t.work/2)
		}
		plans[k] = t.plan(scorer.Items)
		task.Add(1)
		return nil
	})
	return plans, err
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

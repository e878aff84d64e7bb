package solvers

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/uic"
)

// valueSeeds measures the welfare lost without each seed, and ranks the seeds by that for their cost.
func (x *explainer) valueSeeds(ctx context.Context) error {
	simulator, err := x.newSimulator(ctx, x.problem.Model, rng.SeedValues, x.Simulations)
	if err != nil {
		return err
	}
	if x.hazards, err = simulator.FindHazards(ctx, x.whole); err != nil {
		return err
	}
	slices.SortStableFunc(x.seeds, func(a, b explainedSeed) int {
		return cmp.Or(cmp.Compare(b.Cost, a.Cost), cmp.Compare(b.neighbours, a.neighbours))
	})
	dropped := offersOf(x.seeds)
	count := len(dropped)
	// At worst, each seed's loss costs a whole diffusion.
	mostWork := float64(count) * workPerDiffusion(x.Outcome, count)
	allowed := x.settings.Effort * adoptionsPerEffort / float64(x.Simulations)
	if mostWork > allowed {
		count = simulator.AffordableLosses(ctx, x.whole, dropped, allowed)
	}
	whole, losses, err := simulator.Losses(ctx, x.Simulations, x.whole, dropped[:count])
	if err != nil {
		return err
	}
	estimator := simulator.NewEstimator(x.Simulations)
	for s, loss := range losses {
		x.seeds[s].Loss = new(estimateOf(estimator.Anchored(loss, x.anchor(whole), x.hazards)))
	}
	value := func(seed explainedSeed) float64 { return seed.Loss.Mean / seed.Cost }
	if count < len(x.seeds) {
		value = func(seed explainedSeed) float64 { return seed.neighbours / seed.Cost }
		x.Warnings = append(x.Warnings, fmt.Sprintf("the welfare lost was measured for %d of the %d seeds, the dearest first, "+
			"so seeds are ranked by degree for cost; for all, raise the effort (--effort) to %v",
			count, len(x.seeds), max(math.Ceil(mostWork*diffusion.MinSimulations/adoptionsPerEffort), math.Floor(x.settings.Effort)+1)))
	}
	slices.SortStableFunc(x.seeds, func(a, b explainedSeed) int { return cmp.Compare(value(b), value(a)) })
	x.Seeds = make(SeedValues, len(x.seeds))
	for s, seed := range x.seeds {
		x.Seeds[s] = seed.SeedValue
	}
	return nil
}

func offersOf(seeds []explainedSeed) []diffusion.Offer {
	offers := make([]diffusion.Offer, len(seeds))
	for s, seed := range seeds {
		offers[s] = seed.offer
	}
	return offers
}

// curveWorlds are the worlds that score the curve and the baseline. They are not those that
// ranked the seeds, in which the first seeds would look better than they are.
type curveWorlds struct {
	simulator *diffusion.Simulator
	estimator *diffusion.Estimator
	anchor    diffusion.Anchor
	hazards   *diffusion.Hazards
	// fixed is the welfare of the fixed seeds alone.
	fixed diffusion.Series
}

// estimate takes a series that involves the whole allocation, or another one with the given hazards.
func (c *curveWorlds) estimate(series diffusion.Series, other *diffusion.Hazards) uic.Estimate {
	return estimateOf(c.estimator.Anchored(series, c.anchor, c.hazards, other))
}

// traceCurve simulates no new seeds, and then evenly spaced prefixes of the ranking.
func (x *explainer) traceCurve(ctx context.Context) (*curveWorlds, error) {
	simulator, err := x.newSimulator(ctx, x.problem.Model, rng.SpendCurve, x.Simulations)
	if err != nil {
		return nil, err
	}
	points := min(len(x.seeds), maxCurvePoints)
	// The batches between the points are removed from the last to the first.
	batches := make([][]diffusion.Offer, points)
	for p := range points {
		from, to := parallel.Span(len(x.seeds), points, p)
		batches[points-1-p] = offersOf(x.seeds[from:to])
	}
	whole, gains, err := simulator.Removals(ctx, x.Simulations, x.whole, batches)
	if err != nil {
		return nil, err
	}
	slices.Reverse(gains)
	welfares := make([]diffusion.Series, points+1)
	welfares[points] = whole
	for p := points - 1; p >= 0; p-- {
		welfares[p] = welfares[p+1].Minus(gains[p])
	}
	// The fewest seeds have the narrowest bottlenecks.
	narrowest := x.problem.Fixed
	if len(narrowest) == 0 && points > 0 {
		narrowest = diffusion.Merge(batches[points-1])
	}
	hazards, err := simulator.FindHazards(ctx, narrowest)
	if err != nil {
		return nil, err
	}
	c := &curveWorlds{simulator, simulator.NewEstimator(x.Simulations), x.anchor(whole), x.hazards, welfares[0]}
	x.Curve = SpendCurve{{}}
	x.Added = x.Outcome.Welfare
	if len(x.problem.Fixed) > 0 {
		x.Curve[0].Welfare = c.estimate(c.fixed, hazards)
		x.Added = uic.Estimate{}
	}
	if len(x.problem.Fixed) > 0 && points > 0 {
		x.Added = c.estimate(whole.Minus(c.fixed), hazards)
	}
	for p := range points {
		from, to := parallel.Span(len(x.seeds), points, p)
		cost := 0.0
		for _, seed := range x.seeds[from:to] {
			cost += seed.Cost
		}
		gain := c.estimate(gains[p], hazards)
		x.Curve = append(x.Curve, SpendPoint{
			Seeds:   to,
			Spent:   x.Curve[p].Spent + cost,
			Welfare: c.estimate(welfares[p+1], hazards),
			Return:  uic.Estimate{Mean: gain.Mean / cost, StdErr: gain.StdErr / cost},
		})
	}
	x.Curve[points].Welfare = x.Outcome.Welfare
	return c, nil
}

package solvers

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/uic"
)

const (
	// adoptionsPerEffort measures work in adoptions, not in time, so that every machine gives the same bits.
	adoptionsPerEffort = 2e8
	// Below minPairedWorlds a standard error means little. Above maxPairedWorlds,
	// at an effort of 1, it is finer than a reader needs.
	minPairedWorlds, maxPairedWorlds = 32, 10_000
	// A curve shows its bend from minCurvePoints on, and is smooth by maxCurvePoints.
	minCurvePoints, maxCurvePoints = 4, 20
	// otherAllocations are the whole one, that without new seeds, and the baseline.
	otherAllocations = 3
)

// comparisonPlan shares out the effort of an explanation.
type comparisonPlan struct {
	// losses counts the seeds that are dropped in turn, and points those of the curve beyond its start.
	worlds, losses, points int
}

func (p comparisonPlan) allocations() int { return p.losses + p.points + otherAllocations }

// planComparisons gives up worlds first, and then the losses of some seeds.
func planComparisons(outcome *uic.Outcome, seeds int, effort float64) comparisonPlan {
	diffusions := effort * adoptionsPerEffort / workPerDiffusion(outcome, seeds)
	plan := comparisonPlan{losses: seeds, points: min(seeds, maxCurvePoints)}
	worlds := min(diffusions/float64(plan.allocations()), effort*maxPairedWorlds)
	plan.worlds = int(min(max(worlds, minPairedWorlds), float64(outcome.Simulations)))
	if affordable := diffusions / float64(plan.worlds); affordable < float64(plan.allocations()) {
		left := int(affordable) - otherAllocations
		plan.points = min(plan.points, max(left, minCurvePoints))
		plan.losses = max(0, left-plan.points)
	}
	return plan
}

// effortForAll is an effort at which every seed's loss is measured.
func effortForAll(outcome *uic.Outcome, seeds int) float64 {
	diffusions := float64(minPairedWorlds * (seeds + maxCurvePoints + otherAllocations))
	return math.Ceil(diffusions * workPerDiffusion(outcome, seeds) / adoptionsPerEffort)
}

func workPerDiffusion(outcome *uic.Outcome, seeds int) float64 {
	work := float64(1 + seeds)
	for _, item := range outcome.Items {
		work += outcome.Adopters[item].Mean
	}
	return work
}

// run returns the welfare of the seeds in each of the worlds that the comparisons share.
func (e *explainer) run(ctx context.Context, seeds []diffusion.Offer) (diffusion.Series, error) {
	payoff := &diffusion.Payoff{Seeds: seeds}
	err := e.evaluator.Extend(ctx, e.Simulations, payoff)
	e.task.Add(int64(e.Simulations))
	return payoff.Welfare, err
}

// estimate returns the expectation of x from its values in the n paired worlds.
// The whole welfare y is known from N ≥ n worlds, so it takes the ratio estimator
// of double sampling (Cochran, Sampling Techniques, 12.9): r = x̄/ȳ times that
// welfare, with variance var(x)/N + var(x − ry)(1/n − 1/N). Every figure then
// agrees with the outcome's, and noise that scales a whole world cancels.
func (e *explainer) estimate(values diffusion.Series) uic.Estimate {
	var x, y, residual stats.Sum
	for k, value := range values {
		x.Add(value)
		y.Add(e.whole[k])
	}
	if y.Mean() == 0 {
		return uic.Estimate{Mean: x.Mean(), StdErr: x.StdErr()}
	}
	ratio := x.Mean() / y.Mean()
	for k, value := range values {
		residual.Add(value - ratio*e.whole[k])
	}
	share := float64(len(values)) / float64(e.Outcome.Simulations)
	return uic.Estimate{
		Mean:   ratio * e.Outcome.Welfare.Mean,
		StdErr: math.Hypot(x.StdErr()*math.Sqrt(share), residual.StdErr()*math.Sqrt(1-share)),
	}
}

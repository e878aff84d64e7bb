package solvers

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/progress"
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

// pairedWorlds simulates allocations in the first of the worlds that scored the whole one.
type pairedWorlds struct {
	simulator *diffusion.Simulator
	outcome   *uic.Outcome
	task      *progress.Task
	// whole is the welfare of the whole allocation in each world.
	whole []float64
}

func (p *pairedWorlds) start(ctx context.Context, whole []diffusion.Offer, worlds int) (err error) {
	p.whole = make([]float64, worlds)
	p.whole, err = p.run(ctx, whole)
	return err
}

// run returns the welfare of the seeds in each world.
func (p *pairedWorlds) run(ctx context.Context, seeds []diffusion.Offer) ([]float64, error) {
	welfares := make([]float64, len(p.whole))
	err := p.simulator.Welfares(ctx, seeds, 0, welfares)
	p.task.Add(int64(len(welfares)))
	return welfares, err
}

// estimate returns the expectation of x from its values in the n paired worlds.
// The whole welfare y is known from N ≥ n worlds, so it takes the ratio estimator
// of double sampling (Cochran, Sampling Techniques, 12.9): r = x̄/ȳ times that
// welfare, with variance var(x)/N + var(x − ry)(1/n − 1/N). Every figure then
// agrees with the outcome's, and noise that scales a whole world cancels.
func (p *pairedWorlds) estimate(values []float64) uic.Estimate {
	var x, y, residual stats.Sum
	for k, value := range values {
		x.Add(value)
		y.Add(p.whole[k])
	}
	if y.Mean() == 0 {
		return uic.Estimate{Mean: x.Mean(), StdErr: x.StdErr()}
	}
	ratio := x.Mean() / y.Mean()
	for k, value := range values {
		residual.Add(value - ratio*p.whole[k])
	}
	share := float64(len(values)) / float64(p.outcome.Simulations)
	return uic.Estimate{
		Mean:   ratio * p.outcome.Welfare.Mean,
		StdErr: math.Hypot(x.StdErr()*math.Sqrt(share), residual.StdErr()*math.Sqrt(1-share)),
	}
}

func difference(a, b []float64) []float64 {
	differences := make([]float64, len(a))
	for k := range a {
		differences[k] = a[k] - b[k]
	}
	return differences
}

package bound

import (
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
)

// maxCover is the largest bundle whose size the bound takes into account.
const maxCover = 6

// coverWeights holds the c_m of step 5, by m. A root that N seeds reach is granted Σ_m c_m · min(N, m).
type coverWeights [maxCover + 1]float64

// withMultiCover tightens the layers by what bundles cost: one of m items needs m
// seeds to reach the same root, and those are then missing elsewhere. Any weights
// give a true bound, so it lowers them one at a time. It needs a problem without
// fixed seeds or cost budgets.
func (l *layers) withMultiCover(world itemset.World) float64 {
	const firstStep, halvings = 1.0 / 16, 6
	var weights coverWeights
	least := l.granting(weights, world)
	if !slices.ContainsFunc(world, func(option itemset.Option) bool { return option.Set.Size() > 1 }) {
		return least
	}
	step := firstStep * world[0].Utility
	for halved := 0; halved < halvings; {
		before := least
		for m := 2; m <= maxCover; m++ {
			for _, change := range []float64{step, -step} {
				next := weights
				next[m] = max(next[m]+change, 0)
				if bound := l.granting(next, world); bound < least {
					weights, least = next, bound
				}
			}
		}
		if least == before {
			step /= 2
			halved++
		}
	}
	return least
}

// granting bounds the mean of what the weights grant, and adds the layers of what is left of each option.
func (l *layers) granting(weights coverWeights, world itemset.World) (mean float64) {
	left := slices.Clone(world)
	for m := 2; m <= maxCover; m++ {
		seeds := (l.all.seeds + m - 1) / m
		mean += weights[m] * float64(m) * l.alone.share(allowance{seeds: seeds, sum: math.Inf(1)})
		for k, option := range left {
			left[k].Utility = max(option.Utility-weights[m]*float64(min(option.Set.Size(), m)), 0)
		}
	}
	left.Sort()
	return mean + l.mean(left, math.Inf(1))
}

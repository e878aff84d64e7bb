package prima

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// dominantSamples is what a ranking gets when its first node meets the goal alone.
func dominantSamples(epsilon float64) float64 {
	return fewestSamples * square(0.1/epsilon)
}

// sentinelDominates tests on an empty collection whether the sentinel alone
// reaches 1 − 1/e − Epsilon of what the best k nodes do, so that every ranking
// which starts with it meets the goal. It errs with probability n^−Ell at most.
//
// Neither the sentinel nor the best nodes depend on the samples, so two Chernoff
// bounds do, where size needs one for every set of k nodes. That matters in a
// giant component, whose samples are costly even when cut short.
func sentinelDominates(ctx context.Context, samples *rrset.Collection, k int, goal Goal) (bool, error) {
	if err := samples.Grow(ctx, dominantSamples(goal.Epsilon)/4); err != nil {
		return false, err
	}
	ranking, err := samples.Greedy(ctx, samples.NewCover(), 2)
	if err != nil {
		return false, err
	}
	alone, next := float64(ranking.Total(1)), float64(ranking.Total(2)-ranking.Total(1))
	a := goal.Ell*math.Log(float64(samples.Nodes())) + math.Ln2
	lower := square(math.Sqrt(alone+2*a/9)-math.Sqrt(a/2)) - a/18
	upper := stats.Ceiling(alone+float64(k)*next, a)
	return alone > a && lower >= (Greedy-goal.Epsilon)*upper, nil
}

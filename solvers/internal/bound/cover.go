package bound

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
)

// coverCurve is Cover: for every allowance, a bound on the share of the sets that its seeds cover.
type coverCurve []tangent

// tangent holds the best prices for one allowance, which bound every other too.
// All its amounts are shares of the sets.
type tangent struct {
	allowance
	// bound is B(λ) at that allowance, and surplus the part of it that is the same for any.
	bound, surplus float64
	// bySeeds[k] is the revenue of the best k nodes, and perSeed that of each further one.
	bySeeds []float64
	perSeed float64
	// byCost[k] is the revenue of the k nodes that are best for their cost, which add
	// up to costs[k]. Each further unit of cost gains perCost.
	byCost, costs []float64
	perCost       float64
}

func newCoverCurve(ctx context.Context, sets *groupedSets, anchors []allowance, fixedAreFree bool) (coverCurve, error) {
	free := func(fixed itemset.Set) itemset.Set {
		if fixedAreFree && fixed != 0 {
			return itemset.Only(0)
		}
		return 0
	}
	limits := seedLimits{budgets: []int{0}, sums: []float64{0}, shared: math.Inf(1)}
	dual := newLagrangian(sets, coverageValues(), limits, free)
	var curve coverCurve
	var sums []float64
	for k, anchor := range anchors {
		dual.limits.budgets[0], dual.limits.sums[0] = anchor.seeds, anchor.sum
		step := warmStep
		if k == 0 {
			step = coldStep
		}
		t := tangent{allowance: anchor}
		bound, err := dual.minimise(ctx, step, func() {
			t.surplus = dual.surplus() / sets.count
			sums = append(sums[:0], dual.nodeSums[0]...)
		})
		if err != nil {
			return nil, err
		}
		t.bound = bound / sets.count
		t.tabulate(sets, sums, anchors[len(anchors)-1].seeds)
		curve = append(curve, t)
	}
	return curve, nil
}

// tabulate fills the tangent's revenues from the nodes' sums of prices.
func (t *tangent) tabulate(sets *groupedSets, sums []float64, maxSeeds int) {
	nodes := sets.tracked
	t.perSeed = nodes.otherSets / sets.count
	t.bySeeds = []float64{0}
	for _, sum := range slices.Backward(slices.Sorted(slices.Values(sums))) {
		if sum <= nodes.otherSets || len(t.bySeeds) > maxSeeds {
			break
		}
		t.bySeeds = append(t.bySeeds, t.bySeeds[len(t.bySeeds)-1]+sum/sets.count)
	}
	if math.IsInf(t.sum, 1) {
		return
	}
	var order []int
	for v, sum := range sums {
		if sum > nodes.otherSetsPerCost*nodes.costs[v] {
			order = append(order, v)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sums[b]/nodes.costs[b], sums[a]/nodes.costs[a]) })
	t.perCost = nodes.otherSetsPerCost / sets.count
	t.byCost, t.costs = []float64{0}, []float64{0}
	for k, v := range order {
		t.byCost = append(t.byCost, t.byCost[k]+sums[v]/sets.count)
		t.costs = append(t.costs, t.costs[k]+nodes.costs[v])
	}
}

func (c coverCurve) share(a allowance) float64 {
	least := 1.0
	for k := range c {
		least = min(least, c[k].share(a))
	}
	return least
}

func (t *tangent) share(a allowance) float64 {
	tabled := min(a.seeds, len(t.bySeeds)-1)
	least := t.surplus + t.bySeeds[tabled] + t.perSeed*float64(a.seeds-tabled)
	if t.costs != nil && !math.IsInf(a.sum, 1) {
		least = min(least, t.surplus+t.fractionalKnapsack(a.sum))
	}
	if a.seeds <= t.seeds && a.sum <= t.sum {
		least = min(least, t.bound)
	}
	return least
}

func (t *tangent) fractionalKnapsack(sum float64) float64 {
	next, _ := slices.BinarySearch(t.costs, sum)
	if next == 0 {
		return 0
	}
	slope := t.perCost
	if next < len(t.costs) {
		slope = (t.byCost[next] - t.byCost[next-1]) / (t.costs[next] - t.costs[next-1])
	}
	return t.byCost[next-1] + slope*(sum-t.costs[next-1])
}

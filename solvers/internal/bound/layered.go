package bound

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/itemset"
)

// allowance is what some items may use together: K seeds that cost M in all.
type allowance struct {
	seeds int
	sum   float64
}

func (a allowance) with(limits *compiled.Limits, item int) allowance {
	if limits.Budgets[item] == 0 {
		return a
	}
	return allowance{a.seeds + limits.Budgets[item], min(a.sum+limits.ItemSpend[item], limits.Spend)}
}

// layeredBound is step 5. In a noise world whose options fall in utility as
// u₁ ≥ u₂ ≥ …, a root gets u_j or more only if it is reached by an item of any set
// that meets each of the first j options. So the mean utility is at most
// Σ_j (u_j − u_{j+1}) · Cover(that set's allowance), averaged over the noise.
func layeredBound(ctx context.Context, r Request, sets *groupedSets, available itemset.Set, delta float64) (Bound, error) {
	var placed itemset.Set
	for _, seed := range r.Fixed {
		placed |= seed.Items
	}
	anchors := anchorAllowances(r, available)
	alone, err := newCoverCurve(ctx, sets, anchors, false)
	if err != nil {
		return Bound{}, err
	}
	withFixed := alone
	if placed != 0 {
		withFixed, err = newCoverCurve(ctx, sets, anchors, true)
		if err != nil {
			return Bound{}, err
		}
	}
	largest := anchors[len(anchors)-1]
	scale := max(alone.share(largest), withFixed.share(largest))

	order := hittingOrder(r, available)
	layers := integrand{count: 1, scale: scale, add: func(world itemset.World, ceiling float64, sums []float64) {
		var hitting itemset.Set
		var allowed allowance
		share := 0.0
		for _, option := range world {
			if option.Set == 0 || !option.Set.Within(available) || option.Set&hitting != 0 {
				continue
			}
			item := order[slices.IndexFunc(order, option.Set.Has)]
			hitting |= itemset.Only(item)
			allowed = allowed.with(r.Limits, item)
			curve := alone
			if hitting&placed != 0 {
				curve = withFixed
			}
			// Summed by parts: each new share of the roots gets this option's utility.
			next := min(max(curve.share(allowed), share), scale)
			sums[0] += (next - share) * min(option.Utility, ceiling)
			share = next
		}
	}}
	bounds, err := expectations(ctx, r, r.Random.Sub(1), layers, delta)
	if err != nil {
		return Bound{}, err
	}
	return bounds[0], nil
}

// hittingOrder says which item of a bundle stands for it: that with the fewest
// seeds, and then that whose options are worth most, as it meets those too.
func hittingOrder(r Request, available itemset.Set) []int {
	var worth [itemset.MaxItems]float64
	for _, option := range r.Samples.Catalog.Rank(nil, new([itemset.MaxItems]float64)) {
		for item := range option.Set.Items() {
			worth[item] += option.Utility
		}
	}
	return slices.SortedStableFunc(available.Items(), func(a, b int) int {
		return cmp.Or(cmp.Compare(r.Limits.Budgets[a], r.Limits.Budgets[b]), cmp.Compare(worth[b], worth[a]))
	})
}

// anchorAllowances returns rising allowances at which to optimise prices: those of
// the best item, the best two and so on, thinned out. The last is that of all items.
func anchorAllowances(r Request, available itemset.Set) []allowance {
	// Prices for one allowance bound those within this factor to about 1%.
	const spacing = 1.45
	truncated := r.Samples.Catalog.Truncated()
	items := slices.SortedStableFunc(available.Items(), func(a, b int) int { return cmp.Compare(truncated[b], truncated[a]) })
	var anchors []allowance
	var allowed, last allowance
	for k, item := range items {
		allowed = allowed.with(r.Limits, item)
		moreSeeds := float64(allowed.seeds) >= spacing*float64(last.seeds)
		moreToSpend := allowed.sum >= spacing*last.sum
		if k == 0 || k == len(items)-1 || moreSeeds || moreToSpend && !math.IsInf(last.sum, 1) {
			anchors = append(anchors, allowed)
			last = allowed
		}
	}
	return anchors
}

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

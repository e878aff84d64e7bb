package bound

import (
	"cmp"
	"context"
	"iter"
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

// layeredBound is step 5.
func layeredBound(ctx context.Context, r Request, sets *groupedSets, available itemset.Set, delta float64) (Bound, error) {
	l, err := newLayers(ctx, r, sets, available)
	if err != nil {
		return Bound{}, err
	}
	catalog := r.Samples.Catalog
	if !catalog.Noisy() && l.placed == 0 && !r.Limits.Costed() {
		mean := l.withMultiCover(catalog.Draw(nil, 0))
		return Bound{Proved: mean, Estimate: mean}, nil
	}
	inEachWorld := integrand{count: 1, scale: l.scale, add: func(world itemset.World, ceiling float64, sums []float64) {
		sums[0] += l.mean(world, ceiling)
	}}
	bounds, err := expectations(ctx, r, r.Random.Sub(1), inEachWorld, delta)
	if err != nil {
		return Bound{}, err
	}
	return bounds[0], nil
}

// layers holds what step 5 needs in every noise world.
type layers struct {
	limits            *compiled.Limits
	available, placed itemset.Set
	order             []int
	// alone is Cover for new seeds, and withFixed the same beside the fixed ones.
	alone, withFixed coverCurve
	// all is the allowance of all items, and scale the share that it covers.
	all   allowance
	scale float64
}

func newLayers(ctx context.Context, r Request, sets *groupedSets, available itemset.Set) (l *layers, err error) {
	anchors := anchorAllowances(r, available)
	l = &layers{limits: r.Limits, available: available, order: hittingOrder(r, available), all: anchors[len(anchors)-1]}
	for _, seed := range r.Fixed {
		l.placed |= seed.Items
	}
	l.alone, err = newCoverCurve(ctx, sets, anchors, false)
	if err != nil {
		return nil, err
	}
	l.withFixed = l.alone
	if l.placed != 0 {
		l.withFixed, err = newCoverCurve(ctx, sets, anchors, true)
		if err != nil {
			return nil, err
		}
	}
	l.scale = max(l.alone.share(l.all), l.withFixed.share(l.all))
	return l, nil
}

// mean bounds the roots' mean utility in a world whose options fall as u₁ ≥ u₂ ≥ ….
// A root gets u_j or more only if it is reached by an item of any set that meets each
// of the first j options. So the mean is at most Σ_j (u_j − u_{j+1}) · Cover(that set's allowance).
func (l *layers) mean(world itemset.World, ceiling float64) (mean float64) {
	share := 0.0
	for option, h := range hittingSets(world, l.limits, l.available, l.order) {
		covered := l.cover(h.byOrder)
		if h.byMoney.items != 0 {
			covered = min(covered, l.cover(h.byMoney))
		}
		// Summed by parts: each new share of the roots gets this option's utility.
		next := min(max(covered, share), l.scale)
		mean += (next - share) * min(option.Utility, ceiling)
		share = next
	}
	return mean
}

// cover bounds the share of the sets that a hitting set's seeds meet, the fixed ones included.
func (l *layers) cover(h hittingSet) float64 {
	if h.items&l.placed != 0 {
		return l.withFixed.share(h.allowance)
	}
	return l.alone.share(h.allowance)
}

// hittingSet stands for a set of items that meets some options. It lies within items, and its seeds within the allowance.
type hittingSet struct {
	items itemset.Set
	allowance
}

// hittingPair is two hitting sets of the same options. The first follows a fixed order of the
// items. The second has those that spend least of a shared cost budget, or no items if there is none.
type hittingPair struct{ byOrder, byMoney hittingSet }

// hittingSets yields a world's available options, best first, each with sets that meet it and all
// before it. It leaves out an option that changes neither set.
func hittingSets(world itemset.World, limits *compiled.Limits, available itemset.Set, order []int) iter.Seq2[itemset.Option, hittingPair] {
	return func(yield func(itemset.Option, hittingPair) bool) {
		var h hittingPair
		var money sharedMoney
		for _, option := range world {
			if option.Set == 0 || !option.Set.Within(available) {
				continue
			}
			before := h
			if option.Set&h.byOrder.items == 0 {
				item := order[slices.IndexFunc(order, option.Set.Has)]
				h.byOrder = hittingSet{h.byOrder.items | itemset.Only(item), h.byOrder.with(limits, item)}
			}
			// Once the fraction is 1, it stays so.
			if !math.IsInf(limits.Spend, 1) && money.fraction() < 1 {
				money.add(option.Set)
				h.byMoney = hittingSet{money.items, allowance{limits.TotalBudget(), money.fraction() * limits.Spend}}
			}
			if h.byMoney.sum >= limits.Spend {
				h.byMoney = hittingSet{}
			}
			if h != before && !yield(option, h) {
				return
			}
		}
	}
}

// hittingOrder says which item of a bundle stands for it: that with the fewest
// seeds, then the least money, and then that whose options are worth most, as it meets those too.
func hittingOrder(r Request, available itemset.Set) []int {
	var worth [itemset.MaxItems]float64
	for _, option := range r.Samples.Catalog.Rank(nil, new([itemset.MaxItems]float64)) {
		for item := range option.Set.Items() {
			worth[item] += option.Utility
		}
	}
	return slices.SortedStableFunc(available.Items(), func(a, b int) int {
		return cmp.Or(
			cmp.Compare(r.Limits.Budgets[a], r.Limits.Budgets[b]),
			cmp.Compare(r.Limits.ItemSpend[a], r.Limits.ItemSpend[b]),
			cmp.Compare(worth[b], worth[a]),
		)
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
	// The prices for all items serve an anchor just before them too.
	if k := len(anchors) - 2; k > 0 && float64(allowed.seeds) < spacing*float64(anchors[k].seeds) && math.IsInf(allowed.sum, 1) {
		anchors = slices.Delete(anchors, k, k+1)
	}
	if first, found := firstAllowance(r, available); found && !slices.Contains(anchors, first) {
		anchors = slices.Insert(anchors, 0, first)
	}
	return anchors
}

// firstAllowance returns the allowance that limits the best option without noise, if that is a bundle.
func firstAllowance(r Request, available itemset.Set) (allowance, bool) {
	world := r.Samples.Catalog.Rank(nil, new([itemset.MaxItems]float64))
	for option, h := range hittingSets(world, r.Limits, available, hittingOrder(r, available)) {
		if h.byMoney.items != 0 {
			h.byOrder.sum = min(h.byOrder.sum, h.byMoney.sum)
		}
		return h.byOrder.allowance, option.Set.Size() > 1
	}
	return allowance{}, false
}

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
	var hitting itemset.Set
	var allowed allowance
	share := 0.0
	for _, option := range world {
		if option.Set == 0 || !option.Set.Within(l.available) || option.Set&hitting != 0 {
			continue
		}
		item := l.order[slices.IndexFunc(l.order, option.Set.Has)]
		hitting |= itemset.Only(item)
		allowed = allowed.with(l.limits, item)
		curve := l.alone
		if hitting&l.placed != 0 {
			curve = l.withFixed
		}
		// Summed by parts: each new share of the roots gets this option's utility.
		next := min(max(curve.share(allowed), share), l.scale)
		mean += (next - share) * min(option.Utility, ceiling)
		share = next
	}
	return mean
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

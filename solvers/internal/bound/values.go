package bound

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
)

// maxTabledSets bounds the sets of noisy items that get a value of their own.
const maxTabledSets = 160

// valueTable is f of step 2: a bound on F(A), the expected utility of the best
// option within a set of items A. f(A) is the highest value of a tabled set
// within A, or top if A has untabledSize items or more.
type valueTable struct {
	tabled       []setValue
	untabledSize int
	// top is c = f(all items).
	top Bound
	// maxPrice is the most that each item adds to any set, so at that price taking it never pays.
	maxPrice []float64
	// coverage is set for one item of utility 1.
	coverage bool
}

type setValue struct {
	set   itemset.Set
	value float64
	items []int
}

// allTabled is the untabledSize of a table that needs none.
const allTabled = itemset.MaxItems + 1

// coverageValues is the table for one item of utility 1, whose welfare is spread.
func coverageValues() *valueTable {
	t := &valueTable{untabledSize: allTabled, top: Bound{Proved: 1, Estimate: 1}, coverage: true}
	t.add(itemset.Only(0), 1)
	t.setMaxPrices(1)
	return t
}

// newValueTable values the sets of the available items, or only all of them
// together. With continuous noise some value is too low with probability delta.
func newValueTable(ctx context.Context, r Request, available itemset.Set, subsets bool, delta float64) (*valueTable, error) {
	catalog := r.Samples.Catalog
	if !catalog.Noisy() {
		return exactValues(catalog.Draw(nil, 0), available, catalog.Len()), nil
	}
	t := &valueTable{}
	var sets []itemset.Set
	t.untabledSize = 1
	if subsets {
		sets, t.untabledSize = smallSets(available)
	}
	valued := sets
	if t.untabledSize != allTabled {
		valued = append(slices.Clone(sets), available)
	}
	bests := integrand{count: len(valued), scale: 1, add: func(world itemset.World, ceiling float64, sums []float64) {
		for k, set := range valued {
			sums[k] += min(world.Best(set).Utility, ceiling)
		}
	}}
	values, err := expectations(ctx, r, r.Random.Sub(0), bests, delta)
	if err != nil {
		return nil, err
	}
	for k, set := range sets {
		t.add(set, values[k].Proved)
	}
	t.top = values[len(values)-1]
	t.setMaxPrices(catalog.Len())
	return t, nil
}

// exactValues is the table of one outcome of the noise.
func exactValues(world itemset.World, available itemset.Set, items int) *valueTable {
	t := &valueTable{untabledSize: allTabled}
	for _, option := range world {
		// A bundle that is worth less than a part of it adds nothing.
		if option.Set.Within(available) && option.Utility > 0 && world.Best(option.Set) == option {
			t.add(option.Set, option.Utility)
		}
	}
	best := world.Best(available).Utility
	t.top = Bound{Proved: best, Estimate: best}
	t.setMaxPrices(items)
	return t
}

func (t *valueTable) add(set itemset.Set, value float64) {
	t.tabled = append(t.tabled, setValue{set, value, slices.Collect(set.Items())})
}

func (t *valueTable) setMaxPrices(items int) {
	t.maxPrice = make([]float64, items)
	if t.untabledSize == 1 {
		t.maxPrice = slices.Repeat([]float64{t.top.Proved}, items)
	}
	for _, entry := range t.tabled {
		for _, item := range entry.items {
			t.maxPrice[item] = max(t.maxPrice[item], entry.value-t.within(entry.set&^itemset.Only(item)))
		}
		for item := 0; entry.set.Size() == t.untabledSize-1 && item < items; item++ {
			t.maxPrice[item] = max(t.maxPrice[item], t.top.Proved-entry.value)
		}
	}
}

// withoutMargin returns about what share of a value is not sampling margin.
func (t *valueTable) withoutMargin() float64 {
	if t.top.Proved == 0 {
		return 1
	}
	return t.top.Estimate / t.top.Proved
}

func (t *valueTable) within(set itemset.Set) float64 {
	best := 0.0
	for _, entry := range t.tabled {
		if entry.set.Within(set) {
			best = max(best, entry.value)
		}
	}
	return best
}

// smallSets returns, by rising size, all sets of fewer than untabledSize items,
// for the largest untabledSize that keeps them few.
func smallSets(available itemset.Set) (sets []itemset.Set, untabledSize int) {
	layer := []itemset.Set{0}
	for size := 1; ; size++ {
		var next []itemset.Set
		for _, set := range layer {
			for item := range available.Items() {
				if itemset.Only(item) > set {
					next = append(next, set|itemset.Only(item))
				}
			}
		}
		switch {
		case len(next) == 0:
			return sets, allTabled
		case len(sets)+len(next) > maxTabledSets:
			return sets, size
		}
		sets = append(sets, next...)
		layer = next
	}
}

// demand returns the set A that maximises f(A) − Σ λ(i) over its items, and that surplus.
func (t *valueTable) demand(prices []float64) (chosen itemset.Set, surplus float64) {
	for k := range t.tabled {
		entry := &t.tabled[k]
		net := entry.value
		for _, item := range entry.items {
			net -= prices[item]
		}
		if net > surplus {
			chosen, surplus = entry.set, net
		}
	}
	if t.untabledSize > len(prices) {
		return chosen, surplus
	}
	var cheapest itemset.Set
	net := t.top.Proved
	for range t.untabledSize {
		next := -1
		for item, price := range prices {
			if !cheapest.Has(item) && (next < 0 || price < prices[next]) {
				next = item
			}
		}
		cheapest |= itemset.Only(next)
		net -= prices[next]
	}
	if net > surplus {
		return cheapest, net
	}
	return chosen, surplus
}

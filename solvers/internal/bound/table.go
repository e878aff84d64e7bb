package bound

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Table is f of step 2 for other bounds: the most that a root can expect of some
// quantity, given the set of items that reach it.
type Table struct{ values *valueTable }

// Top returns the value of all items together.
func (t Table) Top() Bound { return t.values.top }

// MaxPrices returns, by item, the most that it adds to any set.
func (t Table) MaxPrices() []float64 { return t.values.maxPrice }

// Demand returns the set A that maximises f(A) − Σ λ(i) over its items, and that surplus.
func (t Table) Demand(prices []float64) (chosen itemset.Set, surplus float64) {
	return t.values.demand(prices)
}

// Substitutes reports whether no item adds more to a set than it is worth alone.
func (t Table) Substitutes() bool {
	const rounding = 1 + 1e-9
	for item, price := range t.values.maxPrice {
		if t.values.untabledSize > 1 && price > rounding*t.values.within(itemset.Only(item)) {
			return false
		}
	}
	return true
}

// UtilityTable bounds a root's utility. Some value is too low with probability r.Delta at most.
// It reads the request's Samples for their source alone, so they may be empty.
func UtilityTable(ctx context.Context, r Request) (Table, error) {
	values, err := newValueTable(ctx, r, r.available(), r.available() != 0, r.Delta)
	return Table{values}, err
}

// ItemTable bounds a root's chance of adopting one of that many items: it must be reached by that item.
func ItemTable(item, items int) Table {
	t := &valueTable{untabledSize: allTabled, top: Bound{Proved: 1, Estimate: 1}}
	t.add(itemset.Only(item), 1)
	t.setMaxPrices(items)
	return Table{t}
}

// AdoptionTable is UtilityTable for a root's chance of adopting anything. That is at
// most the chance that some option within the set has no negative utility.
func AdoptionTable(r Request) Table {
	sets, untabledSize := smallSets(r.available())
	t := &valueTable{untabledSize: untabledSize}
	chances := adoptionChances(r, append(sets, r.available()))
	for k, set := range sets {
		if chances[k].Proved > t.within(set) {
			t.add(set, chances[k].Proved)
		}
	}
	t.top = chances[len(sets)]
	t.setMaxPrices(r.Samples.Catalog.Len())
	return Table{t}
}

func adoptionChances(r Request, sets []itemset.Set) []Bound {
	catalog := r.Samples.Catalog
	sums := make([]stats.Sum, len(sets))
	observe := func(world itemset.World) {
		for k, set := range sets {
			sums[k].Add(float64(min(world.Best(set).Set, 1)))
		}
	}
	draws := r.Effort.NoiseDraws(len(sets) + len(catalog.Options()))
	exact := catalog.CountWorlds() <= float64(draws)
	if exact {
		for world := range catalog.Worlds(draws) {
			observe(world)
		}
	}
	var world itemset.World
	for k := 0; !exact && k < draws; k++ {
		world = catalog.Draw(world, r.Random.Sub(uint64(k)))
		observe(world)
	}
	chances := make([]Bound, len(sets))
	for k, sum := range sums {
		chances[k] = Bound{Proved: sum.Mean(), Estimate: sum.Mean()}
		if !exact {
			chances[k].Proved = math.Min(sum.Mean()+sum.BernsteinMargin(1, r.Delta/float64(len(sets))), 1)
		}
	}
	return chances
}

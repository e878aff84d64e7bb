package bound

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/itemset"
)

// mostSets bounds the sets of noisy items that get a value of their own.
const mostSets = 160

// menu bounds F(A), the expected utility of the best option within a set A. F(A)
// is at most the highest value of a dish within A, or top if A has crowd items
// or more.
type menu struct {
	dishes []dish
	crowd  int
	top    float64
	// full is for each item a price at which taking it never pays.
	full []float64
}

type dish struct {
	itemset.Option
	items []int
}

// newMenu values the sets of the available items. With continuous noise the
// values come from about that many draws, and are too low with probability delta.
func newMenu(ctx context.Context, r Request, available itemset.Set, draws int, delta float64) (*menu, error) {
	m := &menu{crowd: itemset.MaxItems + 1, full: make([]float64, r.Catalog.Len())}
	var options []itemset.Option
	if r.Catalog.Noisy() {
		var sets []itemset.Set
		sets, m.crowd = smallSets(available)
		values, err := expectedBests(ctx, r, append(sets, available), draws, delta)
		if err != nil {
			return nil, err
		}
		for k, set := range sets {
			options = append(options, itemset.Option{Set: set, Utility: values[k]})
		}
		m.top = values[len(sets)]
	} else {
		world := r.Catalog.Draw(nil, 0)
		// A bundle that is worth less than a part of it adds nothing.
		options = slices.DeleteFunc(slices.Clone(world), func(o itemset.Option) bool {
			return !o.Set.Within(available) || o.Utility <= 0 || world.Best(o.Set) != o
		})
		m.top = world.Best(available).Utility
	}
	for _, option := range options {
		m.dishes = append(m.dishes, dish{option, slices.Collect(option.Set.Items())})
	}
	for _, d := range m.dishes {
		for _, item := range d.items {
			m.full[item] = max(m.full[item], d.Utility-m.within(d.Set&^itemset.Only(item)))
		}
		for item := 0; d.Set.Size() == m.crowd-1 && item < len(m.full); item++ {
			m.full[item] = max(m.full[item], m.top-d.Utility)
		}
	}
	return m, nil
}

func (m *menu) within(set itemset.Set) float64 {
	best := 0.0
	for _, d := range m.dishes {
		if d.Set.Within(set) {
			best = max(best, d.Utility)
		}
	}
	return best
}

// smallSets returns all sets of fewer than crowd items, for the largest crowd
// that keeps them few.
func smallSets(available itemset.Set) (sets []itemset.Set, crowd int) {
	for layer := []itemset.Set{0}; ; {
		var next []itemset.Set
		for _, set := range layer {
			for item := range available.Items() {
				if itemset.Only(item) > set {
					next = append(next, set|itemset.Only(item))
				}
			}
		}
		switch crowd++; {
		case len(next) == 0:
			return sets, itemset.MaxItems + 1
		case len(sets)+len(next) > mostSets:
			return sets, crowd
		}
		sets, layer = append(sets, next...), next
	}
}

// expectedBests bounds F from above for each set: exactly if the noise has few
// outcomes, and otherwise from draws that are clipped at a ceiling, with the
// expected excess over it added back.
func expectedBests(ctx context.Context, r Request, sets []itemset.Set, draws int, delta float64) ([]float64, error) {
	const parts, mostWork = 16, 1 << 23
	draws = min(max(draws, 1<<15), mostWork/len(sets))
	values := make([]float64, len(sets))
	if count := r.Catalog.CountWorlds(); count <= float64(draws) {
		for world := range r.Catalog.Worlds(draws) {
			for k, set := range sets {
				values[k] += world.Best(set).Utility / count
			}
		}
		return values, nil
	}
	ceiling, excess := r.Catalog.Ceiling(1e-4)
	var sums [parts][]stats.Sum
	err := parallel.For(ctx, r.Workers, parts, func(_, part int) error {
		sum, stream := make([]stats.Sum, len(sets)), r.Random.Sub(uint64(part))
		var world itemset.World
		for range draws / parts {
			world = r.Catalog.Draw(world, rng.Stream(stream.Uint64()))
			for k, set := range sets {
				sum[k].Add(min(world.Best(set).Utility, ceiling))
			}
		}
		sums[part] = sum
		return nil
	})
	for k := 0; k < len(sets) && err == nil; k++ {
		var sum stats.Sum
		for _, part := range sums {
			sum.Merge(part[k])
		}
		values[k] = sum.Mean() + sum.Margin(ceiling, delta/float64(len(sets))) + excess
	}
	return values, err
}

// choose returns the set whose value most exceeds its price, and by how much.
func (m *menu) choose(prices []float64) (chosen itemset.Set, surplus float64) {
	for k := range m.dishes {
		d := &m.dishes[k]
		net := d.Utility
		for _, item := range d.items {
			net -= prices[item]
		}
		if net > surplus {
			chosen, surplus = d.Set, net
		}
	}
	if m.crowd > len(prices) {
		return chosen, surplus
	}
	cheapest, net := itemset.Set(0), m.top
	for range m.crowd {
		next := -1
		for item, price := range prices {
			if !cheapest.Has(item) && (next < 0 || price < prices[next]) {
				next = item
			}
		}
		cheapest, net = cheapest|itemset.Only(next), net-prices[next]
	}
	if net > surplus {
		return cheapest, net
	}
	return chosen, surplus
}

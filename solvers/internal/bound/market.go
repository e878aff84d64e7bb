package bound

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/model/itemset"
)

// market is the Lagrangian relaxation. Each sample's root buys the items that
// it likes at its own prices, and each item's seeds are the nodes at which its
// prices add up highest. The roots' surplus and the seeds' revenue together
// bound the welfare on the samples.
type market struct {
	Request
	menu       *menu
	contenders contenders
	parts      []*part
	// loads holds the sum of the prices of each contender's samples, by contender and item.
	loads []float64
	// sold holds the items for which each contender is a seed.
	sold []itemset.Set
}

// open sets each price to full, or to zero for an item that the root has anyway.
func (m *market) open() {
	items := len(m.Budgets)
	m.sold = make([]itemset.Set, m.contenders.count)
	for _, p := range m.parts {
		p.prices, p.shift = make([]float64, len(p.groups)*items), make([]float64, len(m.loads))
		rest := p.contenders
		for k, g := range p.groups {
			for item, full := range m.menu.full {
				if !g.given.Has(item) {
					p.prices[k*items+item] = full
					spread(m.loads[min(item, len(m.loads)):], items, rest[:g.size], full*float64(g.count))
				}
			}
			rest = rest[g.size:]
		}
	}
}

func spread(loads []float64, stride int, contenders []int32, amount float64) {
	for _, c := range contenders {
		loads[int(c)*stride] += amount
	}
}

// sell chooses each item's seeds and returns their revenue.
func (m *market) sell() (revenue float64) {
	clear(m.sold)
	var loads []float64
	for item, budget := range m.Budgets {
		if budget == 0 {
			continue
		}
		// Any number of other nodes may have this load, but none has more.
		bar := float64(m.contenders.outside) * m.menu.full[item]
		loads = loads[:0]
		for c := range m.sold {
			if load := m.loads[c*len(m.Budgets)+item]; load > bar {
				if loads = append(loads, load); len(loads) == 4*budget {
					slices.Sort(loads)
					loads, bar = append(loads[:0], loads[3*budget:]...), loads[3*budget]
				}
			}
		}
		if slices.Sort(loads); len(loads) >= budget {
			loads = loads[len(loads)-budget:]
			bar = loads[0]
		}
		for _, load := range loads {
			revenue += load
		}
		revenue += bar * float64(budget-len(loads))
		for c := range m.sold {
			if m.loads[c*len(m.Budgets)+item] >= bar {
				m.sold[c] |= itemset.Only(item)
			}
		}
	}
	return revenue
}

// reprice returns the surplus at the present prices, and then moves each
// against the excess of the seeds in its sample over its root's demand.
func (m *market) reprice(ctx context.Context, step float64) (surplus float64, err error) {
	err = parallel.For(ctx, m.Workers, len(m.parts), func(_, p int) error {
		m.repricePart(m.parts[p], step)
		return nil
	})
	for _, p := range m.parts {
		surplus += p.surplus
		for k, shift := range p.shift {
			m.loads[k] += shift
		}
	}
	return surplus, err
}

func (m *market) repricePart(p *part, step float64) {
	clear(p.shift)
	items, sold, rest, total := len(m.Budgets), m.sold, p.contenders, 0.0
	for k, g := range p.groups {
		members, prices := rest[:g.size], p.prices[k*items:][:items]
		rest = rest[g.size:]
		demanded, surplus := m.menu.choose(prices)
		total += surplus * float64(g.count)
		var once, twice itemset.Set
		for _, c := range members {
			once, twice = once|sold[c], twice|once&sold[c]
		}
		for item := range ((once ^ demanded | twice) &^ g.given).Items() {
			excess := int(once>>item&1) - int(demanded>>item&1)
			if twice.Has(item) && prices[item] > 0 {
				excess--
				for _, c := range members {
					excess += int(sold[c] >> item & 1)
				}
			}
			full := m.menu.full[item]
			if price := min(max(prices[item]-step*full*float64(excess), 0), full); price != prices[item] {
				spread(p.shift[min(item, len(p.shift)):], items, members, (price-prices[item])*float64(g.count))
				prices[item] = price
			}
		}
	}
	p.surplus = total
}

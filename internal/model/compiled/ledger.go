package compiled

import (
	"fmt"
	"slices"
)

// Ledger follows what new seeds have used of the limits.
type Ledger struct {
	limits *Limits
	// Seeds and Spent go by item.
	Seeds []int
	Spent []float64
	Total float64
}

// NewLedger returns a Ledger with nothing spent.
func (l *Limits) NewLedger() *Ledger {
	return &Ledger{limits: l, Seeds: make([]int, len(l.Budgets)), Spent: make([]float64, len(l.Budgets))}
}

// Clone returns an independent copy.
func (g *Ledger) Clone() *Ledger {
	return &Ledger{limits: g.limits, Seeds: slices.Clone(g.Seeds), Spent: slices.Clone(g.Spent), Total: g.Total}
}

// Fits reports whether the node may become one more seed of the item.
func (g *Ledger) Fits(item int, v int32) bool {
	l := g.limits
	return l.Eligible(v) && g.Seeds[item] < l.Budgets[item] && l.Cost(v) <= g.Left(item)
}

// Left returns the most that further seeds of the item may cost.
func (g *Ledger) Left(item int) float64 {
	return min(g.limits.ItemSpend[item]-g.Spent[item], g.limits.Spend-g.Total)
}

// Add enters a seed, whether or not it fits.
func (g *Ledger) Add(item int, v int32) { g.enter(item, 1, g.limits.Cost(v)) }

// Remove takes a seed out again.
func (g *Ledger) Remove(item int, v int32) { g.enter(item, -1, -g.limits.Cost(v)) }

func (g *Ledger) enter(item, seeds int, cost float64) {
	g.Seeds[item] += seeds
	g.Spent[item] += cost
	g.Total += cost
}

// Overdrawn reports whether the item is over its own budget or sum.
func (g *Ledger) Overdrawn(item int) bool {
	return g.Seeds[item] > g.limits.Budgets[item] || g.Spent[item] > g.limits.ItemSpend[item]
}

// Overspent reports whether all items together are over the shared sum.
func (g *Ledger) Overspent() bool { return g.Total > g.limits.Spend }

// Check reports the first limit that the new seeds, listed by item, break.
func (l *Limits) Check(seeds [][]int32) error {
	ledger := l.NewLedger()
	for item, nodes := range seeds {
		name := l.problem.Catalog.Items()[item].Name
		for _, v := range nodes {
			if !l.Eligible(v) {
				return fmt.Errorf("the allocation gives %q to node %q, which is not eligible; allow the node or drop the seed",
					name, l.problem.Graph.Name(v))
			}
			ledger.Add(item, v)
		}
		if ledger.Spent[item] > l.ItemSpend[item] {
			return fmt.Errorf("the allocation's seeds of %q cost %.6g, over its sum of %.6g; raise the sum or drop seeds",
				name, ledger.Spent[item], l.ItemSpend[item])
		}
	}
	if ledger.Overspent() {
		return fmt.Errorf("the allocation's seeds cost %.6g, over the sum of %.6g; raise the sum or drop seeds", ledger.Total, l.Spend)
	}
	for item, count := range ledger.Seeds {
		if count > l.Budgets[item] {
			return fmt.Errorf("the allocation has %d seeds of %q, over its budget of %d; raise the budget or give none",
				count, l.problem.Catalog.Items()[item].Name, l.Budgets[item])
		}
	}
	return nil
}

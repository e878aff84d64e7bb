package compiled

import (
	"fmt"
	"slices"

	"github.com/welmax/welmax/internal/model/diffusion"
)

// Ledger follows what new seeds have used of the limits.
type Ledger struct {
	limits *Limits
	// Seeds and Spent go by item.
	Seeds []int
	Spent []float64
	Total float64
	// inGroup counts the seeds by group number if there are group budgets, and
	// excess those that are over their group's budget.
	inGroup []int
	excess  int
}

// NewLedger returns a Ledger with nothing spent.
func (l *Limits) NewLedger() *Ledger {
	return &Ledger{
		limits: l, Seeds: make([]int, len(l.Budgets)), Spent: make([]float64, len(l.Budgets)), inGroup: make([]int, len(l.GroupBudgets)),
	}
}

// Clone returns an independent copy.
func (g *Ledger) Clone() *Ledger {
	clone := *g
	clone.Seeds = slices.Clone(g.Seeds)
	clone.Spent = slices.Clone(g.Spent)
	clone.inGroup = slices.Clone(g.inGroup)
	return &clone
}

// Fits reports whether the node may become one more seed of the item.
func (g *Ledger) Fits(item int, v int32) bool {
	l := g.limits
	return l.Eligible(v) && g.Seeds[item] < l.Budgets[item] && l.Cost(v) <= g.Left(item) && g.Room(v) > 0
}

// Room returns how many more seeds the node's group may have. It is negative if the group is over its budget.
func (g *Ledger) Room(v int32) int {
	if len(g.inGroup) == 0 {
		return Unlimited
	}
	group := g.limits.GroupOf(v)
	return g.limits.GroupBudgets[group] - g.inGroup[group]
}

// Overfull reports whether any group is over its budget.
func (g *Ledger) Overfull() bool { return g.excess > 0 }

// Left returns the most that further seeds of the item may cost.
func (g *Ledger) Left(item int) float64 {
	return min(g.limits.ItemSpend[item]-g.Spent[item], g.limits.Spend-g.Total)
}

// Add enters a seed, whether or not it fits.
func (g *Ledger) Add(item int, v int32) { g.enter(item, v, 1) }

// Remove takes a seed out again.
func (g *Ledger) Remove(item int, v int32) { g.enter(item, v, -1) }

func (g *Ledger) enter(item int, v int32, seeds int) {
	cost := float64(seeds) * g.limits.Cost(v)
	g.Seeds[item] += seeds
	g.Spent[item] += cost
	g.Total += cost
	if len(g.inGroup) > 0 {
		g.excess -= max(-g.Room(v), 0)
		g.inGroup[g.limits.GroupOf(v)] += seeds
		g.excess += max(-g.Room(v), 0)
	}
}

// Overdrawn reports whether the item is over its own budget of seeds or of money.
func (g *Ledger) Overdrawn(item int) bool {
	return g.Seeds[item] > g.limits.Budgets[item] || g.Spent[item] > g.limits.ItemSpend[item]
}

// Overspent reports whether all items together are over the shared cost budget.
func (g *Ledger) Overspent() bool { return g.Total > g.limits.Spend }

// Check reports the first limit that the new seeds, listed by item, break.
func (l *Limits) Check(seeds [][]int32) error {
	if err := l.checkGroups(seeds); err != nil {
		return err
	}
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

func (l *Limits) checkGroups(seeds [][]int32) error {
	ledger := l.NewLedger()
	for item, nodes := range seeds {
		for _, v := range nodes {
			ledger.Add(item, v)
		}
	}
	for group, count := range ledger.inGroup {
		switch {
		case count <= l.GroupBudgets[group]:
		case group == diffusion.Everyone:
			return fmt.Errorf("the allocation has %d seeds that are in no group, and only groups have budgets; "+
				"give those nodes a group, or give the items budgets too", count)
		default:
			return fmt.Errorf("the allocation has %d seeds in group %q, over its budget of %d; raise the budget or drop seeds",
				count, l.problem.Groups.List[group-1].Name, l.GroupBudgets[group])
		}
	}
	return nil
}

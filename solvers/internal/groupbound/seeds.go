package groupbound

import (
	"cmp"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
)

// seller finds the most that new seeds can earn (step 10). It keeps one kind of limit
// exactly: the group budgets if there are any, and else the items' budgets. It charges
// for the others, at prices that are Lagrange multipliers.
type seller struct {
	limits *compiled.Limits
	// nodes goes by number. A seed is a node's number times the items, plus an item.
	nodes   []int32
	items   int
	charges []charge
	// parts has the best seeds so far under each budget that is kept exactly.
	parts []topSeeds
}

// charge is a limit on the number or the cost of the seeds of an item, or of all items.
type charge struct {
	item   int
	byCost bool
	limit  float64
	// multiplier is the price of using the whole limit.
	multiplier float64
}

const allItems = -1

type earning struct {
	seed   int32
	amount float64
}

func newSeller(limits *compiled.Limits, nodes []int32) *seller {
	s := &seller{limits: limits, nodes: nodes, items: len(limits.Budgets)}
	total := limits.TotalBudget()
	for _, budget := range limits.GroupBudgets {
		s.parts = append(s.parts, topSeeds{budget: min(budget, total)})
	}
	for item, budget := range limits.Budgets {
		if limits.GroupBudgets == nil {
			s.parts = append(s.parts, topSeeds{budget: budget})
		} else if budget > 0 && limits.Counted() {
			s.charges = append(s.charges, charge{item: item, limit: float64(budget)})
		}
		if sum := limits.ItemSpend[item]; budget > 0 && !math.IsInf(sum, 1) {
			s.charges = append(s.charges, charge{item: item, byCost: true, limit: sum})
		}
	}
	if !math.IsInf(limits.Spend, 1) {
		s.charges = append(s.charges, charge{item: allItems, byCost: true, limit: limits.Spend})
	}
	return s
}

// use returns the share of a charged limit that one seed takes.
func (s *seller) use(c charge, seed int32) float64 {
	switch {
	case c.item != allItems && c.item != int(seed)%s.items:
		return 0
	case c.byCost:
		return s.limits.Cost(s.nodes[int(seed)/s.items]) / c.limit
	}
	return 1 / c.limit
}

// sell returns a bound on what any seeds within the limits earn, given the revenue of each
// of the first seeds. It also appends to chosen those that earn most after the charges.
func (s *seller) sell(revenue []float64, chosen []earning) (total float64, _ []earning) {
	perSeed, perCost := make([]float64, s.items), make([]float64, s.items)
	for _, c := range s.charges {
		total += c.multiplier
		for item := range s.items {
			if c.byCost && (c.item == item || c.item == allItems) {
				perCost[item] += c.multiplier / c.limit
			} else if c.item == item {
				perSeed[item] += c.multiplier / c.limit
			}
		}
	}
	for number, v := range s.nodes[:len(revenue)/s.items] {
		cost := s.limits.Cost(v)
		for item, budget := range s.limits.Budgets {
			seed := number*s.items + item
			part := &s.parts[s.partOf(v, item)]
			if net := revenue[seed] - perSeed[item] - perCost[item]*cost; net > part.least && budget > 0 && cost <= s.limits.ItemSpend[item] {
				part.offer(earning{int32(seed), net})
			}
		}
	}
	for k := range s.parts {
		chosen = s.parts[k].take(chosen)
	}
	for _, e := range chosen {
		total += e.amount
	}
	return total, chosen
}

func (s *seller) partOf(v int32, item int) int {
	if s.limits.GroupBudgets == nil {
		return item
	}
	return s.limits.GroupOf(v)
}

// topSeeds keeps the highest earnings within a budget.
type topSeeds struct {
	budget int
	best   []earning
	// least is what a seed must earn to be among them.
	least float64
}

func (t *topSeeds) offer(e earning) {
	const spare = 8
	t.best = append(t.best, e)
	if len(t.best) > 2*t.budget+spare {
		t.trim()
	}
}

func (t *topSeeds) trim() {
	if len(t.best) <= t.budget {
		return
	}
	slices.SortFunc(t.best, func(a, b earning) int { return cmp.Or(cmp.Compare(b.amount, a.amount), cmp.Compare(a.seed, b.seed)) })
	t.least = t.best[t.budget].amount
	t.best = t.best[:t.budget]
}

// take appends the best to chosen, and starts afresh.
func (t *topSeeds) take(chosen []earning) []earning {
	t.trim()
	chosen = append(chosen, t.best...)
	t.best = t.best[:0]
	t.least = 0
	return chosen
}

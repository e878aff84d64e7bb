package compiled

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// Limits say which allocations a solver may choose from.
type Limits struct {
	// Budgets is the most new seeds that each item can get. Where only a cost budget
	// limits an item, it is as many as that buys of the cheapest nodes.
	Budgets []int
	// Spend is the most that all new seeds may cost, and ItemSpend those of each
	// item. They are infinite where there is no limit, and else include a slack
	// for rounding.
	Spend     float64
	ItemSpend []float64
	// Costs is nil if every node costs 1.
	Costs  []float64
	Floors Floors
	Fairness
	// PassesOver says that an item gets no new seeds only because it has fixed ones. A warning names it.
	PassesOver bool
	// Warnings name the limits that cannot be used as given.
	Warnings []string

	problem *Problem
	barred  []bool
	// capacity is the most new seeds that the group budgets allow, over all items.
	capacity int
}

// Floors are the least expected Adopters of some Items.
type Floors struct {
	Items    []int
	Adopters []float64
}

// spendSlack lets three seeds at 0.1 fit a sum of 0.3.
const spendSlack = 1 + 1e-12

// NewLimits compiles the part of the problem that only solvers heed.
func (p *Problem) NewLimits() (*Limits, error) {
	s := p.spec
	if !s.limited() {
		return nil, errors.New("the problem has no Budgets; set them, as with uic.Each(10), or a sum to Spend")
	}
	l := &Limits{problem: p}
	if p.Tastes != nil {
		l.Warnings = slices.Clone(p.Tastes.Warnings)
	}
	var costsErr, barredErr error
	l.Costs, costsErr = p.NodeCosts()
	l.barred, barredErr = s.barred()
	if err := errors.Join(costsErr, barredErr, l.setSpend(), l.setFloors(), l.setFairness()); err != nil {
		return nil, err
	}
	l.Warnings = append(l.Warnings, p.WaveWarnings()...)
	return l, l.setBudgets()
}

// Eligible reports whether a node may be a new seed.
func (l *Limits) Eligible(v int32) bool { return l.barred == nil || !l.barred[v] }

// Restricted reports whether any node may not be a new seed.
func (l *Limits) Restricted() bool { return l.barred != nil }

// Costed reports whether a cost budget limits any item.
func (l *Limits) Costed() bool {
	return !math.IsInf(min(l.Spend, slices.Min(l.ItemSpend)), 1)
}

// Shared reports whether a sum or a group budget limits the seeds. One seed cannot then
// simply take another's place, and a [Ledger] must say what fits.
func (l *Limits) Shared() bool { return l.Costed() || l.GroupBudgets != nil }

// Cost returns what it costs to give a node one item.
func (l *Limits) Cost(v int32) float64 { return Costs(l.Costs).Of(v) }

// forItem looks an item up, with EveryItem standing for those that have no fixed seeds.
func forItem[T any](p *Problem, byName map[string]T, item int) (value T, given bool) {
	value, given = byName[p.Catalog.Items()[item].Name]
	if !given && len(p.FixedNodes(item)) == 0 {
		value, given = byName[EveryItem]
	}
	return value, given
}

// checkAmounts checks numbers by item, which must be finite and not negative.
func checkAmounts[T int | float64](p *Problem, what string, byName map[string]T, cure string) error {
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		if _, err := p.Catalog.Index(name); err != nil && name != EveryItem {
			return fmt.Errorf("%ss: %w", what, err)
		}
		if amount := byName[name]; amount < 0 || math.IsNaN(float64(amount)) || math.IsInf(float64(amount), 1) {
			return fmt.Errorf("the %s of %q is %v; give %s", what, name, amount, cure)
		}
	}
	return nil
}

func (l *Limits) setSpend() error {
	p := l.problem
	if !(p.spec.Spend >= 0) || math.IsInf(p.spec.Spend, 1) {
		return fmt.Errorf("the sum to spend is %v; give a finite number above 0", p.spec.Spend)
	}
	l.Spend = math.Inf(1)
	if p.spec.Spend > 0 {
		l.Spend = p.spec.Spend * spendSlack
	}
	l.ItemSpend = slices.Repeat([]float64{math.Inf(1)}, p.Catalog.Len())
	for item := range l.ItemSpend {
		if sum, given := forItem(p, p.spec.SpendByItem, item); given {
			l.ItemSpend[item] = sum * spendSlack
		}
	}
	return checkAmounts(p, "sum", p.spec.SpendByItem, "a finite number to spend, 0 or more")
}

func (l *Limits) setFloors() error {
	p := l.problem
	for item, listed := range p.Catalog.Items() {
		floor, given := p.spec.Floors[listed.Name]
		if !given {
			floor, given = p.spec.Floors[EveryItem]
		}
		if given {
			l.Floors.Items = append(l.Floors.Items, item)
			l.Floors.Adopters = append(l.Floors.Adopters, floor)
		}
	}
	return checkAmounts(p, "floor", p.spec.Floors, "a number of adopters, 0 or more")
}

func (l *Limits) setBudgets() error {
	p := l.problem
	if err := checkAmounts(p, "budget", p.spec.Budgets, "0 or more seeds"); err != nil {
		return err
	}
	var costs []float64
	if l.Costed() {
		costs = l.eligibleCosts()
	}
	l.capacity = l.groupCapacity(p.Catalog.Len())
	inGroups := l.groupCapacity(1)
	var unaffordable []string
	for item, listed := range p.Catalog.Items() {
		budget := min(l.countBudget(item), inGroups)
		sum := min(l.Spend, l.ItemSpend[item])
		if budget > 0 && !math.IsInf(sum, 1) {
			budget = min(budget, affordable(costs, sum))
			if budget == 0 && sum > 0 {
				unaffordable = append(unaffordable, fmt.Sprintf(
					"a sum of %.6g buys no seed of %q, as the cheapest eligible node costs %.6g; raise the sum", sum, listed.Name, costs[0]))
			}
		}
		if warning := p.passedOver(item); warning != "" {
			l.PassesOver = true
			l.Warnings = append(l.Warnings, warning)
		}
		l.Budgets = append(l.Budgets, budget)
	}
	if len(unaffordable) > 0 && slices.Max(l.Budgets) == 0 {
		return errors.New(unaffordable[0])
	}
	l.Warnings = append(l.Warnings, unaffordable...)
	return nil
}

// countBudget returns the most seeds that an item may get, whatever they cost.
func (l *Limits) countBudget(item int) int {
	p := l.problem
	free := l.freeNodes(item)
	if len(p.spec.Budgets) == 0 {
		shared := (p.spec.Spend > 0 || !p.spec.limitedByItem()) && len(p.FixedNodes(item)) == 0
		if shared || !math.IsInf(l.ItemSpend[item], 1) {
			return free
		}
		return 0
	}
	budget, _ := forItem(p, p.spec.Budgets, item)
	if budget > free {
		l.Warnings = append(l.Warnings, fmt.Sprintf("the budget of %q is %d, but only %d nodes can take it; lower it to silence this",
			p.Catalog.Items()[item].Name, budget, free))
	}
	return min(budget, free)
}

// freeNodes counts the eligible nodes that are not fixed seeds of the item.
func (l *Limits) freeNodes(item int) int {
	free := l.problem.Graph.Nodes()
	for _, barred := range l.barred {
		if barred {
			free--
		}
	}
	for _, v := range l.problem.FixedNodes(item) {
		if l.Eligible(v) {
			free--
		}
	}
	return free
}

// eligibleCosts returns the costs of the eligible nodes, rising.
func (l *Limits) eligibleCosts() []float64 {
	var costs []float64
	for v := range int32(l.problem.Graph.Nodes()) {
		if l.Eligible(v) {
			costs = append(costs, l.Cost(v))
		}
	}
	slices.Sort(costs)
	return costs
}

// affordable counts the first costs that fit a cost budget.
func affordable(costs []float64, sum float64) int {
	spent := 0.0
	for count, cost := range costs {
		spent += cost
		if spent > sum {
			return count
		}
	}
	return len(costs)
}

// passedOver returns a warning if an item gets no new seeds only because it has fixed
// ones, which a limit for every item passes over. Otherwise it returns "".
func (p *Problem) passedOver(item int) string {
	s := p.spec
	name := p.Catalog.Items()[item].Name
	_, ownBudget := s.Budgets[name]
	_, ownSum := s.SpendByItem[name]
	if len(p.FixedNodes(item)) == 0 || ownBudget || ownSum && len(s.Budgets) == 0 {
		return ""
	}
	const lead = "%[1]q gets no new seeds, because it has fixed ones and a limit that names no item passes over such items; "
	sum := max(s.Spend, s.SpendByItem[EveryItem])
	switch {
	case s.Budgets[EveryItem] > 0:
		return fmt.Sprintf(lead+"name it in --budget, such as %[1]s=%[2]d, or %[1]s=0 to silence this", name, s.Budgets[EveryItem])
	case len(s.Budgets) > 0:
		return ""
	case sum > 0:
		return fmt.Sprintf(lead+"name it in --spend, such as %[1]s=%[2]g, or %[1]s=0 to silence this", name, sum)
	case !s.limitedByItem():
		return fmt.Sprintf(lead+"name every item in --budget, such as %[1]s=10", name)
	}
	return ""
}

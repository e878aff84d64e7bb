package compiled

// ImpliedLimits returns the Budgets and SpendByItem within which an allocation is compared
// with others. They are the problem's own if it has any budget. Otherwise each item may
// use what the allocation uses for it: as much money if nodes have costs, and else as many seeds.
func ImpliedLimits(problem any, allocation map[string][]string) (budgets map[string]int, spendByItem map[string]float64, err error) {
	p, err := New(problem)
	if err != nil {
		return nil, nil, err
	}
	if p.spec.limited() {
		return p.spec.Budgets, p.spec.SpendByItem, nil
	}
	seeds, err := p.NewSeeds(allocation)
	if err != nil {
		return nil, nil, err
	}
	costs, err := p.NodeCosts()
	if err != nil {
		return nil, nil, err
	}
	budgets, spendByItem = map[string]int{}, map[string]float64{}
	for item, listed := range p.Catalog.Items() {
		budgets[listed.Name] = len(seeds[item])
		spendByItem[listed.Name] = 0
		for _, v := range seeds[item] {
			spendByItem[listed.Name] += costs.Of(v)
		}
	}
	if costs == nil {
		return budgets, nil, nil
	}
	return nil, spendByItem, nil
}

// limited reports whether the problem has a budget of seeds or of money.
func (s spec) limited() bool { return s.limitedByItem() || len(s.GroupBudgets) > 0 }

// limitedByItem reports whether it has one other than those of groups.
func (s spec) limitedByItem() bool {
	return len(s.Budgets) > 0 || s.Spend != 0 || len(s.SpendByItem) > 0
}

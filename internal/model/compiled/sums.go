package compiled

import "slices"

// LargestSum returns the most that one seed may cost.
func (l *Limits) LargestSum() (sum float64) {
	for item, budget := range l.Budgets {
		if budget > 0 {
			sum = max(sum, min(l.ItemSpend[item], l.Spend))
		}
	}
	return sum
}

// TotalSum returns the most that all new seeds may cost, which is infinite if
// only a budget limits some item.
func (l *Limits) TotalSum() (sum float64) {
	for item, budget := range l.Budgets {
		if budget > 0 {
			sum += l.ItemSpend[item]
		}
	}
	return min(sum, l.Spend)
}

// LargestBudget returns the most new seeds that one item may get.
func (l *Limits) LargestBudget() int { return slices.Max(l.Budgets) }

// TotalBudget returns the most new seeds that all items may get.
func (l *Limits) TotalBudget() (total int) {
	for _, budget := range l.Budgets {
		total += budget
	}
	return min(total, l.capacity)
}

// Counted reports whether the problem limits the number of seeds, and not only their cost.
func (l *Limits) Counted() bool { return len(l.problem.spec.Budgets) > 0 }

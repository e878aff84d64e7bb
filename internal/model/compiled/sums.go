package compiled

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

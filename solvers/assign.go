package solvers

import (
	"slices"
)

// assigner hands out the nodes of an order from its top. When budgets exceed the
// order it starts again, and nodes get several items.
type assigner struct {
	*instance
	order []int32
	next  int
	plan  plan
}

func (in *instance) newAssigner(order []int32) assigner {
	return assigner{instance: in, order: order, plan: in.emptyPlan()}
}

// assign gives an item count more seeds.
func (a *assigner) assign(item, count int) {
	for tried := 0; count > 0 && tried < len(a.order); tried++ {
		v := a.order[a.next%len(a.order)]
		again := a.next >= len(a.order) && slices.Contains(a.plan[item], v)
		a.next++
		if !again && !a.FixedAt[v].Has(item) {
			a.plan[item] = append(a.plan[item], v)
			count--
		}
	}
}

// sharing says which of the items that can still pay for a node get it.
type sharing int

const (
	firstItem sharing = iota
	// itemsInTurn is firstItem, after which that item goes last.
	itemsInTurn
	everyItem
)

// withinSums hands out the nodes of an order under a sum to spend, passing over those that cost too much.
func (in *instance) withinSums(order []int32, items []int, share sharing) plan {
	p := in.emptyPlan()
	ledger := in.NewLedger()
	items = slices.Clone(items)
	for _, v := range order {
		for k, item := range items {
			if in.FixedAt[v].Has(item) || !ledger.Fits(item, v) {
				continue
			}
			p[item] = append(p[item], v)
			ledger.Add(item, v)
			if share == itemsInTurn {
				items = append(slices.Delete(items, k, k+1), item)
			}
			if share != everyItem {
				break
			}
		}
	}
	return p
}

// inSequence gives each item its whole budget before the next gets any.
func (in *instance) inSequence(order []int32) plan {
	if in.Costed() {
		return in.withinSums(order, in.itemOrder, firstItem)
	}
	a := in.newAssigner(order)
	for _, item := range in.itemOrder {
		a.assign(item, in.Budgets[item])
	}
	return a.plan
}

// inRounds gives each item one node a round, until its budget is spent.
func (in *instance) inRounds(order []int32, budgets []int, alternate bool) plan {
	if in.Costed() {
		return in.withinSums(order, in.itemOrder, itemsInTurn)
	}
	a := in.newAssigner(order)
	turns := slices.Clone(in.itemOrder)
	for round := range slices.Max(budgets) {
		for _, item := range turns {
			if round < budgets[item] {
				a.assign(item, 1)
			}
		}
		if alternate {
			slices.Reverse(turns)
		}
	}
	return a.plan
}

// onTop puts each of the items on the same top nodes.
func (in *instance) onTop(order []int32, items ...int) plan {
	if in.Costed() {
		return in.withinSums(order, items, everyItem)
	}
	a := in.newAssigner(order)
	for _, item := range items {
		a.next = 0
		a.assign(item, in.Budgets[item])
	}
	return a.plan
}

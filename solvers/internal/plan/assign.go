package plan

import (
	"slices"
)

// Assigner hands out the nodes of an order from its top. When budgets exceed the
// order it starts again, and nodes get several items.
type Assigner struct {
	*Builder
	order []int32
	next  int
	// Plan holds what has been handed out.
	Plan Plan
}

// NewAssigner starts at the top of an order.
func (b *Builder) NewAssigner(order []int32) Assigner {
	return Assigner{Builder: b, order: order, Plan: b.Empty()}
}

// Assign gives an item count more seeds.
func (a *Assigner) Assign(item, count int) {
	for tried := 0; count > 0 && tried < len(a.order); tried++ {
		v := a.order[a.next%len(a.order)]
		again := a.next >= len(a.order) && slices.Contains(a.Plan[item], v)
		a.next++
		if !again && !a.FixedAt[v].Has(item) {
			a.Plan[item] = append(a.Plan[item], v)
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

// byLedger hands out the nodes of an order under sums or group budgets, passing over those that do not fit.
func (b *Builder) byLedger(order []int32, items []int, share sharing) Plan {
	p := b.Empty()
	ledger := b.NewLedger()
	items = slices.Clone(items)
	for _, v := range order {
		for k, item := range items {
			if b.FixedAt[v].Has(item) || !ledger.Fits(item, v) {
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

// InSequence gives each item its whole budget before the next gets any.
func (b *Builder) InSequence(order []int32) Plan {
	if b.Shared() {
		return b.byLedger(order, b.ItemOrder, firstItem)
	}
	a := b.NewAssigner(order)
	for _, item := range b.ItemOrder {
		a.Assign(item, b.Budgets[item])
	}
	return a.Plan
}

// InRounds gives each item one node a round, until its budget is spent.
func (b *Builder) InRounds(order []int32, budgets []int, alternate bool) Plan {
	if b.Shared() {
		return b.byLedger(order, b.ItemOrder, itemsInTurn)
	}
	a := b.NewAssigner(order)
	turns := slices.Clone(b.ItemOrder)
	for round := range slices.Max(budgets) {
		for _, item := range turns {
			if round < budgets[item] {
				a.Assign(item, 1)
			}
		}
		if alternate {
			slices.Reverse(turns)
		}
	}
	return a.Plan
}

// OnTop puts each of the items on the same top nodes.
func (b *Builder) OnTop(order []int32, items ...int) Plan {
	if b.Shared() {
		return b.byLedger(order, items, everyItem)
	}
	a := b.NewAssigner(order)
	for _, item := range items {
		a.next = 0
		a.Assign(item, b.Budgets[item])
	}
	return a.Plan
}

package replay

import (
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Choices say which allocations of items to a pool's candidates are allowed.
type Choices struct {
	*compiled.Limits
	// Nodes are the candidates, and Fixed the items that each has for free, and keeps.
	Nodes []int32
	Fixed []itemset.Set
	// MoveSets are sets worth giving to a node together, single items included.
	MoveSets []itemset.Set
}

// Ledger returns what an allocation uses of the limits.
func (c Choices) Ledger(items []itemset.Set) *compiled.Ledger {
	ledger := c.NewLedger()
	for k, v := range c.Nodes {
		for item := range (items[k] &^ c.Fixed[k]).Items() {
			ledger.Add(item, v)
		}
	}
	return ledger
}

// Fits reports whether a node may get all of some items more.
func Fits(ledger *compiled.Ledger, items itemset.Set, v int32) bool {
	if items.Size() > 1 {
		ledger = ledger.Clone()
	}
	for item := range items.Items() {
		if !ledger.Fits(item, v) {
			return false
		}
		if items.Size() > 1 {
			ledger.Add(item, v)
		}
	}
	return true
}

// Affordable reports whether an edit that adds items to the fixed ones keeps the limits.
func (c Choices) Affordable(e Edit) bool {
	return c.Fixed[e.Candidate]&e.Items == 0 && Fits(c.NewLedger(), e.Items, c.Nodes[e.Candidate])
}

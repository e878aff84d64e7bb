package replay

import (
	"cmp"
	"context"
	"slices"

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

// fits reports whether a node may get all of some items more.
func fits(ledger *compiled.Ledger, items itemset.Set, v int32) bool {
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
	return c.Fixed[e.Candidate]&e.Items == 0 && fits(c.NewLedger(), e.Items, c.Nodes[e.Candidate])
}

// unblocked is an allocation scored as if nothing ever blocked: each root gets
// the best of all that reaches it.
type unblocked struct {
	*Scorer
	items []itemset.Set
	// present holds the items in each shared sample.
	present []itemset.Set
}

func (u *unblocked) give(e Edit) {
	u.items[e.Candidate] |= e.Items
	for _, k := range u.holding[e.Candidate] {
		u.present[k] |= e.Items
	}
}

func (u *unblocked) utility(k int32, offered itemset.Set) float64 {
	if u.averages != nil {
		return u.averages[offered].Welfare()
	}
	return u.worlds[u.shared[k].world].Best(offered).Utility
}

func (u *unblocked) gain(e Edit) float64 {
	held := u.items[e.Candidate]
	total := u.alone[e.Candidate].weight * (u.Average(held|e.Items).Welfare() - u.Average(held).Welfare())
	for _, k := range u.holding[e.Candidate] {
		total += u.shared[k].mass.weight * (u.utility(k, u.present[k]|e.Items) - u.utility(k, u.present[k]))
	}
	return total
}

// celfEntry is an edit with its gain for its price, as last computed.
type celfEntry struct {
	Edit
	score float64
}

// GreedyNoBlocking adds move sets to a start by lazy greedy (CELF), as if nothing
// ever blocked. It goes by gain for each seed, or if byCost for each unit of cost.
func (p *Pool) GreedyNoBlocking(ctx context.Context, choices Choices, start []itemset.Set, byCost bool) []itemset.Set {
	u := &unblocked{Scorer: &Scorer{Pool: p, averaged: map[itemset.Set]Payoff{}}, items: make([]itemset.Set, len(start)), present: make([]itemset.Set, len(p.shared))}
	score := func(e Edit, gain float64) float64 {
		if byCost {
			gain /= choices.Cost(choices.Nodes[e.Candidate])
		}
		return gain / float64(e.Items.Size())
	}
	for c, items := range start {
		u.give(Edit{int32(c), items})
	}
	// The queue rises in score. At first each edit is credited with all the roots of
	// its candidate, which is a bound unless it may complete a bundle of the start's.
	complements := slices.Max(start) != 0 && len(p.AdoptableBundles()) > 0
	var queue []celfEntry
	for c := range int32(len(start)) {
		roots := p.alone[c].weight
		for _, k := range p.holding[c] {
			roots += p.shared[k].mass.weight
		}
		for _, set := range choices.MoveSets {
			e := Edit{c, set}
			gain := roots * u.Average(set).Welfare()
			if complements {
				gain = u.gain(e)
			}
			queue = append(queue, celfEntry{e, score(e, gain)})
		}
	}
	byScore := func(a, b celfEntry) int { return cmp.Compare(a.score, b.score) }
	slices.SortStableFunc(queue, byScore)
	ledger := choices.Ledger(start)
	for len(queue) > 0 && ctx.Err() == nil {
		top := queue[len(queue)-1]
		queue = queue[:len(queue)-1]
		node := choices.Nodes[top.Candidate]
		if u.items[top.Candidate]&top.Items != 0 || !fits(ledger, top.Items, node) {
			continue
		}
		top.score = score(top.Edit, u.gain(top.Edit))
		if top.score <= 0 {
			continue
		}
		if len(queue) > 0 && top.score < queue[len(queue)-1].score {
			at, _ := slices.BinarySearchFunc(queue, top, byScore)
			queue = slices.Insert(queue, at, top)
			continue
		}
		u.give(top.Edit)
		for item := range top.Items.Items() {
			ledger.Add(item, node)
		}
	}
	return u.items
}

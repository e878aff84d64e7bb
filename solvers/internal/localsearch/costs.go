package localsearch

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/replay"
)

// maxBargainsScanned bounds the search for seeds to buy with what a move has freed.
const maxBargainsScanned = 256

// sortByCost fills bargains and burdens.
func (c *climber) sortByCost() {
	c.bargains, c.burdens = nil, nil
	for _, e := range c.edits {
		switch {
		case e.dropped == 0 && e.rise > 0:
			c.bargains = append(c.bargains, e)
		case e.added == 0:
			c.burdens = append(c.burdens, e)
		}
	}
	forCost := func(e *edit) float64 {
		return c.forCost(e.rise/float64((e.added|e.dropped).Size()), e.Candidate)
	}
	for _, list := range [][]*edit{c.bargains, c.burdens} {
		slices.SortStableFunc(list, func(a, b *edit) int { return cmp.Compare(forCost(b), forCost(a)) })
	}
}

// forCost divides a rise by what a candidate costs, if a cost budget makes that matter.
func (c *climber) forCost(rise float64, v int32) float64 {
	if !c.Costed() {
		return rise
	}
	return rise / c.Choices.Cost(c.Nodes[v])
}

// overdrawn returns the items of which dropping a seed would bring a ledger nearer to its limits.
func (c *climber) overdrawn(ledger *compiled.Ledger) (items itemset.Set) {
	for item := range c.Budgets {
		if ledger.Overdrawn(item) {
			items |= itemset.Only(item)
		}
	}
	if items == 0 && ledger.Overspent() {
		return ^itemset.Set(0)
	}
	return items
}

// completeByCost is complete under a cost budget or group budgets. It drops the seeds that lose least for
// their cost until the limits hold, takes back those that turn out to fit, and
// spends what is left on the best bargains.
func (c *climber) completeByCost(edits []*edit) (m move, possible bool) {
	m = c.newMove(edits)
	ledger := c.ledger.Clone()
	for _, e := range edits {
		c.enter(ledger, e)
	}
	over := c.overdrawn(ledger)
	scanned := 0
	for ; (over != 0 || ledger.Overfull()) && scanned < len(c.burdens); scanned++ {
		e := c.burdens[scanned]
		if relieves := e.dropped&over != 0 || ledger.Room(c.Nodes[e.Candidate]) < 0; relieves && c.untouched(e) {
			c.join(&m, e)
			c.enter(ledger, e)
			over = c.overdrawn(ledger)
		}
	}
	// Each edit of the move is entered, tried again and added up, which takes about a step.
	c.Work += len(m.edits)
	c.look(scanned + min(len(c.bargains), maxBargainsScanned))
	if over != 0 || ledger.Overfull() {
		return m, false
	}
	for k := len(m.edits) - 2; k >= len(edits); k-- {
		e := m.edits[k]
		restored := c.tryEnter(ledger, &edit{Edit: e.Edit, added: e.dropped})
		if restored {
			c.lastMove[e.Candidate] = 0
			m.edits[k] = nil
		}
	}
	m.edits = slices.DeleteFunc(m.edits, func(e *edit) bool { return e == nil })
	for _, e := range c.bargains[:min(len(c.bargains), maxBargainsScanned)] {
		if !c.mayFit(ledger, e) || !c.untouched(e) {
			continue
		}
		bought := c.tryEnter(ledger, e)
		if bought {
			c.join(&m, e)
		}
	}
	gains := make([]replay.Payoff, len(m.edits))
	for k, e := range m.edits {
		gains[k] = e.gain
	}
	m.rise = c.rise(gains...)
	return m, true
}

// mayFit is a quick test of an edit's first new item.
func (c *climber) mayFit(ledger *compiled.Ledger, e *edit) bool {
	return ledger.Fits(bits.TrailingZeros64(uint64(e.added)), c.Nodes[e.Candidate])
}

// tryEnter records an edit that only adds, if it keeps the limits.
func (c *climber) tryEnter(ledger *compiled.Ledger, e *edit) bool {
	c.enter(ledger, e)
	if c.overdrawn(ledger) == 0 && !ledger.Overfull() {
		return true
	}
	c.enter(ledger, &edit{Edit: e.Edit, dropped: e.added})
	return false
}

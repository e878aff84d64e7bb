package localsearch

import (
	"cmp"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/replay"
)

const (
	// maxPartners bounds the swaps tried with one edit, and maxScanned the
	// edits among which they are sought.
	maxPartners = 4
	maxScanned  = 2048
)

// move is edits at distinct candidates that keep the budgets, with the rise
// that their summed gains promise.
type move struct {
	edits []*edit
	rise  float64
}

func (c *climber) bestRise(first *edit) float64 {
	if moves := c.moves(first); len(moves) > 0 {
		return moves[0].rise
	}
	return math.Inf(-1)
}

// moves returns the best ways to make an edit, best first.
func (c *climber) moves(first *edit) []move {
	if c.moved[first.Candidate] {
		return nil
	}
	var moves []move
	if m, possible := c.complete(first); possible {
		moves = append(moves, m)
	}
	for _, partner := range c.partners(first) {
		if m, possible := c.complete(first, partner.edits[0]); possible &&
			!slices.ContainsFunc(moves, func(other move) bool { return slices.Equal(other.edits, m.edits) }) {
			moves = append(moves, m)
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(b.rise, a.rise) })
	return moves
}

// partners returns the best edits that take up what the first drops, and
// together with it keep the budgets.
func (c *climber) partners(first *edit) []move {
	var spent, overdrawn itemset.Set
	for item, budget := range c.Budgets {
		left := budget - c.ledger.Seeds[item]
		if first.added.Has(item) {
			left--
		}
		if left < 0 {
			overdrawn |= itemset.Only(item)
		}
		if left <= 0 && !first.dropped.Has(item) {
			spent |= itemset.Only(item)
		}
	}
	// Only group budgets need a ledger here.
	after := c.ledger
	if c.GroupBudgets != nil {
		after = c.ledger.Clone()
		c.enter(after, first)
	}
	var best []move
	for item := range first.dropped.Items() {
		list := c.adding[item]
		scanned := 0
		for _, e := range list[:min(len(list), maxScanned)] {
			scanned++
			if e.added&spent != 0 || !overdrawn.Within(e.dropped) || e.Candidate == first.Candidate || c.moved[e.Candidate] {
				continue
			}
			if after.Room(c.Nodes[e.Candidate]) < e.added.Size()-e.dropped.Size() {
				continue
			}
			rise := c.rise(first.gain, e.gain)
			if at := slices.IndexFunc(best, func(m move) bool { return rise > m.rise }); at >= 0 {
				best = slices.Insert(best, at, move{[]*edit{e}, rise})[:min(len(best)+1, maxPartners)]
			} else if len(best) < maxPartners {
				best = append(best, move{[]*edit{e}, rise})
			} else if c.objective.additive() {
				// Rises add up, so the rest of the list is worse.
				break
			}
		}
		c.look(scanned)
	}
	return best
}

// newMove starts building a move of some edits. Only one is built at a time.
func (c *climber) newMove(edits []*edit) (m move) {
	c.moveCount++
	for _, e := range edits {
		c.join(&m, e)
	}
	return m
}

func (c *climber) join(m *move, e *edit) {
	m.edits = append(m.edits, e)
	c.lastMove[e.Candidate] = c.moveCount
}

// untouched reports whether an edit's gain is up to date, and its candidate is no part of the move being built.
func (c *climber) untouched(e *edit) bool {
	return !c.moved[e.Candidate] && c.lastMove[e.Candidate] != c.moveCount
}

// complete makes a move of some edits. It drops each overdrawn item where that
// costs least, and adds each freed one where it gains most, if it gains.
func (c *climber) complete(edits ...*edit) (m move, possible bool) {
	if c.shared {
		return c.completeByCost(edits)
	}
	m = c.newMove(edits)
	ledger := c.ledger.Clone()
	gains := make([]replay.Payoff, 0, 8)
	var freed itemset.Set
	for _, e := range edits {
		c.enter(ledger, e)
		gains = append(gains, e.gain)
		freed |= e.dropped
	}
	// pick returns the best edit that changes one item, at a candidate not yet used.
	pick := func(list []*edit) *edit {
		for k, e := range list {
			if (e.added|e.dropped).Size() == 1 && c.untouched(e) {
				c.look(k)
				return e
			}
		}
		c.look(len(list))
		return nil
	}
	for item, budget := range c.Budgets {
		left := budget - ledger.Seeds[item]
		if left < 0 {
			e := pick(c.dropping[item])
			if e == nil {
				return m, false
			}
			c.join(&m, e)
			gains = append(gains, e.gain)
		} else if left > 0 && freed.Has(item) {
			if e := pick(c.adding[item]); e != nil && c.rise(append(gains, e.gain)...) > c.rise(gains...) {
				c.join(&m, e)
				gains = append(gains, e.gain)
			}
		}
	}
	m.rise = c.rise(gains...)
	return m, true
}

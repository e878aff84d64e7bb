// Package localsearch improves an allocation by moves and swaps on a pool of samples.
//
// A sweep first measures every single edit. It then joins edits into moves that
// keep the budgets, and tries them in the order of their summed gains. Edits
// interact, so a move is made only if its exact gain on the pool is positive.
package localsearch

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/replay"
)

// Limits say which allocations are allowed.
type Limits struct {
	// Fixed holds the items that each candidate has for free, and keeps.
	Fixed   []itemset.Set
	Budgets []int
	// Parcels are sets worth giving to a node together, single items included.
	Parcels []itemset.Set
}

// Objective is welfare, less Penalty for each adopter missing from a target.
// Targets go with the pool's watched items, in its units.
type Objective struct {
	Targets []float64
	Penalty float64
}

// Shortfall adds up the adopters missing from the targets.
func (o Objective) Shortfall(payoff replay.Payoff) (missing float64) {
	for k, target := range o.Targets {
		missing += max(0, target-payoff[1+k])
	}
	return missing
}

func (o Objective) of(payoff replay.Payoff) float64 { return payoff[0] - o.Penalty*o.Shortfall(payoff) }

// Improve edits the scorer's allocation until no move that it tries raises the
// objective, or until it has done about that much more work. It leaves no seed
// that adds nothing.
func Improve(ctx context.Context, scorer *replay.Scorer, limits Limits, objective Objective, work int) {
	c := &climber{Scorer: scorer, Limits: limits, objective: objective, sum: scorer.NewPayoff()}
	for end := scorer.Work + work; scorer.Work < end && ctx.Err() == nil; {
		before := objective.of(scorer.Total)
		// Gains this small are fitted to the samples rather than real.
		const settled = 1e-4
		if c.sweep(ctx, work); objective.of(scorer.Total)-before <= settled*scorer.Total[0] {
			break
		}
	}
	gain := c.NewPayoff()
	for v := 0; v < len(c.Items) && ctx.Err() == nil; v++ {
		for item := range (c.Items[v] &^ c.Fixed[v]).Items() {
			drop := []replay.Edit{{Candidate: int32(v), Items: c.Items[v] &^ itemset.Only(item)}}
			if c.Gain(gain, drop); c.rise(gain) >= -c.rounding() {
				c.Apply(drop)
			}
		}
	}
}

type climber struct {
	*replay.Scorer
	Limits
	objective Objective

	// left is each item's unspent budget, and moved marks the candidates whose
	// measured edits are out of date.
	left  []int
	moved []bool
	edits []*edit
	// adding and dropping list, by item and best first, the edits that add or drop it.
	adding, dropping [][]*edit
	sum              replay.Payoff
}

// edit is a measured change at one candidate.
type edit struct {
	replay.Edit
	added, dropped itemset.Set
	gain           replay.Payoff
	// rise is the gain in the objective: of the edit alone, and later of its best move.
	rise float64
}

func (c *climber) sweep(ctx context.Context, work int) {
	started := c.Work
	c.measure(ctx)
	// Summed gains miss moves between nodes that overlap. So moves that look
	// bad are tried too, for as long again as measuring took, and all of them
	// in a small problem.
	patience := max(c.Work-started, work/64)
	for _, e := range c.edits {
		e.rise = c.promise(e)
		if ctx.Err() != nil {
			return
		}
	}
	slices.SortStableFunc(c.edits, byRise)
	exact, chosen := c.NewPayoff(), []replay.Edit(nil)
	for _, first := range c.edits {
		if patience <= 0 && first.rise <= 0 || ctx.Err() != nil {
			return
		}
		for _, m := range c.moves(first) {
			if m.rise <= 0 && patience <= 0 {
				break
			}
			chosen = chosen[:0]
			for _, e := range m.edits {
				chosen = append(chosen, e.Edit)
			}
			before := c.Work
			if c.Gain(exact, chosen); c.rise(exact) > c.rounding() {
				c.make(m, chosen)
				break
			}
			patience -= c.Work - before
		}
	}
}

// rounding is a rise too small to be told from none.
func (c *climber) rounding() float64 { return 1e-10 * c.Total[0] }

func byRise(a, b *edit) int { return cmp.Compare(b.rise, a.rise) }

// rise returns how much the sum of some gains would raise the objective.
func (c *climber) rise(gains ...replay.Payoff) float64 {
	copy(c.sum, c.Total)
	for _, gain := range gains {
		c.sum.Add(1, gain)
	}
	return c.objective.of(c.sum) - c.objective.of(c.Total)
}

func (c *climber) make(m move, edits []replay.Edit) {
	c.Apply(edits)
	for _, e := range m.edits {
		c.moved[e.Candidate] = true
		spend(c.left, e)
	}
}

// spend takes an edit's items from the budgets that are left.
func spend(left []int, e *edit) {
	for item := range e.added.Items() {
		left[item]--
	}
	for item := range e.dropped.Items() {
		left[item]++
	}
}

// measure lists the edits worth knowing about, with their gains.
func (c *climber) measure(ctx context.Context) {
	c.left, c.moved, c.edits = slices.Clone(c.Budgets), make([]bool, len(c.Items)), nil
	c.adding, c.dropping = make([][]*edit, len(c.Budgets)), make([][]*edit, len(c.Budgets))
	parcels := append(slices.Clone(c.Parcels), 0)
	for v, items := range c.Items {
		placed := items &^ c.Fixed[v]
		spend(c.left, &edit{added: placed})
		if !slices.Contains(parcels, placed) && len(parcels) < 2*len(c.Parcels) {
			parcels = append(parcels, placed)
		}
	}
	for v := 0; v < len(c.Items) && ctx.Err() == nil; v++ {
		held := c.Items[v]
		var alternatives []itemset.Set
		for _, parcel := range parcels {
			alternatives = append(alternatives, parcel|c.Fixed[v], held|parcel, held&^parcel|c.Fixed[v])
		}
		slices.Sort(alternatives)
		alternatives = slices.DeleteFunc(slices.Compact(alternatives), func(items itemset.Set) bool { return items == held })
		for a, gain := range c.Gains(int32(v), alternatives) {
			items := alternatives[a]
			c.edits = append(c.edits, &edit{replay.Edit{Candidate: int32(v), Items: items}, items &^ held, held &^ items, gain, c.rise(gain)})
		}
	}
	slices.SortStableFunc(c.edits, byRise)
	for _, e := range c.edits {
		for item := range e.added.Items() {
			c.adding[item] = append(c.adding[item], e)
		}
		for item := range e.dropped.Items() {
			c.dropping[item] = append(c.dropping[item], e)
		}
	}
}

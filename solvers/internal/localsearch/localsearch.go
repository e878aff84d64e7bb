// Package localsearch improves an allocation by moves and swaps on a pool of samples.
//
// A sweep first measures every single edit. It then joins edits into moves that
// keep the limits, and tries them in the order of their summed gains. Edits
// interact, so a move is made only if its exact gain on the pool is positive.
package localsearch

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/replay"
)

const (
	// settled is the share of the welfare under which a sweep's gain is fitted to the samples rather than real.
	settled = 1e-4
	// worthAllWork is the gain, as a share of the welfare, that would repay all the work allowed.
	// A sweep typically gains a quarter of what the last one did, so another follows only
	// if the last gained in this proportion to its own work.
	worthAllWork = 0.01
	// editsPerStep is how many edits can be looked at in the time of one step of the scorer.
	editsPerStep = 4
	// groupsPerStep is the same for the groups of a payoff whose objective is computed.
	groupsPerStep = 3
)

// Improve edits the scorer's allocation until no move that it tries raises the
// objective, or until it has done about that much more work. It leaves no seed
// that adds nothing. One sweep takes about the pool's Cost times the move sets in a window.
func Improve(ctx context.Context, scorer *replay.Scorer, choices replay.Choices, objective Objective, work int) {
	c := newClimber(scorer, choices, objective)
	windows := windows(scorer, choices.MoveSets)
	end := scorer.Work + work
	for sweep, idle := 0, 0; idle < len(windows) && scorer.Work < end && ctx.Err() == nil; sweep++ {
		before, started := objective.Of(scorer.Total), scorer.Work
		c.MoveSets = windows[sweep%len(windows)]
		c.sweep(ctx, work)
		worthwhile := settled
		if objective.additive() {
			worthwhile = max(settled, worthAllWork*float64(scorer.Work-started)/float64(work))
		}
		idle++
		if objective.Of(scorer.Total)-before > worthwhile*objective.value(scorer.Total) {
			idle = 0
		}
	}
	c.dropUseless(ctx)
}

// windows splits the move sets among sweeps, the most valuable
// first, so that a sweep's work does not grow with the number of items.
func windows(scorer *replay.Scorer, sets []itemset.Set) [][]itemset.Set {
	const maxUnsplit, window = 16, 8
	if len(sets) <= maxUnsplit {
		return [][]itemset.Set{sets}
	}
	value := func(set itemset.Set) float64 { return scorer.Average(set).Welfare() }
	sorted := slices.SortedStableFunc(slices.Values(sets), func(a, b itemset.Set) int { return cmp.Compare(value(b), value(a)) })
	return slices.Collect(slices.Chunk(sorted, window))
}

type climber struct {
	*replay.Scorer
	replay.Choices
	objective Objective
	// shared is set if a cost budget or group budgets limit the seeds, so that they cannot be swapped one for one.
	shared bool

	// ledger holds what is spent, and moved marks the candidates whose measured edits are out of date.
	ledger *compiled.Ledger
	moved  []bool
	edits  []*edit
	// lastMove holds the number of the last move that each candidate was part of, and moveCount counts those built.
	lastMove  []int
	moveCount int
	// adding and dropping list, by item and best first, the edits that add or drop it.
	adding, dropping [][]*edit
	// bargains and burdens list the edits that only add or only drop, best for their cost first.
	bargains, burdens []*edit
	sum               replay.Payoff
	// present is the objective at valued, which is the last total that was needed.
	valued  replay.Payoff
	present float64
}

func newClimber(scorer *replay.Scorer, choices replay.Choices, objective Objective) *climber {
	return &climber{
		Scorer: scorer, Choices: choices, objective: objective, shared: choices.Shared(),
		lastMove: make([]int, len(scorer.Items)), sum: scorer.NewPayoff(),
	}
}

// edit is a measured change at one candidate.
type edit struct {
	replay.Edit
	added, dropped itemset.Set
	gain           replay.Payoff
	// rise is the gain in the objective: of the edit alone, and later of its best move.
	rise float64
}

func (c *climber) dropUseless(ctx context.Context) {
	gain := c.NewPayoff()
	for v := 0; v < len(c.Items) && ctx.Err() == nil; v++ {
		for item := range (c.Items[v] &^ c.Fixed[v]).Items() {
			drop := []replay.Edit{{Candidate: int32(v), Items: c.Items[v] &^ itemset.Only(item)}}
			c.Gain(gain, drop)
			if c.rise(gain) >= -c.rounding() {
				c.Apply(drop)
			}
		}
	}
}

func (c *climber) sweep(ctx context.Context, work int) {
	started := c.Work
	c.measure(ctx)
	// Summed gains miss moves between nodes that overlap. So moves that look
	// bad are tried too, for as long again as measuring took, and all of them
	// in a small problem.
	const smallProblemShare = 64
	patience := max(c.Work-started, work/smallProblemShare)
	end := c.Work + work
	// Building moves may take half of the work. The edits that gain most alone come first.
	for k, e := range c.edits {
		if c.Work > end-work/2 || ctx.Err() != nil {
			c.edits = c.edits[:k]
			break
		}
		e.rise = c.bestRise(e)
	}
	slices.SortStableFunc(c.edits, byRise)
	exact := c.NewPayoff()
	var chosen []replay.Edit
	for _, first := range c.edits {
		if patience <= 0 && first.rise <= 0 || c.Work > end || ctx.Err() != nil {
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
			c.Gain(exact, chosen)
			if c.rise(exact) > c.rounding() {
				c.make(m, chosen)
				break
			}
			patience -= c.Work - before
		}
	}
}

// rounding is a rise too small to be told from none.
func (c *climber) rounding() float64 { return 1e-10 * c.Total.Welfare() }

func byRise(a, b *edit) int { return cmp.Compare(b.rise, a.rise) }

// rise returns how much the sum of some gains would raise the objective.
func (c *climber) rise(gains ...replay.Payoff) float64 {
	copy(c.sum, c.Total)
	for _, gain := range gains {
		c.sum.Add(1, gain)
	}
	if !slices.Equal(c.valued, c.Total) {
		c.valued = append(c.valued[:0], c.Total...)
		c.present = c.objective.Of(c.Total)
	}
	c.Work += c.Groups() / groupsPerStep
	return c.objective.Of(c.sum) - c.present
}

func (c *climber) make(m move, edits []replay.Edit) {
	c.Apply(edits)
	for _, e := range m.edits {
		c.moved[e.Candidate] = true
	}
	// Adding up afresh keeps rounding from building up over many moves.
	c.ledger = c.Ledger(c.Items)
	c.look(len(c.Items))
}

// look charges the work of looking at some edits or candidates.
func (c *climber) look(count int) { c.Work += count / editsPerStep }

// enter records an edit in a ledger.
func (c *climber) enter(ledger *compiled.Ledger, e *edit) {
	for item := range e.dropped.Items() {
		ledger.Remove(item, c.Nodes[e.Candidate])
	}
	for item := range e.added.Items() {
		ledger.Add(item, c.Nodes[e.Candidate])
	}
}

// measure lists the edits worth knowing about, with their gains.
func (c *climber) measure(ctx context.Context) {
	c.ledger = c.Ledger(c.Items)
	c.moved = make([]bool, len(c.Items))
	c.edits = nil
	sets := append(slices.Clone(c.MoveSets), 0)
	for v, items := range c.Items {
		if placed := items &^ c.Fixed[v]; !slices.Contains(sets, placed) && len(sets) < 2*len(c.MoveSets) {
			sets = append(sets, placed)
		}
	}
	for v := int32(0); int(v) < len(c.Items) && ctx.Err() == nil; v++ {
		if !c.Eligible(c.Nodes[v]) {
			continue
		}
		held := c.Items[v]
		alternatives := c.alternatives(v, sets)
		for a, gain := range c.Gains(v, alternatives) {
			items := alternatives[a]
			c.edits = append(c.edits, &edit{
				Edit: replay.Edit{Candidate: v, Items: items}, added: items &^ held, dropped: held &^ items, gain: gain, rise: c.rise(gain),
			})
		}
	}
	slices.SortStableFunc(c.edits, byRise)
	c.adding = make([][]*edit, len(c.Budgets))
	c.dropping = make([][]*edit, len(c.Budgets))
	for _, e := range c.edits {
		for item := range e.added.Items() {
			c.adding[item] = append(c.adding[item], e)
		}
		for item := range e.dropped.Items() {
			c.dropping[item] = append(c.dropping[item], e)
		}
	}
	if c.shared {
		c.sortByCost()
	}
}

// alternatives lists what else a candidate could hold: each of some sets instead, as well, or no longer.
func (c *climber) alternatives(v int32, sets []itemset.Set) []itemset.Set {
	held := c.Items[v]
	var alternatives []itemset.Set
	for _, set := range sets {
		alternatives = append(alternatives, set|c.Fixed[v], held|set, held&^set|c.Fixed[v])
	}
	slices.Sort(alternatives)
	return slices.DeleteFunc(slices.Compact(alternatives), func(items itemset.Set) bool { return items == held })
}

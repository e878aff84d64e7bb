package localsearch

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/replay"
)

// Fill adds seeds greedily, each time those that raise the objective most for their
// number or cost, until nothing fits or gains.
func Fill(ctx context.Context, scorer *replay.Scorer, choices replay.Choices, objective Objective) {
	newClimber(scorer, choices, objective).fill(ctx, nil)
}

// offer is a set of items that greedy may still give a candidate.
type offer struct {
	replay.Edit
	// gain was measured after that many picks. An older gain is an upper bound unless items complement each other.
	gain  replay.Payoff
	picks int
	score float64
}

// fill is lazy greedy (CELF) on whole payoffs. It passes over the barred candidates.
func (c *climber) fill(ctx context.Context, barred []int32) {
	c.ledger = c.Ledger(c.Items)
	offers := c.offers(ctx, barred)
	for picks := 0; ctx.Err() == nil; picks++ {
		offers = slices.DeleteFunc(offers, func(o *offer) bool { return !c.mayTake(o.Candidate, o.Items) })
		for _, o := range offers {
			o.score = c.scoreOf(o)
		}
		best := bestOffer(offers)
		for best != nil && best.picks < picks {
			c.Gain(best.gain, c.withMore(best.Edit))
			best.picks = picks
			best.score = c.scoreOf(best)
			best = bestOffer(offers)
			c.look(len(offers) / editsPerStep)
		}
		if best == nil || best.score <= c.rounding() {
			return
		}
		c.give(best.Edit)
	}
}

func (c *climber) offers(ctx context.Context, barred []int32) (offers []*offer) {
	for v := int32(0); int(v) < len(c.Items) && ctx.Err() == nil; v++ {
		var alternatives []itemset.Set
		for _, set := range c.MoveSets {
			if c.mayTake(v, set) && !slices.Contains(barred, v) {
				alternatives = append(alternatives, c.Items[v]|set)
			}
		}
		if len(alternatives) == 0 {
			continue
		}
		for a, gain := range c.Gains(v, alternatives) {
			offers = append(offers, &offer{Edit: replay.Edit{Candidate: v, Items: alternatives[a] &^ c.Items[v]}, gain: gain})
		}
	}
	return offers
}

func bestOffer(offers []*offer) (best *offer) {
	for _, o := range offers {
		if best == nil || o.score > best.score {
			best = o
		}
	}
	return best
}

func (c *climber) scoreOf(o *offer) float64 {
	return c.forCost(c.rise(o.gain)/float64(o.Items.Size()), o.Candidate)
}

// mayTake reports whether a candidate lacks all of some items, and may get them.
func (c *climber) mayTake(v int32, items itemset.Set) bool {
	return c.Items[v]&items == 0 && replay.Fits(c.ledger, items, c.Nodes[v])
}

// withMore returns the edit that gives a candidate some items more.
func (c *climber) withMore(more replay.Edit) []replay.Edit {
	return []replay.Edit{{Candidate: more.Candidate, Items: c.Items[more.Candidate] | more.Items}}
}

func (c *climber) give(more replay.Edit) {
	c.Apply(c.withMore(more))
	for item := range more.Items.Items() {
		c.ledger.Add(item, c.Nodes[more.Candidate])
	}
}

// Restarts says how long [Restart] goes on.
type Restarts struct {
	// Work limits the steps of all restarts together.
	Work int
	// Patience is the number of restarts in a row that may bring nothing.
	Patience int
	Random   rng.Stream
}

// Restart is iterated local search. Again and again it drops a few seeds at random,
// fills up with others, improves the result, and keeps it if it is no worse. Floors and
// maximin need this, because their best allocations often differ in several seeds at once.
func Restart(ctx context.Context, scorer *replay.Scorer, choices replay.Choices, objective Objective, limits Restarts) {
	// Each climb may take the work of this many sweeps.
	const sweepsPerClimb = 16
	c := newClimber(scorer, choices, objective)
	climb := sweepsPerClimb * (scorer.Pool.Cost + len(c.Items)) * len(choices.MoveSets)
	end := scorer.Work + limits.Work
	for idle := 0; idle < limits.Patience && scorer.Work < end && ctx.Err() == nil; idle++ {
		kept, before := slices.Clone(c.Items), objective.Of(c.Total)
		c.fill(ctx, c.perturb(&limits.Random))
		Improve(ctx, scorer, choices, objective, climb)
		switch rise := objective.Of(c.Total) - before; {
		case rise < 0:
			scorer.Reset(kept)
		case rise > settled*objective.value(c.Total):
			idle = -1
		}
	}
}

// perturb drops some seeds, and returns their candidates. Half of the time it then adds a random one.
func (c *climber) perturb(random *rng.Stream) (dropped []int32) {
	const maxDropped, tries = 4, 8
	var seeded []int32
	for v, items := range c.Items {
		if items != c.Fixed[v] {
			seeded = append(seeded, int32(v))
		}
	}
	for range min(1+random.Below(maxDropped), len(seeded)) {
		k := random.Below(len(seeded))
		dropped = append(dropped, seeded[k])
		c.Apply([]replay.Edit{{Candidate: seeded[k], Items: c.Fixed[seeded[k]]}})
		seeded = slices.Delete(seeded, k, k+1)
	}
	if random.Below(2) == 0 {
		return dropped
	}
	c.ledger = c.Ledger(c.Items)
	for range tries {
		more := replay.Edit{Candidate: int32(random.Below(len(c.Items))), Items: c.MoveSets[random.Below(len(c.MoveSets))]}
		if c.mayTake(more.Candidate, more.Items) {
			c.give(more)
			break
		}
	}
	return dropped
}

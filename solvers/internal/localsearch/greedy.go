package localsearch

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/replay"
)

// Fill adds seeds greedily, each time those that raise the objective most for their
// number or cost, until nothing fits or gains.
func Fill(ctx context.Context, scorer *replay.Scorer, choices replay.Choices, objective Objective) {
	c := newClimber(scorer, choices, objective)
	c.fill(ctx, c.offers(ctx), noCandidate)
}

// offer is a set of items that greedy may still give a candidate.
type offer struct {
	replay.Edit
	// gain was measured with at most the present seeds, so it is an upper bound unless
	// items complement each other. It is exact if it was measured after the present number of picks.
	gain  replay.Payoff
	picks int
	score float64
}

const noCandidate = -1

// fill is lazy greedy (CELF) on whole payoffs. It passes over one candidate, and leaves the offers unchanged.
func (c *climber) fill(ctx context.Context, known []offer, barred int32) {
	c.ledger = c.Ledger(c.Items)
	offers := slices.Clone(known)
	for picks := 1; ctx.Err() == nil; picks++ {
		offers = slices.DeleteFunc(offers, func(o offer) bool { return o.Candidate == barred || !c.mayTake(o.Candidate, o.Items) })
		for k := range offers {
			offers[k].score = c.scoreOf(&offers[k])
		}
		c.look(len(offers))
		best := bestOffer(offers)
		for best != nil && best.picks < picks && ctx.Err() == nil {
			best.gain = c.NewPayoff()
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

// offers measures every move set that a candidate could take on top of the present seeds.
func (c *climber) offers(ctx context.Context) (offers []offer) {
	c.ledger = c.Ledger(c.Items)
	for v := int32(0); int(v) < len(c.Items) && ctx.Err() == nil; v++ {
		var alternatives []itemset.Set
		for _, set := range c.MoveSets {
			if c.mayTake(v, set) {
				alternatives = append(alternatives, c.Items[v]|set)
			}
		}
		if len(alternatives) == 0 {
			continue
		}
		for a, gain := range c.Gains(v, alternatives) {
			offers = append(offers, offer{Edit: replay.Edit{Candidate: v, Items: alternatives[a] &^ c.Items[v]}, gain: gain})
		}
	}
	return offers
}

func bestOffer(offers []offer) (best *offer) {
	for k := range offers {
		if best == nil || offers[k].score > best.score {
			best = &offers[k]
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

package diffusion

import (
	"github.com/welmax/welmax/internal/csr"
	"github.com/welmax/welmax/internal/memory"
	"github.com/welmax/welmax/internal/parallel"
	"github.com/welmax/welmax/internal/rng"
)

const (
	// tossedAtOnce is how many arcs get a coin each before skipping is considered.
	tossedAtOnce = 32
	// skipBelow is the probability under which jumping to the next live arc,
	// at the price of two logarithms, beats tossing.
	skipBelow = 1.0 / 32
)

// coins draws live arcs at random. Each node's coins come from a stream named
// by the world and the node, so nothing is stored, and every allocation meets
// the same live arcs.
type coins struct {
	graph      *csr.Graph
	out        csr.Rows
	thresholds []uint64
	world      rng.Stream
	offers     []Offer
	_          parallel.Pad
}

func newCoins(g *csr.Graph) *coins {
	c := &coins{graph: g, out: g.Out()}
	if c.out.Chance == nil {
		c.thresholds = g.HeadThresholds()
	}
	return c
}

func (c *coins) Pass(senders []Offer) []Offer {
	count, start := 0, c.out.Start
	for _, sender := range senders {
		at, end := start[sender.Node], start[sender.Node+1]
		if need := count + int(end-at); need > len(c.offers) {
			c.offers = memory.Extend(c.offers, need)
		}
		random, first := c.world.Sub(uint64(sender.Node)), count
		for at < end {
			if end-at > tossedAtOnce && c.graph.OutChance(at) < skipBelow {
				count = c.skip(random, at, end, count)
				break
			}
			until := min(at+tossedAtOnce, end)
			random, count = c.toss(random, at, until, count)
			at = until
		}
		for i := first; i < count; i++ {
			c.offers[i].Items = sender.Items
		}
	}
	return c.offers[:count]
}

// toss appends the heads of the live arcs in [at, end), by a coin for each.
func (c *coins) toss(random rng.Stream, at, end int64, count int) (rng.Stream, int) {
	offers, thresholds := c.offers, c.thresholds
	var coin uint64
	if thresholds == nil {
		for ; at < end; at++ {
			random, coin = random.Next()
			offers[count].Node = c.out.Other[at]
			count += rng.Hit(coin, rng.Threshold(c.out.Chance[at]))
		}
		return random, count
	}
	for _, head := range c.out.Other[at:end] {
		random, coin = random.Next()
		offers[count].Node = head
		count += rng.Hit(coin, thresholds[head])
	}
	return random, count
}

// skip does the same by geometric jumps. Rows fall in probability, so the last
// arc seen bounds the rest; a landing is kept in proportion to its own.
func (c *coins) skip(random rng.Stream, at, end int64, count int) int {
	for bound := c.graph.OutChance(at); bound > 0; at++ {
		gap := rng.Gap(random.Uint64(), bound)
		if gap >= float64(end-at) {
			break
		}
		at += int64(gap)
		chance := c.graph.OutChance(at)
		if random.Float()*bound < chance {
			c.offers[count].Node = c.out.Other[at]
			count++
		}
		bound = chance
	}
	return count
}

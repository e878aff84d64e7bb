package diffusion

import (
	"github.com/welmax/welmax/internal/csr"
	"github.com/welmax/welmax/internal/memory"
	"github.com/welmax/welmax/internal/parallel"
	"github.com/welmax/welmax/internal/rng"
	"github.com/welmax/welmax/internal/utility"
)

const (
	// tossedAtOnce is how many arcs get a coin each before skipping is considered.
	tossedAtOnce = 16
	// skipBelow is the threshold under which jumping to the next live arc, at
	// the price of a logarithm, beats tossing.
	skipBelow = 1 << 63 / 16
)

// coins draws live arcs at random. Each node's coins come from a stream named
// by the world and the node, so nothing is stored, and every allocation meets
// the same live arcs.
type coins struct {
	graph      *csr.Graph
	out        csr.Rows
	thresholds []uint64
	world      rng.Stream
	rows       []row
	offers     []Offer
	_          parallel.Pad
}

type row struct{ at, end int64 }

func newCoins(g *csr.Graph) *coins {
	c := &coins{graph: g, out: g.Out()}
	if c.out.Chance == nil {
		c.thresholds = g.HeadThresholds()
	}
	return c
}

func (c *coins) Pass(senders []Offer) []Offer {
	// Reading the rows' bounds first lets their cache misses overlap.
	c.rows = memory.Extend(c.rows, len(senders))
	rows, start, arcs := c.rows[:len(senders)], c.out.Start, 0
	for k, sender := range senders {
		rows[k] = row{start[sender.Node], start[sender.Node+1]}
		arcs = max(arcs, int(rows[k].end-rows[k].at))
	}
	count := 0
	for k, sender := range senders {
		if count+arcs > len(c.offers) {
			c.offers = memory.Extend(c.offers, count+arcs)
		}
		random, at, end := c.world.Sub(uint64(sender.Node)), rows[k].at, rows[k].end
		for end-at > 2*tossedAtOnce && c.threshold(at) >= skipBelow {
			random, count = c.toss(random, at, at+tossedAtOnce, sender.Items, count)
			at += tossedAtOnce
		}
		if end-at > 2*tossedAtOnce {
			count = c.skip(random, at, end, sender.Items, count)
		} else {
			_, count = c.toss(random, at, end, sender.Items, count)
		}
	}
	return c.offers[:count]
}

func (c *coins) threshold(at int64) uint64 {
	if c.thresholds == nil {
		return rng.Threshold(c.out.Chance[at])
	}
	return c.thresholds[c.out.Other[at]]
}

// toss appends the offers along the live arcs in [at, end), by a coin for each.
func (c *coins) toss(random rng.Stream, at, end int64, items utility.Set, count int) (rng.Stream, int) {
	offers, thresholds := c.offers, c.thresholds
	var coin uint64
	if thresholds == nil {
		for ; at < end; at++ {
			random, coin = random.Next()
			offers[count] = Offer{c.out.Other[at], items}
			count += rng.Hit(coin, rng.Threshold(c.out.Chance[at]))
		}
		return random, count
	}
	for _, head := range c.out.Other[at:end] {
		random, coin = random.Next()
		offers[count] = Offer{head, items}
		count += rng.Hit(coin, thresholds[head])
	}
	return random, count
}

// skip does the same by geometric jumps. Rows fall in probability, so the last
// arc seen bounds the rest; a landing is kept in proportion to its own.
func (c *coins) skip(random rng.Stream, at, end int64, items utility.Set, count int) int {
	var coin uint64
	for threshold := c.threshold(at); ; at++ {
		stride := rng.StrideAbove(threshold)
		random, coin = random.Next()
		gap := stride.Gap(coin)
		if gap >= float64(end-at) {
			return count
		}
		at += int64(gap)
		threshold = c.threshold(at)
		random, coin = random.Next()
		c.offers[count] = Offer{c.out.Other[at], items}
		count += stride.Keep(coin, threshold)
	}
}

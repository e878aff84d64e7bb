package liveedge

import (
	"math/bits"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/csr"
)

// sendersAtOnce keeps the scratch space in cache.
const sendersAtOnce = 128

// icForward draws live arcs at random. Every coin comes from a stream named by the
// world and a node or an arc, so nothing is stored, and every allocation meets
// the same live arcs.
//
// A row's first arcs are tossed together. Along the rest, which are less likely
// still, it jumps from one possibly live arc to the next. Many rows go through
// each short loop in turn, so that on a large graph their cache misses overlap.
type icForward struct {
	out    csr.Rows
	tables *outTables
	// The world's streams: for the nodes' first arcs, the arcs' confirmations, and the walks.
	tossing, confirming, walking rng.Stream

	coins      [sendersAtOnce]bernoulli32
	tosses     [sendersAtOnce]toss
	candidates [sendersAtOnce*packedCoins + 4]candidateArc
	walks      [sendersAtOnce]walk
	offers     []Offer
	count      int
	_          parallel.Pad
}

// toss is what came up among a row's first arcs.
type toss struct {
	at, end int64
	up      uint64
}

// candidateArc is an arc that may be live.
type candidateArc struct {
	at     int64
	head   int32
	sender int32
	prob   uint64
}

// walk is a sender's way along the rest of its row, which falls in probability:
// the last arc seen bounds those to come.
type walk struct {
	end    int64
	random rng.Stream
	// skip made the last jump. Before the first it is nil.
	skip *geometricSkip
}

func (c *icForward) Enter(world rng.Stream) {
	c.tossing = world.Sub(0)
	c.confirming = world.Sub(1)
	c.walking = world.Sub(2)
}

func (c *icForward) Propagate(senders []Offer) []Offer {
	c.count = 0
	for some := range slices.Chunk(senders, sendersAtOnce) {
		c.confirm(some, c.look(c.toss(some)))
		for walking := c.startWalks(some); walking > 0; {
			walking = c.jump(some, c.look(walking))
		}
	}
	return c.offers[:c.count]
}

// toss lists the candidates among the senders' first arcs, and returns their number.
func (c *icForward) toss(senders []Offer) (count int) {
	tosses := c.tosses[:len(senders)]
	start := c.out.Start
	firstArcs := c.tables.firstArcs
	// A loop that only copies is short enough for many of its cache misses to overlap.
	for k, sender := range senders {
		c.coins[k] = firstArcs[sender.Node]
		tosses[k].at = start[sender.Node]
		tosses[k].end = start[sender.Node+1]
	}
	for k, sender := range senders {
		tosses[k].up = c.coins[k].toss(c.tossing.Skip(packedDraws * uint64(sender.Node)))
	}
	for k, t := range tosses {
		// Few coins come up, so writing four whatever their number avoids a branch.
		for next, more := count, true; more; next, more = next+4, t.up != 0 {
			slots := (*[4]candidateArc)(c.candidates[next:])
			slots[0].at, slots[0].sender, t.up = t.at+firstCoin(t.up), int32(k), t.up&(t.up-1)
			slots[1].at, slots[1].sender, t.up = t.at+firstCoin(t.up), int32(k), t.up&(t.up-1)
			slots[2].at, slots[2].sender, t.up = t.at+firstCoin(t.up), int32(k), t.up&(t.up-1)
			slots[3].at, slots[3].sender, t.up = t.at+firstCoin(t.up), int32(k), t.up&(t.up-1)
		}
		count += bits.OnesCount64(tosses[k].up)
	}
	return count
}

// look reads the arcs of the first candidates, and makes room for their offers.
func (c *icForward) look(count int) []candidateArc {
	candidates, other := c.candidates[:count], c.out.Other
	for k := range candidates {
		candidates[k].head = other[candidates[k].at]
	}
	for k := range candidates {
		candidates[k].prob = c.tables.prob(candidates[k].at, candidates[k].head)
	}
	if c.count+count > len(c.offers) {
		c.offers = memory.Extend(c.offers, c.count+count)
	}
	return candidates
}

func (c *icForward) confirm(senders []Offer, candidates []candidateArc) {
	offers, count := c.offers, c.count
	for _, l := range candidates {
		offers[count] = Offer{l.head, senders[l.sender].Items}
		_, random := c.confirming.Skip(uint64(l.at)).Next()
		count += confirmCoin(random, l.prob)
	}
	c.count = count
}

// startWalks begins a walk at the first arc past the packed ones, for each row
// that has more, and returns the number of walks.
func (c *icForward) startWalks(senders []Offer) (count int) {
	for k, t := range c.tosses[:len(senders)] {
		c.candidates[count].at, c.candidates[count].sender = t.at+packedCoins, int32(k)
		count += oneIf(t.at+packedCoins < t.end)
	}
	for _, l := range c.candidates[:count] {
		c.walks[l.sender] = walk{end: c.tosses[l.sender].end, random: c.walking.Sub(uint64(senders[l.sender].Node))}
	}
	return count
}

// jump settles each candidate and replaces it by the next in its row. It returns
// how many there are.
func (c *icForward) jump(senders []Offer, candidates []candidateArc) (count int) {
	for _, l := range candidates {
		w := &c.walks[l.sender]
		if w.skip != nil {
			c.offers[c.count] = Offer{l.head, senders[l.sender].Items}
			c.count += w.skip.keep(w.random.Uint64(), l.prob)
			l.at++
		}
		w.skip = skipAbove(l.prob)
		l.at += int64(min(w.skip.gap(w.random.Uint64()), 1<<40))
		candidates[count] = l
		count += oneIf(l.at < w.end)
	}
	return count
}

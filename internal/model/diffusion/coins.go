package diffusion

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

// coins draws live arcs at random. Every coin comes from a stream named by the
// world and a node or an arc, so nothing is stored, and every allocation meets
// the same live arcs.
//
// A row's first arcs are tossed together. Along the rest, which are less likely
// still, it jumps from one possibly live arc to the next. Many rows go through
// each short loop in turn, so that on a large graph their cache misses overlap.
type coins struct {
	out        csr.Rows
	thresholds *csr.Thresholds
	// The world's streams: for the nodes' trays, the arcs' confirmations, and the walks.
	tossing, confirming, walking rng.Stream

	tosses   [sendersAtOnce]toss
	landings [sendersAtOnce*rng.TraySize + 4]landing
	walks    [sendersAtOnce]walk
	offers   []Offer
	count    int
	_        parallel.Pad
}

// toss is what came up among a row's first arcs.
type toss struct {
	at, end int64
	up      uint64
}

// landing is an arc that may be live.
type landing struct {
	at        int64
	head      int32
	sender    int32
	threshold uint64
}

// walk is a sender's way along the rest of its row, which falls in probability:
// the last arc seen bounds those to come.
type walk struct {
	end    int64
	random rng.Stream
	// stride made the last jump. Before the first it is nil.
	stride *rng.Stride
}

func newCoins(g *csr.Graph) *coins { return &coins{out: g.Out(), thresholds: g.Thresholds()} }

func (c *coins) enter(world rng.Stream) {
	c.tossing, c.confirming, c.walking = world.Sub(0), world.Sub(1), world.Sub(2)
}

func (c *coins) Pass(senders []Offer) []Offer {
	c.count = 0
	for some := range slices.Chunk(senders, sendersAtOnce) {
		c.confirm(some, c.look(c.toss(some)))
		for walking := c.startWalks(some); walking > 0; {
			walking = c.jump(some, c.look(walking))
		}
	}
	return c.offers[:c.count]
}

// toss lists the landings among the senders' first arcs, and returns their number.
func (c *coins) toss(senders []Offer) (count int) {
	tosses, start, trays := c.tosses[:len(senders)], c.out.Start, c.thresholds.Trays
	for k, sender := range senders {
		up := trays[sender.Node].Toss(c.tossing.Skip(rng.TrayDraws * uint64(sender.Node)))
		tosses[k] = toss{start[sender.Node], start[sender.Node+1], up}
	}
	for k, t := range tosses {
		// Few coins come up, so writing four whatever their number avoids a branch.
		for next, more := count, true; more; next, more = next+4, t.up != 0 {
			slots := (*[4]landing)(c.landings[next:])
			slots[0].at, slots[0].sender, t.up = t.at+rng.FirstCoin(t.up), int32(k), t.up&(t.up-1)
			slots[1].at, slots[1].sender, t.up = t.at+rng.FirstCoin(t.up), int32(k), t.up&(t.up-1)
			slots[2].at, slots[2].sender, t.up = t.at+rng.FirstCoin(t.up), int32(k), t.up&(t.up-1)
			slots[3].at, slots[3].sender, t.up = t.at+rng.FirstCoin(t.up), int32(k), t.up&(t.up-1)
		}
		count += bits.OnesCount64(tosses[k].up)
	}
	return count
}

// look reads the arcs of the first landings, and makes room for their offers.
func (c *coins) look(count int) []landing {
	landings, other := c.landings[:count], c.out.Other
	for k := range landings {
		landings[k].head = other[landings[k].at]
	}
	for k := range landings {
		landings[k].threshold = c.thresholds.Of(landings[k].at, landings[k].head)
	}
	if c.count+count > len(c.offers) {
		c.offers = memory.Extend(c.offers, c.count+count)
	}
	return landings
}

func (c *coins) confirm(senders []Offer, landings []landing) {
	offers, count := c.offers, c.count
	for _, l := range landings {
		offers[count] = Offer{l.head, senders[l.sender].Items}
		_, random := c.confirming.Skip(uint64(l.at)).Next()
		count += rng.Confirm(random, l.threshold)
	}
	c.count = count
}

// startWalks puts a landing on the first untossed arc of each long row.
func (c *coins) startWalks(senders []Offer) (count int) {
	for k, t := range c.tosses[:len(senders)] {
		c.landings[count].at, c.landings[count].sender = t.at+rng.TraySize, int32(k)
		count += oneIf(t.at+rng.TraySize < t.end)
	}
	for _, l := range c.landings[:count] {
		c.walks[l.sender] = walk{end: c.tosses[l.sender].end, random: c.walking.Sub(uint64(senders[l.sender].Node))}
	}
	return count
}

// jump settles each landing and replaces it by the next in its row. It returns
// how many there are.
func (c *coins) jump(senders []Offer, landings []landing) (count int) {
	for _, l := range landings {
		w := &c.walks[l.sender]
		if w.stride != nil {
			c.offers[c.count] = Offer{l.head, senders[l.sender].Items}
			c.count += w.stride.Keep(w.random.Uint64(), l.threshold)
			l.at++
		}
		w.stride = rng.StrideAbove(l.threshold)
		l.at += int64(min(w.stride.Gap(w.random.Uint64()), 1<<40))
		landings[count] = l
		count += oneIf(l.at < w.end)
	}
	return count
}

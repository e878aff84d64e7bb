package rrset

import (
	"context"
	"math"
	"math/bits"
	"sort"

	"github.com/welmax/welmax/internal/base/rng"
)

// batch is up to Lanes samples as they are stored. A sample in which no seed
// can gain has no entries.
type batch struct {
	Entries
	// weights is nil if every sample weighs 1.
	weights *[Lanes]int32
	base    int64
}

// drawer makes batches under a collection's rule, for one worker.
type drawer struct {
	*Collection
	searcher *Searcher
	judge    judge
	store    arena
	onLevel  func(Entries) uint64

	// lastLevel is the depth at which a placed seed ended the lane.
	lastLevel [Lanes]int
	// guarded has the lanes that met the sentinel.
	guarded uint64
}

func (c *Collection) newDrawer() *drawer {
	d := &drawer{Collection: c, searcher: NewSearcher(c.model), store: arena{total: &c.stored}}
	d.onLevel = d.meetMarked
	if c.rule.newJudge == nil {
		d.judge = &claims{}
	} else {
		d.judge = c.rule.newJudge()
	}
	return d
}

// search draws a batch, stopping at marked nodes. Its entries are the searcher's.
func (d *drawer) search(ctx context.Context, random rng.Stream, count int) (Entries, error) {
	d.judge.begin(random.Sub(0))
	d.guarded = 0
	if d.marked == nil {
		return d.searcher.Search(ctx, random.Sub(1), count, nil)
	}
	return d.searcher.Search(ctx, random.Sub(1), count, d.onLevel)
}

func (d *drawer) meetMarked(level Entries) (ended uint64) {
	marked, placed := d.marked, d.rule.placed
	for e, v := range level.Nodes {
		if marked[v>>6]>>(v&63)&1 == 0 {
			continue
		}
		lane := level.Lanes[e]
		if v == d.sentinel {
			d.guarded |= 1 << lane
			continue
		}
		seed := placed[sort.Search(len(placed), func(i int) bool { return placed[i].Node >= v })]
		if d.judge.meet(lane, seed.Items) {
			ended |= 1 << lane
			d.lastLevel[lane] = len(d.searcher.Levels) - 2
		}
	}
	return ended | d.guarded
}

// draw makes and stores one batch.
func (d *drawer) draw(ctx context.Context, random rng.Stream, count int) (batch, error) {
	found, err := d.search(ctx, random, count)
	if err != nil {
		return batch{}, err
	}
	var b batch
	if d.rule.unit != 0 {
		b.weights = d.store.weights()
	}
	if d.marked != nil || b.weights != nil {
		found = d.weigh(found, count, &b)
	}
	b.Entries = d.store.keep(found)
	return b, nil
}

// weigh applies the verdicts, and drops the entries at which a seed gains nothing.
func (d *drawer) weigh(found Entries, count int, b *batch) Entries {
	var keepBefore [Lanes]int
	for lane := range uint8(count) {
		v := d.judge.verdict(lane)
		b.base += int64(v.base)
		if b.weights != nil {
			b.weights[lane] = v.weight
		}
		switch {
		case v.weight == 0:
			d.guarded &^= 1 << lane
		case v.beforeLastLevel:
			keepBefore[lane] = d.searcher.Levels[d.lastLevel[lane]]
		case d.guarded>>lane&1 == 0:
			keepBefore[lane] = math.MaxInt
		}
	}
	nodes, lanes, kept := found.Nodes, found.Lanes, 0
	for e, v := range nodes {
		lane := lanes[e] % Lanes
		nodes[kept], lanes[kept] = v, lane
		kept += int(uint64(e-keepBefore[lane]) >> 63)
	}
	for rest := d.guarded; rest != 0; rest &= rest - 1 {
		nodes[kept], lanes[kept] = d.sentinel, uint8(bits.TrailingZeros64(rest))
		kept++
	}
	return Entries{Nodes: nodes[:kept], Lanes: lanes[:kept]}
}

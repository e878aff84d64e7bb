package rrset

import (
	"context"
	"errors"
	"math"
	"sort"
)

// batch is up to Lanes RR sets as they are stored. A set in which no seed can
// gain has no entries, and neither has one that was stopped or cut.
type batch struct {
	Entries
	// weights is nil if every set weighs 1.
	weights *[Lanes]int32
	base    int64
	// stopped has the lanes that met a sentinel, and cut the others that grew too wide.
	stopped, cut uint64
	// work is the number of entries visited, stored or not.
	work int
}

// worker makes batches under a collection's rule.
type worker struct {
	*Collection
	bfs     *BatchBFS
	weigher weigher
	store   arena
	onLevel func(Entries) uint64

	roots [Lanes]int32
	// lastLevel is the depth at which a placed seed ended the lane.
	lastLevel [Lanes]int
	stopped   uint64
	widths    Widths
}

func (c *Collection) newWorker() *worker {
	w := &worker{Collection: c, bfs: NewBatchBFS(c.Model), store: arena{largest: c.slabEntries()}, weigher: &marginalWeigher{}}
	w.onLevel = w.endLanes
	if c.rule.newWeigher != nil {
		w.weigher = c.rule.newWeigher()
	}
	return w
}

// endLanes returns the lanes that end at a level.
func (w *worker) endLanes(level Entries) (ended uint64) {
	if w.marked != nil {
		ended = w.meetMarked(level)
	}
	if w.MaxWidth > 0 {
		w.widths.Add(w.bfs, level)
		ended |= w.widths.Above(w.MaxWidth)
	}
	return ended
}

func (w *worker) meetMarked(level Entries) (ended uint64) {
	marked, placed := w.marked, w.rule.placed
	for e, v := range level.Nodes {
		if marked[v>>6]>>(v&63)&1 == 0 {
			continue
		}
		lane := level.Lanes[e]
		at := sort.Search(len(placed), func(i int) bool { return placed[i].Node >= v })
		switch {
		case at == len(placed) || placed[at].Node != v:
			w.stopped |= 1 << lane
		case w.weigher.meet(lane, placed[at].Items):
			ended |= 1 << lane
			w.lastLevel[lane] = w.bfs.Depth()
		}
	}
	return ended | w.stopped
}

// drawWithin is draw for a search of at most that many entries, which all workers
// share. One worker at a time may pass its own part of them, so that whether a
// batch fits does not depend on the number of workers.
func (w *worker) drawWithin(ctx context.Context, k, count, entries int) (batch, error) {
	w.bfs.MaxEntries = max(entries/w.Workers, 1)
	b, err := w.draw(ctx, k, count)
	if !errors.Is(err, errOverflow) {
		return b, err
	}
	w.wideSearch.Lock()
	defer w.wideSearch.Unlock()
	defer w.bfs.release()
	w.bfs.MaxEntries = entries
	return w.draw(ctx, k, count)
}

// draw makes and stores batch k, of count sets.
func (w *worker) draw(ctx context.Context, k, count int) (batch, error) {
	w.weigher.begin(w.random.Sub(uint64(k)).Sub(0))
	w.stopped = 0
	random := w.searchStream(k)
	if w.Stratified {
		w.Roots.Sweep(&random, uint64(w.random)>>1+uint64(k*Lanes), w.roots[:count])
	} else {
		w.Roots.Draw(&random, w.roots[:count])
	}
	var onLevel func(Entries) uint64
	if w.marked != nil || w.MaxWidth > 0 {
		w.widths = Widths{}
		onLevel = w.onLevel
	}
	found, err := w.bfs.Search(ctx, random, w.roots[:count], onLevel)
	if err != nil {
		return batch{}, err
	}
	b := batch{work: len(found.Nodes), stopped: w.stopped}
	if w.MaxWidth > 0 {
		b.cut = w.widths.Above(w.MaxWidth) &^ w.stopped
	}
	if w.rule.unit != 0 {
		b.weights = w.store.weights()
	}
	if len(w.rule.placed) > 0 || b.weights != nil || b.stopped|b.cut != 0 {
		found = w.weigh(found, count, &b)
	}
	b.Entries = w.store.keep(found)
	return b, nil
}

// weigh records each set's weight, and drops the entries at which a seed gains nothing.
func (w *worker) weigh(found Entries, count int, b *batch) Entries {
	var keepBefore [Lanes]int
	for lane := range uint8(count) {
		set := w.weigher.weight(lane)
		b.base += int64(set.base)
		if b.weights != nil {
			b.weights[lane] = set.gain
		}
		switch {
		case set.gain == 0:
			b.stopped &^= 1 << lane
			b.cut &^= 1 << lane
		case set.beforeLastLevel:
			keepBefore[lane] = w.bfs.Levels[w.lastLevel[lane]]
		case (b.stopped|b.cut)>>lane&1 == 0:
			keepBefore[lane] = math.MaxInt
		}
	}
	nodes, lanes := found.Nodes, found.Lanes
	kept := 0
	for e, v := range nodes {
		lane := lanes[e] % Lanes
		nodes[kept], lanes[kept] = v, lane
		kept += int(uint64(e-keepBefore[lane]) >> 63)
	}
	return Entries{Nodes: nodes[:kept], Lanes: lanes[:kept]}
}

// Widths holds the width of each lane's RR set so far: the expected number of
// live arcs into it. That is what searching it costs, and is known one level
// before it is paid.
type Widths [Lanes]float32

// Add enters the level that a search has just reached.
func (w *Widths) Add(search *BatchBFS, level Entries) {
	if search.AtLastHop() {
		return
	}
	lanes := level.Lanes[:len(level.Nodes)]
	if search.inDegrees == nil {
		for _, lane := range lanes {
			w[lane%Lanes]++
		}
		return
	}
	for e, v := range level.Nodes {
		w[lanes[e]%Lanes] += search.inDegrees[v]
	}
}

// Above returns the lanes that are wider than a limit.
func (w *Widths) Above(limit float32) (lanes uint64) {
	for lane, width := range w {
		if width > limit {
			lanes |= 1 << lane
		}
	}
	return lanes
}

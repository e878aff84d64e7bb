package rrset

import (
	"context"
	"errors"
	"math"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/liveedge"
)

// Lanes is the number of RR sets in a batch. One set is a chain of cache
// misses and coin-toss branches; a batch advances level by level in short,
// branch-free loops whose misses overlap.
const Lanes = liveedge.Lanes

// errOverflow reports a batch with more entries than its BatchBFS allows.
var errOverflow = errors.New("the RR sets are too large")

// Entries lists the nodes of a batch's RR sets.
type Entries = liveedge.Entries

// Arc is a live arc into the node of entry Head.
type Arc struct {
	Head uint32
	Tail int32
}

// BatchBFS runs batches of breadth-first searches against the arcs. What it
// returns lasts until its next search.
type BatchBFS struct {
	// MaxEntries, if positive, bounds the size of a batch.
	MaxEntries int
	// KeepArcs asks for Arcs: every live arc of the last batch, some repeated.
	KeepArcs bool
	Arcs     []Arc
	// Levels holds the first entry of each level of the last batch, and its end.
	Levels []int

	live      liveedge.Reverse
	inDegrees []float32
	hops      int
	// visited has a bit for each lane that reached the node.
	visited []uint64
	nodes   []int32
	lanes   []uint8
	// marks holds the lane of each tail, plus Lanes if it is new there.
	marks []uint8
	_     parallel.Pad
}

// NewBatchBFS returns a BatchBFS for one worker.
func NewBatchBFS(model diffusion.Model) *BatchBFS {
	return &BatchBFS{
		live: model.Live.NewReverse(), inDegrees: model.Live.InDegrees(), hops: model.Hops,
		visited: memory.Make[uint64](model.Graph.Nodes()),
	}
}

// Depth returns the distance from the roots of the level last reached.
func (s *BatchBFS) Depth() int { return len(s.Levels) - 2 }

// AtLastHop reports whether no seed beyond the level last reached could arrive in time.
func (s *BatchBFS) AtLastHop() bool { return s.hops > 0 && s.Depth() == s.hops }

// Search draws the RR sets of up to Lanes roots. If onLevel is set it sees each
// level, roots first, and returns the lanes that are to go no further.
func (s *BatchBFS) Search(ctx context.Context, random rng.Stream, roots []int32, onLevel func(Entries) uint64) (Entries, error) {
	count := len(roots)
	s.reserve(count)
	for lane, root := range roots {
		s.nodes[lane], s.lanes[lane] = root, uint8(lane)
		s.visited[root] |= 1 << lane
	}
	s.Levels = append(s.Levels[:0], 0)
	s.Arcs = s.Arcs[:0]

	// A wide level is taken in pieces, which keeps the scratch space in cache.
	const piece = 2048
	var err error
	active := uint64(math.MaxUint64)
	for from := 0; from < count && err == nil; {
		to := count
		s.Levels = append(s.Levels, to)
		if onLevel != nil {
			active &^= onLevel(Entries{Nodes: s.nodes[from:to], Lanes: s.lanes[from:to]})
		}
		if s.AtLastHop() {
			break
		}
		for ; from < to && err == nil; from = min(from+piece, to) {
			end := min(from+piece, to)
			var arcs liveedge.InArcs
			random, arcs = s.live.Draw(random, Entries{Nodes: s.nodes[from:end], Lanes: s.lanes[from:end]}, active)
			count = s.visit(arcs, from, count)
			if s.MaxEntries > 0 && count > s.MaxEntries {
				err = errOverflow
			} else if end-from == piece {
				err = ctx.Err()
			}
		}
	}
	visited := s.visited
	for _, v := range s.nodes[:count] {
		visited[v] = 0
	}
	return Entries{Nodes: s.nodes[:count], Lanes: s.lanes[:count]}, err
}

// visit appends the tails just drawn for the entries from first on, unless
// their lane has them already, and returns the new number of entries.
func (s *BatchBFS) visit(arcs liveedge.InArcs, first, count int) int {
	tails := arcs.Tails
	heads := arcs.Heads[:len(tails)]
	s.reserve(count + len(tails))
	nodes, lanes, visited := s.nodes, s.lanes, s.visited
	headLanes := lanes[first:]
	// Marking and appending are separate loops, since a store whose place
	// depended on one node's marks would hold up the loads of the next.
	s.marks = memory.Extend(s.marks, len(tails))
	marks := s.marks[:len(tails)]
	for a, v := range tails {
		lane := headLanes[heads[a]] % Lanes
		seen := visited[v]
		visited[v] = seen | 1<<lane
		marks[a] = lane + uint8(^seen>>lane&1)*Lanes
	}
	for a, v := range tails {
		nodes[count], lanes[count] = v, marks[a]%Lanes
		count += int(marks[a] / Lanes)
	}
	if s.KeepArcs {
		for a, v := range tails {
			s.Arcs = append(s.Arcs, Arc{uint32(first) + heads[a], v})
		}
	}
	return count
}

func (s *BatchBFS) reserve(entries int) {
	if entries > len(s.nodes) {
		s.nodes = memory.Extend(s.nodes, entries)
		s.lanes = memory.Extend(s.lanes, len(s.nodes))
	}
}

// release gives back the memory of the last search.
func (s *BatchBFS) release() { s.nodes, s.lanes = nil, nil }

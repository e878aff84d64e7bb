// Package liveedge says which arcs are live in a possible world, under the
// independent cascade (IC) or the linear threshold (LT) model (Kempe, Kleinberg
// and Tardos, KDD 2003).
//
// A Model has three forms, which share one distribution: Forward for Monte Carlo
// simulation, Reverse for RR sets, and Enumeration for exact values. Nothing
// outside this package knows which model it runs under.
package liveedge

import (
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Model is a distribution of live arcs on one graph. It is safe for concurrent use.
type Model interface {
	// NewForward returns a sampler for one worker.
	NewForward() Forward
	// NewReverse returns a sampler for one worker.
	NewReverse() Reverse
	// Enumerate lists the worlds of the arcs that a diffusion from the seeds can
	// try within that many hops. Zero hops means any number.
	Enumerate(seeds []Offer, hops int) *Enumeration
	// Subcritical reports whether no node expects more than one live in-arc. An RR set then
	// grows like a branching process that dies out, and no giant component forms.
	Subcritical() bool
	// InDegrees returns each node's expected number of live in-arcs, or nil if Subcritical.
	InDegrees() []float32
	// Bytes returns the memory of the tables that its samplers share.
	Bytes() int64
}

// Offer gives a set of items to a node.
type Offer struct {
	Node  int32
	Items itemset.Set
}

// World is one outcome of the arcs.
type World interface {
	// Propagate returns the offers that the senders' live arcs carry. A node that
	// sends again finds the same arcs live. The result lasts until the next call.
	Propagate(senders []Offer) []Offer
}

// Forward draws worlds lazily, from tails to heads. Nothing is stored, and a
// world follows from its stream alone, which gives every allocation common
// random numbers.
type Forward interface {
	World
	// Enter moves to the world that the stream names.
	Enter(world rng.Stream)
}

// Lanes is the number of RR sets that a Reverse serves at once.
const Lanes = 64

// Entries lists the nodes of up to Lanes RR sets: Nodes[e] is in the set of lane Lanes[e].
type Entries struct {
	Nodes []int32
	Lanes []uint8
}

// InArcs lists live arcs: arc a comes from node Tails[a] into the entry at
// position Heads[a]. An arc may be listed twice.
type InArcs struct {
	Heads []uint32
	Tails []int32
}

// Reverse draws live arcs from heads to tails, afresh for every entry.
type Reverse interface {
	// Draw returns the advanced stream and the live arcs into the entries whose
	// lane has a bit in active. The arcs last until the next call.
	Draw(random rng.Stream, entries Entries, active uint64) (rng.Stream, InArcs)
}

// oneIf compiles to a flag read, not a branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

package rrset

import "github.com/welmax/welmax/internal/base/memory"

// bytesPerEntry is a node and a lane.
const bytesPerEntry = 5

// arena stores batches in a few large slabs, which it can fill again: fresh
// memory costs more to touch than a sample costs to draw.
type arena struct {
	slabs []Entries
	// used entries of slabs[current] are taken.
	current, used int
	spareWeights  [][Lanes]int32
	// largest is the most entries in a slab, unless one batch has more.
	largest int
}

// keep returns a lasting copy of entries.
func (a *arena) keep(entries Entries) Entries {
	size := len(entries.Nodes)
	for a.current < len(a.slabs) && a.used+size > len(a.slabs[a.current].Nodes) {
		a.current++
		a.used = 0
	}
	if a.current == len(a.slabs) {
		// Slabs double, so that tiny problems stay tiny and the rest get huge pages.
		const firstSlabBits, mostDoublings = 15, 5
		length := max(size, min(1<<(firstSlabBits+min(len(a.slabs), mostDoublings)), a.largest))
		a.slabs = append(a.slabs, Entries{Nodes: memory.Make[int32](length), Lanes: memory.Make[uint8](length)})
	}
	slab := a.slabs[a.current]
	kept := Entries{Nodes: slab.Nodes[a.used : a.used+size], Lanes: slab.Lanes[a.used : a.used+size]}
	a.used += size
	copy(kept.Nodes, entries.Nodes)
	copy(kept.Lanes, entries.Lanes)
	return kept
}

func (a *arena) weights() *[Lanes]int32 {
	if len(a.spareWeights) == 0 {
		a.spareWeights = make([][Lanes]int32, 256)
	}
	next := &a.spareWeights[0]
	a.spareWeights = a.spareWeights[1:]
	return next
}

func (a *arena) reset() { a.current, a.used = 0, 0 }

package diffusion

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
)

// Hazards are the large changes to an allocation's outcome that a few arcs could make.
//
// No sample shows an outcome that did not occur in it, so they are read from the
// structure of one live-edge world instead. A bottleneck is a part of the diffusion
// that hangs on a few nodes, and is lost in a world in which those are not reached. A
// bridge is a dead arc behind which a further part lies. Their sizes say how far an
// unseen world could lie from the rest, and the standard error allows for that.
type Hazards struct {
	// certain says that every arc that the seeds can reach has probability 0 or 1.
	certain bool
	// items are those that have seeds, and utility is the mean utility of their best option.
	items   itemset.Set
	utility float64
	parts   []part
}

// part is some nodes that are gained or lost together.
type part struct {
	nodes, weight float64
	// probability is a rough one, and 1 where it is not known.
	probability float64
}

// hazard is what Hazards mean for one quantity.
type hazard struct {
	// size is how far an unseen world could lie from the mean.
	size      float64
	isWelfare bool
	// certain says that the arcs leave no error, and absent that the quantity is 0 in every world.
	certain, absent bool
	// ordinary says that the size matters only if the sample shows no variation at all.
	ordinary bool
}

func (h hazard) atMost(size float64) hazard {
	h.size = min(h.size, size)
	return h
}

// largest returns the most nodes and weight of any part. A part that is expected less
// than once in that many worlds counts in proportion, since that is what it adds to the mean.
func (h *Hazards) largest(worlds int) (nodes, weight float64) {
	for _, p := range h.parts {
		share := min(1, p.probability*float64(worlds))
		nodes = max(nodes, share*p.nodes)
		weight = max(weight, share*p.weight)
	}
	return nodes, weight
}

func (h *Hazards) toWelfare(worlds int) hazard {
	_, weight := h.largest(worlds)
	return hazard{size: weight * h.utility, isWelfare: true, certain: h.certain, absent: h.items == 0}
}

// jointHazard is the hazard to a sum or difference of the welfare of several allocations.
func jointHazard(worlds int, hazards []*Hazards) hazard {
	joint := hazard{isWelfare: true, certain: true, absent: true}
	for _, h := range hazards {
		own := h.toWelfare(worlds)
		joint.size = max(joint.size, own.size)
		joint.certain = joint.certain && own.certain
		joint.absent = joint.absent && own.absent
	}
	return joint
}

// toAdopters is the hazard to the number of nodes that hold any of some items.
func (h *Hazards) toAdopters(worlds int, items itemset.Set) hazard {
	nodes, _ := h.largest(worlds)
	return hazard{size: max(nodes, 1), certain: h.certain, absent: h.items&items == 0}
}

const (
	// maxScannedArcs limits the search for bridges to some milliseconds.
	maxScannedArcs = 1 << 20
	// negligible is a probability that no number of simulations would notice.
	negligible = 1e-12
)

// FindHazards examines the seeds in world 0. It costs about as much as a few diffusions for each item.
func (s *Simulator) FindHazards(ctx context.Context, seeds []Offer) (*Hazards, error) {
	h := &Hazards{}
	for _, seed := range seeds {
		h.items |= seed.Items
	}
	for k := range MinSimulations {
		h.utility += s.enter(0, k).world.Best(h.items).Utility / MinSimulations
	}
	r := s.enter(0, 0)
	if !s.model.Catalog.Noisy() && s.model.sharesRanking() &&
		!slices.ContainsFunc(seeds, func(seed Offer) bool { return r.world.Best(seed.Items).Set != 0 }) {
		return &Hazards{certain: true}, nil // No seed ever adopts.
	}
	g := newLiveGraph(s.model)
	g.reset(seeds, r.arcs)
	h.parts, h.certain = findBridges(s.model, g, r.arcs)
	// One item may have a bottleneck where the others have none.
	for item := range h.items.Items() {
		if h.certain || ctx.Err() != nil {
			break
		}
		g.reset(slices.DeleteFunc(slices.Clone(seeds), func(seed Offer) bool { return !seed.Items.Has(item) }), r.arcs)
		h.parts = append(h.parts, findBottlenecks(s.model, g)...)
	}
	h.parts = undominated(h.parts)
	return h, ctx.Err()
}

// undominated keeps the parts that are larger, in nodes or in weight, than all the likelier ones.
func undominated(parts []part) (kept []part) {
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(b.probability, a.probability) })
	var nodes, weight float64
	for _, p := range parts {
		if p.nodes > nodes || p.weight > weight {
			kept = append(kept, p)
			nodes = max(nodes, p.nodes)
			weight = max(weight, p.weight)
		}
	}
	return kept
}

// findBridges follows the dead arcs that leave the live graph, and adds to it what
// lies behind each in turn. It also reports whether all arcs are certain.
func findBridges(model Model, g *liveGraph, arcs liveedge.World) (bridged []part, certain bool) {
	// Part 0 is what the seeds reach. partOf goes by position.
	parts := []part{{probability: 1}}
	partOf := make([]int32, len(g.nodes))
	out := model.Graph.Out()
	certain = true
	for u, scanned := 0, 0; u < len(g.nodes) && (certain || scanned < maxScannedArcs); u++ {
		if !g.passesOn(g.depths[u]) {
			continue
		}
		for at := out.Start[g.nodes[u]]; at < out.Start[g.nodes[u]+1]; at++ {
			scanned++
			chance := model.Graph.OutChance(at)
			certain = certain && (chance == 0 || chance == 1)
			probability := min(parts[partOf[u]].probability, 1) * chance
			if head := g.position(out.Other[at]); head >= 0 {
				if partOf[head] > partOf[u] {
					parts[partOf[head]].probability += probability
				}
				continue
			}
			if probability < negligible {
				continue
			}
			first := len(g.nodes)
			g.add(out.Other[at], g.depths[u]+1)
			g.explore(first, arcs)
			behind := part{probability: probability}
			for _, v := range g.nodes[first:] {
				behind.nodes++
				behind.weight += model.Weight(v)
				partOf = append(partOf, int32(len(parts)))
			}
			parts = append(parts, behind)
		}
	}
	return parts[1:], certain
}

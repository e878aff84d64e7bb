// Package diffusion runs the UIC process forwards, from seeds to welfare.
//
// A [Process] runs one diffusion in a given possible world. A [Simulator] numbers
// random worlds, and estimates the outcome of one allocation from many of them.
// An [Evaluator] scores several allocations in the same worlds, and reads from
// each diffusion the welfare and any declared [Metrics].
//
// Every [Estimate] is made in the same way (estimate.go). The worlds are stratified
// by their noise, and the standard error allows for rare outcomes that the sample
// may have missed, whose size [Hazards] gives. A [Plan] says when to stop.
package diffusion

import (
	"fmt"
	"maps"
	"slices"

	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
)

// Offer gives a set of items to a node. Seeds are the offers of the first step.
type Offer = liveedge.Offer

// Model is all that a diffusion depends on, but for its seeds. Package compiled makes it.
type Model struct {
	Graph   *csr.Graph
	Catalog *itemset.Catalog
	Live    liveedge.Model
	// Hops is the number of steps after the seeds' own, or zero for any number.
	Hops int
	// Weights says how much each node's utility counts. Nil means 1 for all.
	Weights []float64
	// Groups is nil if the nodes have none.
	Groups *Groups
	// Tastes is nil if all nodes have the catalog's utilities.
	Tastes *Tastes
	// Adopted holds what each adopter of an earlier wave has, as far as it is known.
	// The graph gives those nodes no arcs, and they are never seeds.
	Adopted map[int32]itemset.Set
}

// HasAdopted reports whether an earlier wave has reached a node.
func (m Model) HasAdopted(v int32) bool {
	_, has := m.Adopted[v]
	return has
}

// Weight returns how much a node's utility counts.
func (m Model) Weight(v int32) float64 {
	if m.Weights == nil {
		return 1
	}
	return m.Weights[v]
}

// sharesRanking reports whether all nodes rank the options alike, so that who
// adopts what depends on the noise only through that one ranking.
func (m Model) sharesRanking() bool { return m.Tastes == nil }

// isSettled reports whether a node would keep what it holds in a world, whatever else it were offered.
func (m Model) isSettled(holder Offer, world itemset.World) bool {
	if m.Tastes != nil {
		held := world.Choose(holder.Items, holder.Items)
		return m.Tastes.Choose(world, m.Tastes.Of[holder.Node], held, m.Catalog.All()) == held
	}
	return world[world.Choose(holder.Items, m.Catalog.All())].Set == holder.Items
}

// Resolve turns lists of node names by item name into seeds, one per node. It leaves out earlier adopters.
func (m Model) Resolve(allocations ...map[string][]string) ([]Offer, error) {
	var seeds []Offer
	for _, allocation := range allocations {
		for _, name := range slices.Sorted(maps.Keys(allocation)) {
			item, err := m.Catalog.Index(name)
			if err != nil {
				return nil, fmt.Errorf("allocation: %w", err)
			}
			for _, node := range allocation[name] {
				v, err := m.Graph.Node(node)
				if err != nil {
					return nil, fmt.Errorf("seeds of %q: %w", name, err)
				}
				if !m.HasAdopted(v) {
					seeds = append(seeds, Offer{Node: v, Items: itemset.Only(item)})
				}
			}
		}
	}
	return Merge(seeds), nil
}

// Merge returns one offer per node, in node order.
func Merge(lists ...[]Offer) []Offer {
	byNode := map[int32]itemset.Set{}
	for _, offer := range slices.Concat(lists...) {
		byNode[offer.Node] |= offer.Items
	}
	merged := make([]Offer, 0, len(byNode))
	for _, v := range slices.Sorted(maps.Keys(byNode)) {
		merged = append(merged, Offer{Node: v, Items: byNode[v]})
	}
	return merged
}

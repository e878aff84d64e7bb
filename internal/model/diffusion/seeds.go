// Package diffusion runs the UIC process forwards, from seeds to welfare.
package diffusion

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Offer gives a set of items to a node. Seeds are the offers of the first step.
type Offer struct {
	Node  int32
	Items itemset.Set
}

// Model is a network with the items that spread on it.
type Model struct {
	Graph   *csr.Graph
	Catalog *itemset.Catalog
}

// Check reports a missing part of the model.
func (m Model) Check() error {
	if m.Graph.Nodes() == 0 {
		return errors.New("the problem has no Graph; set one from datasets.Graph or graph.New")
	}
	if m.Catalog.Len() == 0 {
		return errors.New("the problem has no Items; set them from datasets.Items or uic.NewItems")
	}
	return nil
}

// CheckMemory reports whether that many workers can simulate within the limit.
func (m Model) CheckMemory(limit memory.Limit, workers int) error {
	need := float64(m.Graph.Bytes()) + float64(m.Graph.Nodes()*(workers*bytesPerNode+csr.ThresholdBytesPerNode))
	return limit.Check("the graph and its workers", need, "use fewer workers or a smaller graph")
}

// Resolve turns lists of node names by item name into seeds, one per node.
func (m Model) Resolve(allocations ...map[string][]string) ([]Offer, error) {
	if err := m.Check(); err != nil {
		return nil, err
	}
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
				seeds = append(seeds, Offer{v, itemset.Only(item)})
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
		merged = append(merged, Offer{v, byNode[v]})
	}
	return merged
}

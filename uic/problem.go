package uic

import (
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/uic/graph"
)

// Allocation lists the seed nodes of each item, all by name. A node may get
// several items.
type Allocation map[string][]string

// Budgets says how many new seeds each item may get. The key "*" stands for
// every item that is not named and has no fixed seeds; without it, such items
// get none.
type Budgets map[string]int

const everyItem = "*"

// Each gives n seeds to every item that has no fixed seeds.
func Each(n int) Budgets { return Budgets{everyItem: n} }

// Problem asks which nodes should get which items.
type Problem struct {
	Graph *graph.Graph
	Items *Items
	// Budgets limits the seeds that a solver adds. Simulation ignores it.
	Budgets Budgets
	// Fixed holds seeds that are already placed. Nil means none.
	Fixed Allocation
	// Floors is the least number of expected adopters for some items, or under
	// the key "*" for all the others. Nil means none. Simulation ignores it.
	Floors map[string]float64
}

// resolve returns the problem's model, and the allocation joined to its fixed seeds.
func (p Problem) resolve(allocation Allocation) (diffusion.Model, []diffusion.Offer, error) {
	model := diffusion.Model{Graph: (*csr.Graph)(p.Graph), Catalog: p.Items.catalog()}
	seeds, err := model.Resolve(p.Fixed, allocation)
	return model, seeds, err
}

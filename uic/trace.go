package uic

import (
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
	"github.com/welmax/welmax/uic/graph"
)

// Diffusion is one run of the process, step by step.
type Diffusion struct {
	Graph *graph.Graph
	// Items are the items' names in listed order.
	Items []string
	// Steps lists the adoptions of each step, the seeds' first.
	Steps [][]Adoption
	// Welfare is the total utility at the end, with each node's times its weight.
	Welfare float64
}

// Adoption is a node's decision to hold more than before.
type Adoption struct {
	Node string
	// Items is all that the node now holds, and Utility its worth to that node, with noise.
	Items   []string
	Utility float64
	// Reaches names the heads of the node's live arcs, which are offered Items
	// in the next step. It is empty in the last step that Problem.Hops allows.
	Reaches []string
}

// Trace runs a single diffusion: the first of those that [Simulate] runs with
// the same seed.
func Trace(problem Problem, allocation Allocation, seed uint64) (*Diffusion, error) {
	model, seeds, err := problem.resolve(allocation)
	if err != nil {
		return nil, err
	}
	run := &Diffusion{Graph: problem.Graph, Items: problem.Items.Names()}
	run.Welfare = newSimulator(model, seed, 1).Trace(seeds, func(adopted []diffusion.Offer, world itemset.World, arcs liveedge.World) {
		var step []Adoption
		lastHop := model.Hops > 0 && len(run.Steps) == model.Hops
		for i, holder := range adopted {
			adoption := Adoption{
				Node:    model.Graph.Name(holder.Node),
				Items:   model.Catalog.Names(holder.Items),
				Utility: model.Holding(world, holder).Utility,
			}
			if !lastHop {
				for _, offer := range arcs.Propagate(adopted[i : i+1]) {
					adoption.Reaches = append(adoption.Reaches, model.Graph.Name(offer.Node))
				}
			}
			step = append(step, adoption)
		}
		run.Steps = append(run.Steps, step)
	})
	return run, nil
}

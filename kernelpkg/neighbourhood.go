package kernelpkg

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
	"github.com/welmax/welmax/internal/render/figure"
	"github.com/welmax/welmax/uic"
)

const (
	// neighbourhoodRuns tells a node's usual item, which is all that a colour says.
	neighbourhoodRuns = 200
	// nearSteps are those in which the seeds and the nodes within two arcs of them adopt.
	nearSteps                 = 3
	mostSeeds, mostNeighbours = 1000, 500
)

// Neighbourhood draws the seeds, the problem's fixed ones included, among the
// 500 nodes within two arcs that adopt most often. Each node has the colour of
// what it most often ends up holding, and is tied to the drawn node that
// influences it most.
func Neighbourhood(ctx context.Context, problem uic.Problem, allocation uic.Allocation) *Figure {
	numbered, err := compiled.New(problem)
	if err != nil {
		return faulty(err)
	}
	model := numbered.Model
	seeds, err := model.Resolve(problem.Fixed, allocation)
	switch {
	case err != nil:
		return faulty(err)
	case ctx == nil:
		return faulty(errors.New("the context is nil; pass kernelpkg.Context()"))
	case len(seeds) == 0 || len(seeds) > mostSeeds:
		return faulty(fmt.Errorf("the allocation has %d seed nodes; give from 1 to %d to draw their neighbourhood", len(seeds), mostSeeds))
	}
	habits, err := observe(ctx, model, seeds)
	if err != nil {
		return faulty(err)
	}
	nodes, links := gather(model.Graph, seeds, habits)
	picture := figure.Network{Links: links, At: figure.Arrange(len(nodes), links), Groups: problem.Items.Names()}
	table := NewTable("", "node", "seed", "usually holds", "adopts")
	scale := vg.Length(min(2.2, math.Sqrt(mostNeighbours/float64(len(nodes)))))
	for i, v := range nodes {
		name, share := model.Graph.Name(v), float64(habits[v].adoptions)/neighbourhoodRuns
		node := figure.Node{Tip: name + " adopts nothing", Group: figure.NoGroup, Radius: scale * vg.Length(1.2+1.6*share)}
		holds := ""
		if share > 0 {
			node.Group = groupOf(&picture.Groups, model.Catalog.Names(habits[v].usual()))
			holds = picture.Groups[node.Group]
			node.Tip = fmt.Sprintf("%s adopts in %.0f%% of runs, mostly %s", name, 100*share, holds)
		}
		if node.Ringed = i < len(seeds); node.Ringed {
			node.Radius = 4.2 * scale
		}
		picture.Nodes = append(picture.Nodes, node)
		table.Add(name, node.Ringed, holds, Percent(share))
	}
	return &Figure{
		title: "The seeds' neighbourhood", panels: []figure.Panel{{Picture: picture}}, data: table,
		caption: fmt.Sprintf("The %d seeds (ringed) and the %d nodes near them that adopt most often in %d simulations. "+
			"Colour is what a node usually holds, and larger dots adopt more often. Only each node's strongest tie is drawn.",
			len(seeds), len(nodes)-len(seeds), neighbourhoodRuns),
	}
}

// habit counts the runs at whose end a node held each set of items.
type habit struct {
	adoptions int
	held      map[itemset.Set]int
}

func (h habit) usual() itemset.Set {
	return slices.MaxFunc(slices.Sorted(maps.Keys(h.held)), func(a, b itemset.Set) int { return h.held[a] - h.held[b] })
}

// observe returns the habits of the nodes that adopt early.
func observe(ctx context.Context, model diffusion.Model, seeds []diffusion.Offer) (map[int32]habit, error) {
	task := progress.Start(ctx, "simulating the neighbourhood", neighbourhoodRuns)
	defer task.Finish()
	habits := map[int32]habit{}
	for run := uint64(0); run < neighbourhoodRuns && ctx.Err() == nil; run++ {
		step, held := 0, map[int32]itemset.Set{}
		simulator := diffusion.NewSimulator(model, rng.New(1, rng.Neighbourhood).Sub(run), 1)
		simulator.Trace(seeds, func(adopted []diffusion.Offer, _ itemset.World, _ liveedge.World) {
			step++
			for _, holder := range adopted {
				if _, early := held[holder.Node]; early || step <= nearSteps {
					held[holder.Node] = holder.Items
				}
			}
		})
		for v, items := range held {
			h := habits[v]
			if h.adoptions++; h.held == nil {
				h.held = map[itemset.Set]int{}
			}
			h.held[items]++
			habits[v] = h
		}
		task.Add(1)
	}
	return habits, ctx.Err()
}

// gather lists the seeds and then the keenest adopters, each with a link from a
// node before it. A seed has a link if another seed can influence it.
func gather(g *csr.Graph, seeds []diffusion.Offer, habits map[int32]habit) (nodes []int32, links []figure.Link) {
	place := map[int32]int{}
	for i, seed := range seeds {
		place[seed.Node], nodes = i, append(nodes, seed.Node)
	}
	for i, seed := range seeds {
		for _, u := range g.In().Of(seed.Node) {
			if from, seeded := place[u]; seeded {
				links = append(links, figure.Link{From: from, To: i, Group: figure.NoGroup})
				break
			}
		}
	}
	keenest := slices.SortedFunc(maps.Keys(habits), func(u, v int32) int {
		return cmp.Or(habits[v].adoptions-habits[u].adoptions, cmp.Compare(u, v))
	})
	for _, v := range keenest {
		if _, drawn := place[v]; drawn || len(nodes) == len(seeds)+mostNeighbours {
			continue
		}
		// Arcs come most probable first. Among equals, a node that holds the same item is the likely source.
		source, fit, in := -1, 0, g.In()
		for i, u := range in.Of(v) {
			from, drawn := place[u]
			if source >= 0 && in.Chance != nil && in.Chance[in.Start[v]+int64(i)] < in.Chance[in.Start[v]+int64(i)-1] {
				break
			}
			if carried := habits[u].held[habits[v].usual()]; drawn && (source < 0 || carried > fit) {
				source, fit = from, carried
			}
		}
		if source >= 0 {
			links = append(links, figure.Link{From: source, To: len(nodes), Group: figure.NoGroup})
			place[v], nodes = len(nodes), append(nodes, v)
		}
	}
	return nodes, links
}

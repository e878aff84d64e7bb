package diffusion

import (
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
)

// liveGraph is the part of one live-edge world that some sources reach, whatever
// anyone adopts. A diffusion from those sources never leaves it. Its nodes have
// positions, in the order in which a breadth-first search meets them.
type liveGraph struct {
	hops int
	// nodes and depths go by position.
	nodes, depths []int32
	// positions goes by node. It holds the position plus 1, or 0 for a node that is not reached.
	positions []int32
	// tails and heads list the live arcs, by position.
	tails, heads []int32
	senders      []Offer
}

func newLiveGraph(model Model) *liveGraph {
	return &liveGraph{hops: model.Hops, positions: memory.Make[int32](model.Graph.Nodes())}
}

// reset makes it the part that the seeds reach in a world.
func (g *liveGraph) reset(seeds []Offer, arcs liveedge.World) {
	for _, v := range g.nodes {
		g.positions[v] = 0
	}
	g.nodes = g.nodes[:0]
	g.depths = g.depths[:0]
	g.tails = g.tails[:0]
	g.heads = g.heads[:0]
	for _, seed := range seeds {
		g.add(seed.Node, 0)
	}
	g.explore(0, arcs)
}

// add gives a node the next position, unless it has one.
func (g *liveGraph) add(v, depth int32) {
	if g.positions[v] == 0 {
		g.nodes = append(g.nodes, v)
		g.depths = append(g.depths, depth)
		g.positions[v] = int32(len(g.nodes))
	}
}

// position returns a node's position, or −1 if it is not reached.
func (g *liveGraph) position(v int32) int32 { return g.positions[v] - 1 }

// passesOn reports whether a node at that depth adopts in time to make offers.
func (g *liveGraph) passesOn(depth int32) bool { return g.hops == 0 || int(depth) < g.hops }

// explore adds all that the nodes from a position on reach. Those must have one depth.
func (g *liveGraph) explore(from int, arcs liveedge.World) {
	for from < len(g.nodes) && g.passesOn(g.depths[from]) {
		depth := g.depths[from] + 1
		// Arcs carry an offer's items unchanged, so a position in their place names the tail.
		g.senders = g.senders[:0]
		for ; from < len(g.nodes); from++ {
			g.senders = append(g.senders, Offer{Node: g.nodes[from], Items: itemset.Set(from)})
		}
		for _, offer := range arcs.Propagate(g.senders) {
			g.add(offer.Node, depth)
			g.tails = append(g.tails, int32(offer.Items))
			g.heads = append(g.heads, g.position(offer.Node))
		}
	}
}

// adjacency lists arcs by one of their ends.
type adjacency struct{ start, other []int32 }

// index sorts the arcs from[a] → to[a] among that many nodes by where they come from.
func (a *adjacency) index(nodes int, from, to []int32) {
	a.start = memory.Extend(a.start, nodes+2)
	a.other = memory.Extend(a.other, len(to))
	clear(a.start[:nodes+2])
	for _, u := range from {
		a.start[u+2]++
	}
	for u := range nodes {
		a.start[u+2] += a.start[u+1]
	}
	for arc, u := range from {
		a.other[a.start[u+1]] = to[arc]
		a.start[u+1]++
	}
}

func (a *adjacency) of(u int32) []int32 { return a.other[a.start[u]:a.start[u+1]] }

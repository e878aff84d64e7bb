package diffusion

// maxRemovals is how many nodes are removed in the search for a bottleneck, half of them beside
// the seeds. Where more than 12 carry a diffusion side by side, all fail about one time in e¹².
const maxRemovals = 24

// findBottlenecks removes, one after another, nodes through which much is reached,
// and returns what each removal cuts off. It never removes a seed.
//
// It takes turns between two rules, as a narrow place may lie beside the seeds or far from
// them: the neighbour of a seed with the heaviest subtree in a breadth-first search,
// and the deepest node that still has more than half of that subtree.
func findBottlenecks(model Model, g *liveGraph) (cutOff []part) {
	search := newTreeSearch(model, g)
	before := search.run()
	for removal := 0; removal < maxRemovals && len(search.order) > search.seeds; removal++ {
		branch, deepest := search.heaviest(before)
		search.removed = append(search.removed, [2]int32{deepest, branch}[removal%2])
		after := search.run()
		cutOff = append(cutOff, part{nodes: before.nodes - after.nodes, weight: before.weight - after.weight, probability: 1})
		before = after
	}
	return cutOff
}

// treeSearch is a breadth-first search of a live graph without some of its nodes. Nodes go by their positions.
type treeSearch struct {
	graph   *liveGraph
	out     adjacency
	weights []float64
	// seeds is their number. They have the first positions.
	seeds   int
	removed []int32
	// order lists the nodes that the last run reached, and parents holds the node through which it reached each.
	order, parents []int32
	subtrees       []float32
}

const unreached = -1

func newTreeSearch(model Model, g *liveGraph) *treeSearch {
	t := &treeSearch{graph: g, parents: make([]int32, len(g.nodes)), subtrees: make([]float32, len(g.nodes))}
	t.out.index(len(g.nodes), g.tails, g.heads)
	for v, node := range g.nodes {
		t.weights = append(t.weights, model.Weight(node))
		t.seeds += oneIf(g.depths[v] == 0)
	}
	return t
}

// run returns all that the seeds reach.
func (t *treeSearch) run() (reached part) {
	for v := range t.parents {
		t.parents[v] = unreached
	}
	for _, v := range t.removed {
		t.parents[v] = v
	}
	t.order = t.order[:0]
	for seed := range int32(t.seeds) {
		t.parents[seed] = seed
		t.order = append(t.order, seed)
	}
	for next, depth := 0, int32(0); next < len(t.order) && t.graph.passesOn(depth); depth++ {
		for end := len(t.order); next < end; next++ {
			t.visitNeighbours(t.order[next])
		}
	}
	reached.nodes = float64(len(t.order))
	for _, v := range t.order {
		reached.weight += t.weights[v]
	}
	return reached
}

func (t *treeSearch) visitNeighbours(u int32) {
	for _, v := range t.out.of(u) {
		if t.parents[v] == unreached {
			t.parents[v] = u
			t.order = append(t.order, v)
		}
	}
}

// heaviest returns the two candidates for removal. A subtree weighs its share of
// the nodes plus its share of their weight, since adopters and welfare both matter.
func (t *treeSearch) heaviest(reached part) (branch, deepest int32) {
	for _, v := range t.order {
		t.subtrees[v] = float32(1 / reached.nodes)
		if reached.weight > 0 {
			t.subtrees[v] += float32(t.weights[v] / reached.weight)
		}
	}
	others := t.order[t.seeds:]
	for k := len(others) - 1; k >= 0; k-- {
		t.subtrees[t.parents[others[k]]] += t.subtrees[others[k]]
	}
	branch = others[0]
	for _, v := range others {
		if t.subtrees[v] > t.subtrees[branch] {
			branch = v
		}
	}
	deepest = branch
	for _, v := range others {
		if t.parents[v] == deepest && t.subtrees[v] > t.subtrees[branch]/2 {
			deepest = v
		}
	}
	return branch, deepest
}

package graph

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	gonum "gonum.org/v1/gonum/graph"
)

// FromGonum copies a gonum graph, with its isolated nodes, its weights if it
// is a gonum.Weighted, and its own statement of direction. A node's name is
// its DOTID or String if it has one, and otherwise its ID.
func FromGonum(source gonum.Graph, options *Options) (*Graph, error) {
	if source == nil {
		return nil, errors.New("the gonum graph is nil; pass one with at least one node")
	}
	var all Options
	if options != nil {
		all = *options
	}
	all.Nodes = slices.Clone(all.Nodes)
	_, undirected := source.(gonum.Undirected)
	all.Undirected = all.Undirected || undirected

	nodes := gonum.NodesOf(source.Nodes())
	names, owners := map[int64]string{}, map[string]int64{}
	for _, node := range nodes {
		name := gonumName(node)
		if other, taken := owners[name]; taken {
			return nil, fmt.Errorf("gonum nodes %d and %d are both named %q; give each its own name", other, node.ID(), name)
		}
		names[node.ID()], owners[name] = name, node.ID()
		all.Nodes = append(all.Nodes, name)
	}
	// Of two opposite arcs made undirected the first wins, so the order matters.
	slices.SortFunc(nodes, func(a, b gonum.Node) int { return cmp.Compare(a.ID(), b.ID()) })

	weighted, hasWeights := source.(gonum.Weighted)
	var arcs []Arc
	for _, node := range nodes {
		for heads := source.From(node.ID()); heads.Next(); {
			from, to := node.ID(), heads.Node().ID()
			if undirected && to < from {
				continue
			}
			arc := Arc{From: names[from], To: names[to]}
			if hasWeights {
				arc.Weight = weighted.WeightedEdge(from, to).Weight()
			}
			arcs = append(arcs, arc)
		}
	}
	return New(arcs, &all)
}

func gonumName(node gonum.Node) string {
	switch named := node.(type) {
	case interface{ DOTID() string }:
		return named.DOTID()
	case fmt.Stringer:
		return named.String()
	}
	return strconv.FormatInt(node.ID(), 10)
}

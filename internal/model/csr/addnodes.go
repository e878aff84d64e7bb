package csr

import (
	"fmt"
	"slices"
)

// WithNodes returns the graph with more nodes, which have no arcs. Their names must be new and
// differ. The old nodes keep their order, so every row keeps its order and its probabilities.
func (g *Graph) WithNodes(added []string) *Graph {
	all := append(slices.Collect(g.Names()), added...)
	slices.SortFunc(all, compareNames)
	grown := &Graph{names: packNames(all), rule: g.rule, info: g.Info(), derived: new(derived)}
	grown.info.Nodes = len(all)
	grown.info.Isolated += len(added)
	grown.info.Notes = append(grown.info.Notes, fmt.Sprintf("nodes without arcs were added from a table (%d)", len(added)))

	numbers := make([]int32, 0, g.Nodes())
	for v, name := range all {
		if old := len(numbers); old < g.Nodes() && g.Name(int32(old)) == name {
			numbers = append(numbers, int32(v))
		}
	}
	grown.in = g.in.renumbered(numbers, len(all))
	grown.out = g.out.renumbered(numbers, len(all))
	if g.names.ids != nil {
		grown.names.ids = make(map[string]int32, len(g.names.ids))
		for id, v := range g.names.ids {
			grown.names.ids[id] = numbers[v]
		}
	}
	return grown
}

// renumbered takes each node's new number. Those must rise.
func (r Rows) renumbered(numbers []int32, nodes int) Rows {
	rows := Rows{Start: make([]int64, nodes+1), Other: make([]int32, len(r.Other)), Chance: slices.Clone(r.Chance)}
	for old, v := range numbers {
		rows.Start[v+1] = int64(r.Degree(int32(old)))
	}
	for v := range nodes {
		rows.Start[v+1] += rows.Start[v]
	}
	for at, other := range r.Other {
		rows.Other[at] = numbers[other]
	}
	return rows
}

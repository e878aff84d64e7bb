package graphfile

import (
	"strconv"

	"github.com/welmax/welmax/internal/model/csr"
)

// A file may declare freeNodes nodes, and nodesPerArc more for each arc.
const freeNodes, nodesPerArc = 2_000_000, 16

// These are the bytes that building takes for each node, and for its name if it has one.
const perNode, perName = 72, 160

// checkDeclared refuses a count of nodes before anything is allocated for it.
func (n *network) checkDeclared(line int, nodes int64) error {
	if limit := min(freeNodes+nodesPerArc*n.rows, csr.MaxNodes); nodes > limit {
		return n.file.Errorf(line, "the header declares %d nodes, over the limit of %d for a file with %d arcs; correct the header", nodes, limit, n.rows)
	}
	return n.options.Limit.Check("the nodes that "+n.file.Name()+" declares", float64(nodes)*perNode, "correct its header")
}

// declareRange adds the nodes numbered from first on, once the arcs are read.
func (n *network) declareRange(line int, first uint32, nodes int64) error {
	if err := n.checkDeclared(line, nodes); err != nil {
		return err
	}
	for node := range uint32(nodes) {
		n.declared = append(n.declared, first+node)
	}
	return nil
}

// declareCounted takes a header's count of nodes. If the arcs' numbers fit it,
// the numbers that they leave out are nodes without arcs.
func (n *network) declareCounted(line int, nodes int64) error {
	n.statedNodes = nodes
	if len(n.names) > 0 || int64(n.largest) > nodes {
		return n.checkDeclared(line, nodes)
	}
	if n.hasNodeZero() {
		return n.declareRange(line, 0, nodes)
	}
	return n.declareRange(line, 1, nodes)
}

func (n *network) hasNodeZero() bool {
	for _, block := range n.blocks {
		for _, pair := range block {
			if pair.From == 0 || pair.To == 0 {
				return true
			}
		}
	}
	return false
}

// checkMemory estimates the peak of building a graph of the arcs so far.
func (n *network) checkMemory() error {
	directions, perRow, perArc := 1.0, 8.0, 4.0
	if n.undirected || n.options.Undirected {
		directions = 2
	}
	nodes := float64(max(min(int64(n.largest), 2*n.rows), int64(len(n.declared))))
	bytes := nodes * perNode
	if len(n.names) > 0 || n.values != nil || n.labels != nil {
		perRow, bytes = 24, (nodes+float64(len(n.names)))*(perNode+perName)
	}
	if n.values != nil || n.options.Probability == "trivalency" {
		perRow, perArc = perRow+16, 24
	}
	bytes += float64(n.rows) * (perRow + directions*perArc)
	return n.options.Limit.Check("reading the first "+strconv.FormatInt(n.rows, 10)+" arcs of "+n.file.Name(), bytes, "use a part of the graph")
}

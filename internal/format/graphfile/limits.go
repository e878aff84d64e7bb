package graphfile

import (
	"strconv"

	"github.com/welmax/welmax/internal/model/csr"
)

// A file may declare freeNodes nodes, and nodesPerArc more for each arc.
const freeNodes, nodesPerArc = 2_000_000, 16

// These are the bytes that building a graph takes at its peak, as measured.
const (
	perNode = 72
	// perName is added for a node that goes through a table of names, which holds its text nameCopies times.
	perName, nameCopies = 160, 3
	// A row is an arc as listed. Named ones are copied once more, and so are their values.
	perNumberedRow, perNamedRow, perValue = 8, 24, 16
	// An arc is one direction of a row, in the finished graph.
	perArc, perValuedArc = 4, 24
)

// checkDeclared refuses a count of nodes before anything is allocated for it.
func (b *builder) checkDeclared(line int, nodes int64) error {
	if limit := min(freeNodes+nodesPerArc*b.rows, csr.MaxNodes); nodes > limit {
		return b.file.Errorf(line, "the header declares %d nodes, over the limit of %d for a file with %d arcs; "+
			"correct the header", nodes, limit, b.rows)
	}
	return b.options.Limit.Check("the nodes that "+b.file.Name()+" declares", float64(nodes)*perNode, "correct its header")
}

// declareRange adds the nodes numbered from first on, once the arcs are read.
func (b *builder) declareRange(line int, first uint32, nodes int64) error {
	if err := b.checkDeclared(line, nodes); err != nil {
		return err
	}
	for node := range uint32(nodes) {
		b.declared = append(b.declared, first+node)
	}
	return nil
}

// declareCounted takes a header's count of nodes. If the arcs' numbers fit it,
// the numbers that they leave out are nodes without arcs.
func (b *builder) declareCounted(line int, nodes int64) error {
	b.statedNodes = nodes
	b.joinSpellings()
	if len(b.names) > 0 || int64(b.largest) > nodes {
		return b.checkDeclared(line, nodes)
	}
	if b.hasNodeZero() {
		return b.declareRange(line, 0, nodes)
	}
	return b.declareRange(line, 1, nodes)
}

func (b *builder) hasNodeZero() bool {
	for _, arc := range b.arcs() {
		if arc.From == 0 || arc.To == 0 {
			return true
		}
	}
	return false
}

// checkMemory estimates the peak of building a graph of the arcs so far.
func (b *builder) checkMemory() error {
	nodes := float64(max(min(int64(b.largest), 2*b.rows), int64(len(b.declared)-len(b.names))))
	bytes := nodes * perNode
	rowBytes, arcBytes := perNumberedRow, perArc
	if len(b.names) > 0 || len(b.columns) > 0 || b.nameBytes > 0 {
		rowBytes = perNamedRow
		bytes = (nodes+float64(len(b.names)))*(perNode+perName) + nameCopies*float64(b.nameBytes)
	}
	if len(b.columns) > 0 || csr.IsPerArc(b.options.Probability) {
		rowBytes += perValue * max(1, len(b.columns))
		arcBytes = perValuedArc
	}
	if b.undirected || b.options.Undirected || b.twoWay != nil {
		arcBytes *= 2
	}
	bytes += float64(b.rows) * float64(rowBytes+arcBytes)
	job := "reading the first " + strconv.FormatInt(b.rows, 10) + " arcs of " + b.file.Name()
	return b.options.Limit.Check(job, bytes, "use a part of the graph")
}

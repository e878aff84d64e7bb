package graphfile

import (
	"cmp"
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/model/csr"
)

func (n *network) build() (*csr.Graph, error) {
	if n.rows == 0 {
		return nil, n.file.Errorf(0, "the file lists no arcs; check that it is the whole edge list")
	}
	n.settleDirection()
	if err := n.checkMemory(); err != nil {
		return nil, err
	}
	n.doubtValues()
	n.doubtNames()
	build := n.buildNamed
	if len(n.names) == 0 && n.values == nil && n.twoWay == nil && n.labels == nil {
		build = n.buildNumbered
	}
	valued := n.values != nil
	g, err := build()
	if err != nil {
		return nil, cmp.Or(n.ctx.Err(), n.file.Errorf(0, "%w", err))
	}
	if rule := g.Info().Probability; valued && n.unvaluedLine > 0 && (rule == "column" || rule == "weighted") {
		return nil, n.file.Errorf(n.unvaluedLine, "this arc has no value, though others do; give it one, or pass --probability wc")
	}
	n.compareCounts(g.Info())
	for _, check := range n.checks {
		check(g)
	}
	g.Describe(func(info *csr.Info) {
		info.Name, info.Checksum = n.file.Name(), n.file.Checksum()
		info.Notes, info.Warnings = append(n.file.Notes, info.Notes...), append(n.file.Warnings, info.Warnings...)
	})
	return g, nil
}

func (n *network) settleDirection() {
	switch {
	case n.undirected || int64(len(n.twoWay)) == n.rows:
		n.options.Undirected, n.twoWay = true, nil
		n.file.Notef("the file says that it is undirected, so each edge is two arcs")
	case n.options.Undirected:
		n.twoWay = nil
		n.file.Notef("each edge is read as two arcs, one each way")
	case n.twoWay != nil:
		n.file.Notef("the file says that %d of its %d edges are undirected, so each of those is two arcs", len(n.twoWay), n.rows)
	case !n.options.Reverse:
		n.file.Notef("arcs are directed, from the source to the target; --undirected and --reverse change that")
	}
	if n.options.Reverse && !n.options.Undirected {
		n.file.Notef("arcs are reversed, so they run from the target to the source")
	}
}

func (n *network) buildNumbered() (*csr.Graph, error) {
	loops := make([]csr.Pair, len(n.declared))
	for i, node := range n.declared {
		loops[i] = csr.Pair{From: node, To: node}
	}
	blocks, declared := append(n.blocks, loops), int64(len(loops))
	n.blocks, n.declared = nil, nil
	g, err := csr.FromNumbers(n.ctx, blocks, n.options.Options)
	if err == nil {
		g.Describe(func(info *csr.Info) { info.SelfLoops -= declared })
	}
	return g, err
}

func (n *network) buildNamed() (*csr.Graph, error) {
	var builder csr.Builder
	// Both tables hold the builder's number plus one.
	named, plain := make([]int32, len(n.names)), make([]int32, min(int64(n.largest)+1, 4*n.rows))
	node := func(node uint32) int32 {
		var known *int32
		switch {
		case node >= firstNamed:
			known = &named[node-firstNamed]
		case int(node) < len(plain):
			known = &plain[node]
		default:
			return builder.Node(n.name(node))
		}
		if *known == 0 {
			*known = builder.Node(n.name(node)) + 1
		}
		return *known - 1
	}
	for _, declared := range n.declared {
		node(declared)
	}
	var row int64
	add := func(from, to int32) {
		if n.values == nil {
			builder.Arc(from, to)
		} else {
			builder.WeightedArc(from, to, n.values[row])
		}
	}
	for b, block := range n.blocks {
		if err := n.ctx.Err(); err != nil {
			return nil, err
		}
		for _, pair := range block {
			from, to := node(pair.From), node(pair.To)
			add(from, to)
			if len(n.twoWay) > 0 && n.twoWay[0] == row {
				if n.twoWay = n.twoWay[1:]; from != to {
					add(to, from)
				}
			}
			row++
		}
		n.blocks[b] = nil
	}
	n.values, n.numbers = nil, nil
	return builder.Build(n.ctx, n.options.Options)
}

// doubtValues warns when a few stray values keep the rest from being probabilities.
func (n *network) doubtValues() {
	outside := slices.IndexFunc(n.values, func(value float64) bool { return value < 0 || value > 1 })
	if outside < 0 || n.needsValues() {
		return
	}
	fractions := 0
	for _, value := range n.values {
		if value > 0 && value < 1 {
			fractions++
		}
	}
	if 2*fractions >= len(n.values) {
		n.file.Warnf("most values look like probabilities, but %v is outside [0, 1], so none was used; correct it, or pass --probability weighted or wc", n.values[outside])
	}
}

// doubtNames also warns of a stray word among numbered nodes, such as a total.
func (n *network) doubtNames() {
	warnings := len(n.file.Warnings)
	if n.labels != nil {
		return
	}
	n.file.DoubtNames("node", n.names)
	word := slices.IndexFunc(n.names, func(name string) bool { return !delimited.IsNumber(name) })
	if word < 0 || len(n.names) > 4 || len(n.file.Warnings) > warnings {
		return
	}
	var uses int64
	for _, block := range n.blocks {
		for _, pair := range block {
			uses += int64(pair.From/firstNamed + pair.To/firstNamed)
		}
	}
	if uses <= 4 && 4*uses <= n.rows {
		n.file.Warnf("the node %.40q was kept, though nearly all others are numbers; if it is not a node, remove its row", n.names[word])
	}
}

func (n *network) compareCounts(info csr.Info) {
	// Headers count an undirected edge once or twice, and before or after cleaning.
	arcsAgree := n.statedArcs == 0 || n.statedArcs == n.rows || n.statedArcs == info.Arcs || 2*n.statedArcs == info.Arcs && n.rows >= info.Arcs
	if !arcsAgree {
		n.file.Warnf("the header says %d edges, but the file lists %d; check that it is complete", n.statedArcs, n.rows)
	}
	if n.statedNodes != 0 && n.statedNodes != int64(info.Nodes) {
		n.file.Warnf("the header says %d nodes, but the file names %d; check that it is complete", n.statedNodes, info.Nodes)
	}
}

package graphfile

import (
	"cmp"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/model/csr"
)

func (b *builder) build() (*csr.Graph, error) {
	defer progress.Start(b.ctx, "building the graph", 0).Finish()
	if b.rows == 0 {
		if len(b.declared) == 0 {
			return nil, b.file.Errorf(0, "the file lists no arcs; check that it is the whole edge list")
		}
		b.file.Warnf("the file lists nodes but no arcs; check that it is complete")
	}
	b.settleDirection()
	if err := b.checkMemory(); err != nil {
		return nil, err
	}
	b.joinSpellings()
	values, err := b.settleValues()
	if err != nil {
		return nil, err
	}
	countsRows := values == nil && b.options.Probability == csr.Weighted
	if countsRows {
		values = slices.Repeat([]float64{1}, int(b.rows))
		b.file.Notef("the arcs carry no values, so an arc's weight is how often it is listed")
	}
	b.doubtNames()
	g, err := b.assemble(values)
	if err != nil {
		return nil, cmp.Or(b.ctx.Err(), b.file.Errorf(0, "%w", err))
	}
	if countsRows && !b.konect && g.Info().Repeats == 0 {
		return nil, b.file.Errorf(0, `probability "weighted" needs a value on each arc, and there are none; `+
			`pass --attribute, or use "wc" or a number`)
	}
	b.doubtGraph(g)
	g.Describe(func(info *csr.Info) {
		info.SelfLoops -= b.dropped
		info.Repeats += b.merged
		info.Name = b.file.Name()
		info.Checksum = b.file.Checksum()
		info.Notes = append(b.file.Notes, info.Notes...)
		info.Warnings = append(b.file.Warnings, info.Warnings...)
	})
	return g, nil
}

func (b *builder) settleDirection() {
	switch {
	case b.undirected || b.rows > 0 && int64(len(b.twoWay)) == b.rows:
		b.options.Undirected = true
		b.twoWay = nil
		b.file.Notef("the file says that it is undirected, so each edge is two arcs")
	case b.options.Undirected:
		b.twoWay = nil
		b.file.Notef("each edge is read as two arcs, one each way")
	case b.twoWay != nil:
		b.file.Notef("the file says that %d of its %d edges are undirected, so each of those is two arcs",
			len(b.twoWay), b.rows)
	case !b.options.Reverse:
		b.file.Notef("arcs are directed, from the source to the target; --undirected and --reverse change that")
	}
	if b.options.Reverse && !b.options.Undirected {
		b.file.Notef("arcs are reversed, so they run from the target to the source")
	}
}

// assemble makes the graph, and lets go of the arcs as it does.
func (b *builder) assemble(values []float64) (*csr.Graph, error) {
	b.columns = nil
	b.attributes = nil
	b.numbers = nil
	if len(b.names) == 0 && values == nil && b.twoWay == nil && b.labels == nil {
		return b.assembleNumbered()
	}
	return b.assembleNamed(values)
}

func (b *builder) assembleNumbered() (*csr.Graph, error) {
	loops := make([]csr.Pair, len(b.declared))
	for i, node := range b.declared {
		loops[i] = csr.Pair{From: node, To: node}
	}
	b.dropped += int64(len(loops))
	blocks := append(b.blocks, loops)
	b.blocks = nil
	b.declared = nil
	return csr.FromNumbers(b.ctx, blocks, b.options.Options)
}

func (b *builder) assembleNamed(values []float64) (*csr.Graph, error) {
	var graph csr.Builder
	node := b.renumbering(&graph)
	for _, declared := range b.declared {
		node(declared)
	}
	add := func(from, to int32, row int64) {
		if values == nil {
			graph.Arc(from, to)
		} else {
			graph.WeightedArc(from, to, values[row])
		}
	}
	// Mirrored arcs go last, so that one which the file gives itself keeps its value.
	var mirrored []csr.Pair
	var row int64
	for at, block := range b.blocks {
		if err := b.ctx.Err(); err != nil {
			return nil, err
		}
		for _, pair := range block {
			add(node(pair.From), node(pair.To), row)
			if len(mirrored) < len(b.twoWay) && b.twoWay[len(mirrored)] == row {
				mirrored = append(mirrored, pair)
			}
			row++
		}
		b.blocks[at] = nil
	}
	for at, pair := range mirrored {
		if pair.From != pair.To {
			add(node(pair.To), node(pair.From), b.twoWay[at])
		}
	}
	return graph.Build(b.ctx, b.options.Options)
}

// renumbering returns the function that gives a node its number in the graph.
func (b *builder) renumbering(graph *csr.Builder) func(uint32) int32 {
	// Numbers that are more scattered than this go by their names.
	const maxNumbersPerRow = 4
	// Both tables hold the graph's number plus one.
	named := make([]int32, len(b.names))
	plain := make([]int32, min(int64(b.largest)+1, maxNumbersPerRow*b.rows))
	return func(node uint32) int32 {
		var known *int32
		switch {
		case node >= firstNamed:
			known = &named[node-firstNamed]
		case int(node) < len(plain):
			known = &plain[node]
		default:
			return graph.Node(b.name(node))
		}
		if *known == 0 {
			*known = graph.Node(b.name(node)) + 1
		}
		return *known - 1
	}
}

package csr

import (
	"cmp"
	"context"
	"errors"
	"runtime/debug"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
)

// largeArcs is the size from which spent memory is returned to the system at
// once, rather than at the collector's leisure.
const largeArcs = 1 << 21

// assemble makes a graph of arcs between nodes numbered in name order.
func assemble(ctx context.Context, packed names, blocks [][]Pair, weights []float64, options Options) (*Graph, error) {
	nodes := len(packed.start) - 1
	workers := parallel.Workers(options.Workers)
	if nodes == 0 {
		return nil, errors.New("the graph has no nodes; give at least one arc")
	}
	asked, err := parseRule(options.Probability)
	if err != nil {
		return nil, err
	}
	settled, note, err := asked.settle(weights)
	if err != nil {
		return nil, err
	}
	if !settled.usesWeights() {
		weights = nil
	}
	g := &Graph{names: packed, rule: settled, derived: new(derived)}
	g.info = Info{Nodes: nodes, Undirected: options.Undirected, Probability: settled.String(), Notes: []string{note}}

	if g.in, err = groupByTo(ctx, workers, nodes, settled.perArc(), listed(blocks, weights, options)); err != nil {
		return nil, err
	}
	clear(blocks)
	if len(g.in.Other) >= largeArcs {
		debug.FreeOSMemory()
	}
	if err = g.dedupe(ctx, workers); err != nil {
		return nil, err
	}
	// Under the weighted cascade, rising in-degree is falling probability.
	turned := transposed(g.in, sortByDegree(nodes, g.in.Degree))
	if g.out, err = groupByTo(ctx, workers, nodes, settled.perArc(), turned); err != nil {
		return nil, err
	}
	if settled.perArc() {
		for _, rows := range []Rows{g.in, g.out} {
			if err = sortByChance(ctx, workers, rows); err != nil {
				return nil, err
			}
		}
	}
	for v := range int32(nodes) {
		if g.in.Degree(v)+g.out.Degree(v) == 0 {
			g.info.Isolated++
		}
	}
	g.info.Arcs = int64(len(g.in.Other))
	return g, nil
}

// forRows calls do on consecutive ranges of nodes, in parallel.
func forRows(ctx context.Context, workers, nodes int, do func(from, to int32)) error {
	const rowsPerPart = 1024 // Enough to outweigh the cost of handing a part out.
	parts := nodes/rowsPerPart + 1
	return parallel.For(ctx, workers, parts, func(_, part int) error {
		from, to := parallel.Span(nodes, parts, part)
		do(int32(from), int32(to))
		return nil
	})
}

// keep shortens each row to its first counts[v] arcs and returns the new total.
func (r *Rows) keep(counts []int32) int64 {
	var total int64
	for v, count := range counts {
		if from, to := r.Start[v], r.Start[v]+int64(count); from != total {
			copy(r.Other[total:], r.Other[from:to])
			if r.Chance != nil {
				copy(r.Chance[total:], r.Chance[from:to])
			}
		}
		r.Start[v] = total
		total += int64(count)
	}
	r.Start[len(counts)] = total
	wasteful := total < int64(len(r.Other))*3/4
	r.Other = r.Other[:total]
	if wasteful {
		r.Other = slices.Clone(r.Other)
	}
	if r.Chance != nil {
		r.Chance = r.Chance[:total]
	}
	return total
}

func sortByChance(ctx context.Context, workers int, rows Rows) error {
	return forRows(ctx, workers, len(rows.Start)-1, func(from, to int32) {
		var sorter rowSorter
		for v := from; v < to; v++ {
			sorter.sort(rows.Of(v), rows.Chance[rows.Start[v]:rows.Start[v+1]],
				func(a, b valuedArc) int { return cmp.Compare(b.value, a.value) })
		}
	})
}

type valuedArc struct {
	other int32
	value float64
}

// rowSorter sorts a row together with its values, stably.
type rowSorter []valuedArc

func (s *rowSorter) sort(others []int32, values []float64, compare func(a, b valuedArc) int) {
	*s = (*s)[:0]
	for i, other := range others {
		*s = append(*s, valuedArc{other, values[i]})
	}
	slices.SortStableFunc(*s, compare)
	for i, arc := range *s {
		others[i] = arc.other
		values[i] = arc.value
	}
}

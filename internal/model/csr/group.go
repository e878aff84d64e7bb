package csr

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
)

const (
	// runLength is how many arcs are handled between checks for cancellation.
	runLength = 1 << 12
	// maxParts bounds the cursors, which cost 8 bytes per node and part.
	maxParts = 4
)

// arcSource yields one of several consecutive parts of a list of arcs, in
// short runs, until yield returns false. The values are nil or one per arc.
type arcSource func(part, parts int, yield func(pairs []Pair, values []float64) bool)

// groupByTo sorts arcs into rows by their To end, keeping their order within
// each row. It reads the source twice: to count, then to place.
func groupByTo(ctx context.Context, workers, nodes int, valued bool, source arcSource) (Rows, error) {
	parts := min(workers, maxParts)
	cursors := make([][]int64, parts)
	err := parallel.For(ctx, parts, parts, func(_, part int) error {
		counts := memory.Make[int64](nodes)
		cursors[part] = counts
		source(part, parts, func(pairs []Pair, _ []float64) bool {
			for _, pair := range pairs {
				counts[pair.To]++
			}
			return ctx.Err() == nil
		})
		return nil
	})
	if err != nil {
		return Rows{}, err
	}

	rows := Rows{Start: memory.Make[int64](nodes + 1)}
	var total int64
	for v := range nodes {
		for _, cursor := range cursors {
			count := cursor[v]
			cursor[v] = total
			total += count
		}
		rows.Start[v+1] = total
	}
	rows.Other = memory.Make[int32](int(total))
	if valued {
		rows.Chance = memory.Make[float64](int(total))
	}

	err = parallel.For(ctx, parts, parts, func(_, part int) error {
		cursor := cursors[part]
		other := rows.Other
		places := make([]int64, 2*runLength)
		source(part, parts, func(pairs []Pair, values []float64) bool {
			// Two loops, so that the cache misses of each overlap.
			for i, pair := range pairs {
				places[i] = cursor[pair.To]
				cursor[pair.To]++
			}
			for i, pair := range pairs {
				other[places[i]] = int32(pair.From)
			}
			for i, value := range values {
				rows.Chance[places[i]] = value
			}
			return ctx.Err() == nil
		})
		return nil
	})
	return rows, err
}

// listed is the source for arcs as the user gave them. It leaves self-loops
// in, to be dropped with the repeats. The weights are nil or one per pair.
// An arc that only mirrors an undirected edge is marked by the sign of its value.
func listed(blocks [][]Pair, weights []float64, options Options) arcSource {
	total := 0
	for _, block := range blocks {
		total += len(block)
	}
	return func(part, parts int, yield func([]Pair, []float64) bool) {
		from, to := parallel.Span(total, parts, part)
		var turned []Pair
		var doubled []float64
		offset := 0
		for _, block := range blocks {
			for at := max(from, offset); at < min(to, offset+len(block)); at += runLength {
				end := min(at+runLength, to, offset+len(block))
				pairs := block[at-offset : end-offset]
				var values []float64
				if weights != nil {
					values = weights[at:end]
				}
				if options.Undirected || options.Reverse {
					turned = turn(turned[:0], pairs, options.Undirected)
					pairs = turned
				}
				if options.Undirected && values != nil {
					doubled = doubled[:0]
					for _, value := range values {
						doubled = append(doubled, math.Abs(value), -math.Abs(value))
					}
					values = doubled
				}
				if !yield(pairs, values) {
					return
				}
			}
			offset += len(block)
		}
	}
}

// turn appends each pair reversed, after the pair itself if keep is set.
func turn(into, pairs []Pair, keep bool) []Pair {
	for _, pair := range pairs {
		if keep {
			into = append(into, pair)
		}
		into = append(into, Pair{pair.To, pair.From})
	}
	return into
}

// transposed is the source that turns rows around, visiting them in the given
// order. Parts are balanced by arcs.
func transposed(rows Rows, order []int32) arcSource {
	return func(part, parts int, yield func([]Pair, []float64) bool) {
		from, to := parallel.Span(len(rows.Other), parts, part)
		pairs := make([]Pair, 0, runLength)
		var values []float64
		seen := 0
		for _, v := range order {
			first := seen
			seen += rows.Degree(v)
			if first < from || first >= to {
				continue
			}
			for at := rows.Start[v]; at < rows.Start[v+1]; at++ {
				pairs = append(pairs, Pair{uint32(v), uint32(rows.Other[at])})
				if rows.Chance != nil {
					values = append(values, rows.Chance[at])
				}
				if len(pairs) == runLength {
					if !yield(pairs, values) {
						return
					}
					pairs = pairs[:0]
					values = values[:0]
				}
			}
		}
		yield(pairs, values)
	}
}

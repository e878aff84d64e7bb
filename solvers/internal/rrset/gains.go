package rrset

import (
	"context"
	"math/bits"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
)

// Cover has a bit for each sample, in one word per batch.
type Cover []uint64

// NewCover returns a Cover with no sample covered.
func (c *Collection) NewCover() Cover { return make(Cover, len(c.batches)) }

// parts is how many pieces of the collection are read at once. Each costs 8
// bytes per node.
func (c *Collection) parts() int { return min(c.Workers, 8) }

// forBatches calls do for each batch. One worker takes each part, in order.
func (c *Collection) forBatches(ctx context.Context, do func(part, k int, b *batch)) error {
	return c.forParts(ctx, func(int) {}, do)
}

// forParts is forBatches, with a call to begin at the start of each part.
func (c *Collection) forParts(ctx context.Context, begin func(part int), do func(part, k int, b *batch)) error {
	return parallel.For(ctx, c.parts(), c.parts(), func(_, part int) error {
		begin(part)
		from, to := parallel.Span(len(c.batches), c.parts(), part)
		for k := from; k < to && ctx.Err() == nil; k++ {
			do(part, k, &c.batches[k])
		}
		return nil
	})
}

// Gains returns for each node the weight of its samples that are not covered.
func (c *Collection) Gains(ctx context.Context, covered Cover) ([]int64, error) {
	gains := memory.Make[int64](c.Nodes())
	return gains, c.tally(ctx, covered, c.rule.unit != 0, gains)
}

// Scores returns each node's gain times its Worth. They last until the next call, or MaxCover.
func (c *Collection) Scores(ctx context.Context, covered Cover) ([]int64, error) {
	if c.scores == nil {
		c.scores = memory.Make[int64](c.Nodes())
	}
	err := c.tally(ctx, covered, c.rule.unit != 0, c.scores)
	for v, worth := range c.Worth {
		c.scores[v] *= int64(worth)
	}
	return c.scores, err
}

// SizeOf returns the number of entries in the covered sets.
func (c *Collection) SizeOf(covered Cover) (size int) {
	for k, word := range covered {
		for _, lane := range c.batches[k].Lanes {
			size += int(word >> (lane % Lanes) & 1)
		}
	}
	return size
}

// tally sets totals to the weight or number of each node's uncovered samples,
// and leaves each part's share in partials.
func (c *Collection) tally(ctx context.Context, covered Cover, weighted bool, totals []int64) error {
	if c.partials == nil {
		c.partials = make([][]int64, c.parts())
	}
	// Each worker prepares its own counts, which then lie in its cache.
	prepare := func(part int) {
		clear(c.partials[part])
		if c.partials[part] == nil {
			c.partials[part] = memory.Make[int64](c.Nodes())
		}
	}
	err := c.forParts(ctx, prepare, func(part, k int, b *batch) {
		partial, open, lanes := c.partials[part], ^covered[k], b.Lanes[:len(b.Nodes)]
		if weighted {
			for e, v := range b.Nodes {
				partial[v] += int64(b.weights[lanes[e]%Lanes]) & -int64(open>>(lanes[e]%Lanes)&1)
			}
			return
		}
		for e, v := range b.Nodes {
			partial[v] += int64(open >> (lanes[e] % Lanes) & 1)
		}
	})
	if err != nil {
		return err
	}
	copy(totals, c.partials[0])
	for _, partial := range c.partials[1:] {
		for v, share := range partial {
			totals[v] += share
		}
	}
	return nil
}

// Add covers the samples that hold any of the nodes, and returns the weight gained.
func (c *Collection) Add(ctx context.Context, covered Cover, nodes ...int32) (int64, error) {
	if len(nodes) == 0 {
		return 0, nil
	}
	chosen := make([]uint8, c.Nodes())
	for _, v := range nodes {
		chosen[v] = 1
	}
	before := slices.Clone(covered)
	err := c.forBatches(ctx, func(_, k int, b *batch) {
		word := covered[k]
		for e, v := range b.Nodes {
			word |= uint64(chosen[v]) << (b.Lanes[e] % Lanes)
		}
		covered[k] = word
	})
	var gained int64
	for k, word := range covered {
		for fresh := word &^ before[k]; fresh != 0; fresh &= fresh - 1 {
			gained += c.weight(uint32(k*Lanes + bits.TrailingZeros64(fresh)))
		}
	}
	return gained, err
}

func (c *Collection) weight(sample uint32) int64 {
	if c.rule.unit == 0 {
		return 1
	}
	return int64(c.batches[sample/Lanes].weights[sample%Lanes])
}

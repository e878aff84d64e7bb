package csr

import (
	"context"
	"fmt"
	"math/bits"
	"strconv"
	"sync/atomic"

	"github.com/welmax/welmax/internal/base/parallel"
)

// A bit for each number up to the largest is cheap beside the pairs while there
// are at most freeNumbers of them, and numbersPerPair more for each pair.
const freeNumbers, numbersPerPair = 1 << 20, 16

// FromNumbers builds a graph whose node names are the decimal numbers in the
// pairs. To keep the peak of memory low it takes the blocks over: it changes
// their content, and sets them to nil once they are spent. A self-loop adds its
// node, so it can stand for an isolated one.
func FromNumbers(ctx context.Context, blocks [][]Pair, options Options) (*Graph, error) {
	workers := parallel.Workers(options.Workers)
	largest := make([]uint32, len(blocks))
	err := parallel.For(ctx, workers, len(blocks), func(_, b int) error {
		var maxNumber uint32
		for _, pair := range blocks[b] {
			maxNumber = max(maxNumber, pair.From, pair.To)
		}
		largest[b] = maxNumber
		return nil
	})
	if err != nil {
		return nil, err
	}
	var maxNumber uint32
	pairs := 0
	for b := range blocks {
		maxNumber = max(maxNumber, largest[b])
		pairs += len(blocks[b])
	}
	if uint64(maxNumber) > numbersPerPair*uint64(pairs)+freeNumbers {
		return fromSparseNumbers(ctx, blocks, options)
	}

	used := make([]atomic.Uint64, maxNumber/64+1)
	err = parallel.For(ctx, workers, len(blocks), func(_, b int) error {
		for _, pair := range blocks[b] {
			mark(used, pair.From)
			mark(used, pair.To)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	packed, before := nameNumbers(used)
	if nodes := len(packed.start) - 1; nodes > MaxNodes {
		return nil, fmt.Errorf("the graph has %d nodes, over the limit of %d; use a part of it", nodes, MaxNodes)
	} else if nodes != int(maxNumber)+1 {
		rank := func(number uint32) uint32 {
			return before[number/64] + uint32(bits.OnesCount64(used[number/64].Load()&(1<<(number%64)-1)))
		}
		err = parallel.For(ctx, workers, len(blocks), func(_, b int) error {
			for i, pair := range blocks[b] {
				blocks[b][i] = Pair{rank(pair.From), rank(pair.To)}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return assemble(ctx, packed, blocks, nil, options)
}

func mark(used []atomic.Uint64, number uint32) {
	word := &used[number/64]
	bit := uint64(1) << (number % 64)
	if word.Load()&bit == 0 {
		word.Or(bit)
	}
}

// nameNumbers names the marked numbers, and counts those before each word.
func nameNumbers(used []atomic.Uint64) (packed names, before []uint32) {
	before = make([]uint32, len(used)+1)
	for w := range used {
		before[w+1] = before[w] + uint32(bits.OnesCount64(used[w].Load()))
	}
	nodes := int(before[len(used)])
	packed.start = make([]int64, 1, nodes+1)
	packed.text = make([]byte, 0, nodes*len(strconv.Itoa(64*len(used))))
	for w := range used {
		for word := used[w].Load(); word != 0; word &= word - 1 {
			packed.text = strconv.AppendInt(packed.text, int64(w*64+bits.TrailingZeros64(word)), 10)
			packed.start = append(packed.start, int64(len(packed.text)))
		}
	}
	return packed, before
}

// fromSparseNumbers serves numbers so scattered that a bit for each possible
// one would dwarf the graph.
func fromSparseNumbers(ctx context.Context, blocks [][]Pair, options Options) (*Graph, error) {
	var builder Builder
	nodes := map[uint32]int32{}
	node := func(number uint32) int32 {
		v, known := nodes[number]
		if !known {
			v = builder.Node(strconv.FormatUint(uint64(number), 10))
			nodes[number] = v
		}
		return v
	}
	for b, block := range blocks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, pair := range block {
			builder.Arc(node(pair.From), node(pair.To))
		}
		blocks[b] = nil
	}
	return builder.Build(ctx, options)
}

// Package graphgen makes seeded random networks.
package graphgen

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/csr"
)

const (
	// blockPairs is a unit of parallel work, large enough to make scheduling free.
	blockPairs = 1 << 20
	// These are the peak bytes of building a graph.
	bytesPerArc, bytesPerEdge, bytesPerNode = 12.0, 16.0, 80
	// The shift is minShift, and one more for every nodesPerShift.
	minShift, nodesPerShift = 10, 50_000
)

// chungLu gives the node of rank r the weight (r + shift)^(−2/3), which makes the
// degrees a power law of exponent 2.5. The shift keeps the largest hub near the
// size seen in social networks. Summed weights are cube roots, so a draw is a cube.
type chungLu struct {
	nodes       int
	shift, root float64
	undirected  bool
}

// mass returns the weight of the ranks below r.
func (l chungLu) mass(r int) float64 { return math.Cbrt(float64(r)+l.shift) - l.root }

// reach returns how many ranks a node draws from. An undirected edge is drawn
// by its lighter end alone, so that it cannot be drawn twice.
func (l chungLu) reach(r int) int {
	if l.undirected {
		return r
	}
	return l.nodes
}

// draws shares out the edges. What a hub cannot take passes to the next ranks.
func (l chungLu) draws(edges int64) []int32 {
	draws := make([]int32, l.nodes)
	var given int64
	for r := range draws {
		share := l.mass(r+1) / l.mass(l.nodes)
		if l.undirected {
			share *= share
		}
		draws[r] = int32(min(int64(share*float64(edges))-given, int64(l.reach(r)/2)))
		given += int64(draws[r])
	}
	return draws
}

// PowerLaw returns a Chung–Lu graph with exactly so many nodes and distinct
// edges, the same for any number of workers.
func PowerLaw(
	ctx context.Context, nodes int, edges int64, seed uint64, limit memory.Limit, options csr.Options,
) (*csr.Graph, error) {
	if nodes < 4 || nodes > csr.MaxNodes || edges < 1 || edges > int64(nodes)*int64(nodes-1)/8 {
		return nil, fmt.Errorf("cannot generate %d nodes with %d edges; "+
			"give from 4 to %d nodes, and from 1 to nodes·(nodes−1)/8 edges", nodes, edges, csr.MaxNodes)
	}
	perEdge := bytesPerArc
	if options.Undirected {
		perEdge = bytesPerEdge
	}
	bytes := perEdge*float64(edges) + bytesPerNode*float64(nodes)
	if err := limit.Check("generating the graph", bytes, "ask for fewer edges"); err != nil {
		return nil, err
	}
	shift := minShift + float64(nodes)/nodesPerShift
	l := chungLu{nodes, shift, math.Cbrt(shift), options.Undirected}
	blocks, loops, err := l.generate(ctx, l.draws(edges), seed, parallel.Workers(options.Workers))
	if err != nil {
		return nil, err
	}
	g, err := csr.FromNumbers(ctx, blocks, options)
	if err == nil {
		g.Describe(func(info *csr.Info) { info.SelfLoops -= loops })
	}
	return g, err
}

// generate gives a node that draws nothing a self-loop, to keep it in the graph.
func (l chungLu) generate(
	ctx context.Context, draws []int32, seed uint64, workers int,
) (blocks [][]csr.Pair, loops int64, err error) {
	// Shuffled names keep the hubs from sharing cache lines, as in real data.
	names := make([]uint32, l.nodes)
	shuffle := rand.New(rand.NewPCG(seed, 0))
	starts := []int{0}
	sizes := []int{0}
	for r, count := range draws {
		other := shuffle.IntN(r + 1)
		names[r], names[other] = names[other], uint32(r)
		if sizes[len(sizes)-1] >= blockPairs {
			starts = append(starts, r)
			sizes = append(sizes, 0)
		}
		sizes[len(sizes)-1] += max(1, int(count))
		if count == 0 {
			loops++
		}
	}
	starts = append(starts, l.nodes)
	blocks = make([][]csr.Pair, len(sizes))

	task := progress.Start(ctx, "generating the graph", int64(len(blocks)))
	defer task.Finish()
	taken := parallel.NewLocal(workers, func() *bitSet { return new(make(bitSet, l.nodes/64+1)) })
	err = parallel.For(ctx, workers, len(blocks), func(worker, b int) error {
		block := memory.Make[csr.Pair](sizes[b])[:0]
		for r := starts[b]; r < starts[b+1]; r++ {
			block = l.drawRow(block, r, int(draws[r]), rng.New(seed, rng.PowerLaw).Sub(uint64(r)), *taken.Get(worker))
		}
		for i, pair := range block {
			block[i] = csr.Pair{From: names[pair.From], To: names[pair.To]}
		}
		blocks[b] = block
		task.Add(1)
		return nil
	})
	return blocks, loops, err
}

type bitSet []uint64

func (l chungLu) drawRow(block []csr.Pair, r, count int, stream rng.Stream, taken bitSet) []csr.Pair {
	if count == 0 {
		return append(block, csr.Pair{From: uint32(r), To: uint32(r)})
	}
	first := len(block)
	reach := l.reach(r)
	for mass := l.mass(reach); len(block) < first+count; {
		// The conversions forbid fused arithmetic, which rounds differently.
		root := l.root + float64(stream.Float()*mass)
		other := max(0, min(int(float64(root*root*root)-l.shift), reach-1))
		if bit := uint64(1) << (other % 64); other != r && taken[other/64]&bit == 0 {
			taken[other/64] |= bit
			block = append(block, csr.Pair{From: uint32(r), To: uint32(other)})
		}
	}
	for _, pair := range block[first:] {
		taken[pair.To/64] = 0
	}
	return block
}

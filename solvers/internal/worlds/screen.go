package worlds

import (
	"context"
	"math/bits"

	"github.com/welmax/welmax/internal/base/parallel"
)

// openWords holds a bit for each of the first worlds, set where a node is not yet reached.
type openWords [4]uint64

// ScreenBytesPerNode is the memory that Greedy needs for each node, beyond the worlds.
const ScreenBytesPerNode = 32 + 2*4 + 8

func (a *openWords) both(b *openWords) float32 {
	return float32(bits.OnesCount64(a[0]&b[0]) + bits.OnesCount64(a[1]&b[1]) +
		bits.OnesCount64(a[2]&b[2]) + bits.OnesCount64(a[3]&b[3]))
}

// screen guesses every node's gain from the two hops around it, in two passes
// over the arcs. It only decides which nodes are measured first.
type screen struct {
	*Set
	open []openWords
	// near is a node's gain within one hop, given that it is not reached.
	near   []float32
	scores []int64
}

func (s *Set) newScreen() *screen {
	nodes := s.Graph.Nodes()
	return &screen{
		Set: s, open: make([]openWords, 64*(nodes/64+1)), near: make([]float32, nodes), scores: make([]int64, nodes),
	}
}

// update sets the scores: each node's guessed gain times its worth, in whole numbers.
func (s *screen) update(ctx context.Context) error {
	const resolution = 256
	perWeight := float64(s.Graph.Nodes()) / s.Roots.Mass
	weight := func(v int32) float32 { return float32(s.Weight(v) * perWeight) }
	if err := s.forNodes(ctx, s.transpose); err != nil {
		return err
	}
	err := s.forNodes(ctx, func(from, to int32) {
		for v := from; v < to; v++ {
			s.near[v] = s.gain(v, weight(v), weight) / max(s.open[v].both(&s.open[v]), 1)
		}
	})
	if err != nil {
		return err
	}
	return s.forNodes(ctx, func(from, to int32) {
		for v := from; v < to; v++ {
			gain := s.gain(v, weight(v), func(u int32) float32 { return s.near[u] })
			s.scores[v] = int64(min(float64(gain)*resolution*float64(s.WorthOf(v)), 1<<62))
		}
	})
}

// gain sums over the worlds what v adds itself, and in expectation through the
// arcs to nodes that are not reached. Those arcs have had no part in the world so far.
func (s *screen) gain(v int32, own float32, value func(int32) float32) float32 {
	open := s.open[v]
	gain := own * open.both(&open)
	if s.Hops > 0 {
		open = openWords{^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0)}
	}
	if open == (openWords{}) {
		return gain
	}
	out := s.Graph.Out()
	for at := out.Start[v]; at < out.Start[v+1]; at++ {
		u := out.Other[at]
		gain += float32(s.Graph.OutChance(at)) * open.both(&s.open[u]) * value(u)
	}
	return gain
}

// forNodes calls do on ranges of nodes that start at multiples of 64.
func (s *screen) forNodes(ctx context.Context, do func(from, to int32)) error {
	const nodesPerJob = 1 << 11
	nodes := s.Graph.Nodes()
	return parallel.For(ctx, s.Workers, (nodes+nodesPerJob-1)/nodesPerJob, func(_, job int) error {
		do(int32(job*nodesPerJob), int32(min((job+1)*nodesPerJob, nodes)))
		return nil
	})
}

// transpose turns the bits by world into bits by node.
func (s *screen) transpose(from, to int32) {
	for first := int(from); first < int(to); first += 64 {
		for word := 0; word < len(openWords{}) && 64*word < len(s.reached); word++ {
			var square [64]uint64
			for k, reached := range s.reached[64*word : min(64*word+64, len(s.reached))] {
				square[k] = ^reached[first/64]
			}
			transposeBits(&square)
			for k, row := range square {
				s.open[first+k][word] = row
			}
		}
	}
}

// transposeBits transposes a 64 × 64 matrix by swapping ever smaller blocks.
func transposeBits(rows *[64]uint64) {
	mask := uint64(1<<32 - 1)
	for size := 32; size > 0; size /= 2 {
		for k := 0; k < 64; k = (k + size + 1) &^ size {
			differing := (rows[k]>>size ^ rows[k+size]) & mask
			rows[k] ^= differing << size
			rows[k+size] ^= differing
		}
		mask ^= mask << (size / 2)
	}
}

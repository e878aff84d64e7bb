package rrset

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
)

// indexShare bounds the part of a large collection that is indexed at once.
const indexShare = 0.25

// Ranking lists nodes in greedy order, each with the weight that it added.
type Ranking struct {
	Nodes []int32
	Gains []int64
}

// Total returns the weight that the first k nodes cover.
func (r Ranking) Total(k int) int64 {
	var total int64
	for _, gain := range r.Gains[:min(k, len(r.Gains))] {
		total += gain
	}
	return total
}

// Greedy adds to the cover, up to k times, the node that gains the most weight,
// ties going to the lower node. It starts with the sentinel, and ends early
// when no node gains.
//
// Inverting all samples would cost more than drawing them. So each round
// indexes only the leading nodes, and goes on while the best of them beats the
// first node left out.
func (c *Collection) Greedy(ctx context.Context, covered Cover, k int) (Ranking, error) {
	var ranking Ranking
	if sentinel, set := c.Sentinel(); set && k > 0 {
		gain, err := c.Add(ctx, covered, sentinel)
		if err != nil {
			return ranking, err
		}
		ranking = Ranking{[]int32{sentinel}, []int64{gain}}
	}
	gains := memory.Make[int64](c.Nodes())
	for width := 16*k + 64; len(ranking.Nodes) < k; width = min(4*width, c.Nodes()) {
		leaders, bar, err := c.index(ctx, covered, gains, width)
		if err != nil || len(leaders) == 0 {
			return ranking, err
		}
		for len(ranking.Nodes) < k && len(leaders) > 0 && ahead(leaders[0].Score, bar) && ctx.Err() == nil {
			best := &leaders[0]
			if stale := best.Gain; c.refresh(best, covered) != stale {
				heap.Fix(&leaders, 0)
				continue
			}
			for _, sample := range best.samples {
				covered[sample/Lanes] |= 1 << (sample % Lanes)
			}
			ranking.Nodes, ranking.Gains = append(ranking.Nodes, best.Node), append(ranking.Gains, best.Gain)
			heap.Pop(&leaders)
		}
	}
	return ranking, ctx.Err()
}

// Score is a node with its gain.
type Score struct {
	Node int32
	Gain int64
}

func compareScores(a, b Score) int {
	if a.Gain != b.Gain {
		return cmp.Compare(b.Gain, a.Gain)
	}
	return int(a.Node - b.Node)
}

func ahead(a, b Score) bool { return a.Gain > b.Gain || a.Gain == b.Gain && a.Node < b.Node }

// Top returns the nodes of highest positive gain, best first, at most count.
func Top(gains []int64, count int) []Score {
	// A histogram with 8 steps to each power of two finds a bar that few more than count pass.
	const stepShift = 49
	one := math.Float64bits(1)
	var histogram [8 * 64]int
	for _, gain := range gains {
		if gain > 0 {
			histogram[(math.Float64bits(float64(gain))-one)>>stepShift]++
		}
	}
	bar := len(histogram)
	for passed := 0; bar > 0 && passed < count; passed += histogram[bar] {
		bar--
	}
	least := int64(min(math.Float64frombits(one+uint64(bar)<<stepShift), 1<<62))
	var top []Score
	for v, gain := range gains {
		if gain >= least {
			top = append(top, Score{int32(v), gain})
		}
	}
	slices.SortFunc(top, compareScores)
	return top[:min(len(top), count)]
}

// leader is an indexed node, with its samples that were last seen uncovered.
type leader struct {
	Score
	samples []uint32
}

type leaderHeap []leader

func (h leaderHeap) Len() int           { return len(h) }
func (h leaderHeap) Less(i, j int) bool { return ahead(h[i].Score, h[j].Score) }
func (h leaderHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *leaderHeap) Push(x any)        { *h = append(*h, x.(leader)) }

func (h *leaderHeap) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}

// refresh drops a leader's covered samples and returns its gain.
func (c *Collection) refresh(l *leader, covered Cover) int64 {
	samples, kept := l.samples, 0
	for _, sample := range samples {
		samples[kept] = sample
		kept += int(^covered[sample/Lanes] >> (sample % Lanes) & 1)
	}
	l.samples, l.Gain = samples[:kept], int64(kept)
	if c.rule.unit != 0 {
		l.Gain = 0
		for _, sample := range l.samples {
			l.Gain += c.weight(sample)
		}
	}
	return l.Gain
}

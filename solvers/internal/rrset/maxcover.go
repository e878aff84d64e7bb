package rrset

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"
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

// MaxCover adds to the cover, up to k times, the node whose gain times its Worth
// is highest, ties going to the lower node. It ends early when no node gains. It
// is lazy greedy, or CELF (Leskovec et al., KDD 2007).
//
// Inverting all sets would cost more than drawing them. So each round indexes
// only the leading nodes, and goes on while the best of them beats the first
// node left out.
func (c *Collection) MaxCover(ctx context.Context, covered Cover, k int) (Ranking, error) {
	const leadersPerSeed, minLeaders = 16, 64
	width := leadersPerSeed*k + minLeaders
	// In a small collection a round's passes over the nodes cost more than a wider index.
	const fewEntriesPerNode = 16
	if c.Size() < fewEntriesPerNode*c.Nodes() {
		width *= 4
	}
	var ranking Ranking
	for ; len(ranking.Nodes) < k; width = min(4*width, c.Nodes()) {
		queue, outsider, err := c.index(ctx, covered, width)
		if err != nil || len(queue) == 0 {
			return ranking, err
		}
		for len(ranking.Nodes) < k && len(queue) > 0 && ahead(queue[0].Score, outsider) && ctx.Err() == nil {
			best := &queue[0]
			gain := c.reevaluate(best, covered)
			if score := gain * c.WorthOf(best.Node); score != best.Gain {
				best.Gain = score
				heap.Fix(&queue, 0)
				continue
			}
			for _, sample := range best.samples {
				covered[sample/Lanes] |= 1 << (sample % Lanes)
			}
			ranking.Nodes = append(ranking.Nodes, best.Node)
			ranking.Gains = append(ranking.Gains, gain)
			heap.Pop(&queue)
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

// celfEntry is an indexed node, with its samples that were last seen uncovered.
type celfEntry struct {
	Score
	samples []uint32
}

type celfQueue []celfEntry

func (h celfQueue) Len() int           { return len(h) }
func (h celfQueue) Less(i, j int) bool { return ahead(h[i].Score, h[j].Score) }
func (h celfQueue) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *celfQueue) Push(x any)        { *h = append(*h, x.(celfEntry)) }

func (h *celfQueue) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}

// reevaluate drops a celfEntry's covered samples and returns its gain.
func (c *Collection) reevaluate(l *celfEntry, covered Cover) int64 {
	samples, kept := l.samples, 0
	for _, sample := range samples {
		samples[kept] = sample
		kept += int(^covered[sample/Lanes] >> (sample % Lanes) & 1)
	}
	l.samples = samples[:kept]
	if c.rule.unit == 0 {
		return int64(kept)
	}
	var gain int64
	for _, sample := range l.samples {
		gain += c.weight(sample)
	}
	return gain
}

package replay

import (
	"slices"
	"sort"

	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
)

// A pool that is drawn by group scores each sample in the block of the payoff that
// belongs to its root's group. The first block takes the roots that are in no group,
// and then the sum of all others, so that it ends up holding the payoff of everyone.

// block returns one group's part of a payoff.
func (p *Pool) block(payoff Payoff, group int32) Payoff {
	width := 1 + len(p.watched)
	return payoff[int(group)*width:][:width]
}

// sumBlocks adds each group's block to the first.
func (p *Pool) sumBlocks(payoff Payoff) {
	for group := int32(1); int(group) < p.blocks; group++ {
		p.block(payoff, diffusion.Everyone).Add(1, p.block(payoff, group))
	}
}

// Position returns where a payoff holds a metric. An item must be one of those
// watched, and a group or the adopters of anything need a pool that is drawn by group.
func (p *Pool) Position(metric diffusion.Metric) int {
	first := metric.Group * (1 + len(p.watched))
	switch metric.Quantity {
	case diffusion.AnyAdopters:
		return first + len(p.watched)
	case diffusion.ItemAdopters:
		return first + 1 + slices.Index(p.watched, itemset.Only(metric.Item))
	}
	return first
}

// Groups returns the number of groups whose payoffs the pool keeps apart.
func (p *Pool) Groups() int { return p.blocks - 1 }

// aloneOf returns, by group, the roots of the samples that hold a candidate and no other.
func (p *Pool) aloneOf(c int32) []mass { return p.alone[int(c)*p.blocks:][:p.blocks] }

// addByGroup adds a multiple, 1 or −1, of one node's payoff for each of some roots, which are listed by group.
func (p *Pool) addByGroup(into Payoff, sign float64, roots []mass, each Payoff) {
	for group, m := range roots {
		if m != (mass{}) {
			p.block(into, int32(group)).addFor(mass{sign * m.weight, sign * m.heads}, each)
		}
	}
}

// evenRoots draws each node with a given chance. Successive roots step through the
// cumulative chances by the golden ratio, so that every node is drawn almost exactly
// as often as it should be. Much of a small group's share comes from seeds that reach
// only themselves, and that part is then nearly free of sampling error.
type evenRoots struct {
	chances, cumulative []float64
	offset              uint64
}

func newEvenRoots(chances []float64, offset uint64) *evenRoots {
	r := &evenRoots{chances: chances, cumulative: make([]float64, len(chances)), offset: offset}
	total := 0.0
	for v, chance := range chances {
		total += chance
		r.cumulative[v] = total
	}
	return r
}

// fill sets roots to those of the samples from first on.
func (r *evenRoots) fill(first int, roots []int32) {
	const goldenStep = 0x9e3779b97f4a7c15
	total := r.cumulative[len(r.cumulative)-1]
	for lane := range roots {
		position := r.offset + uint64(first+lane)*goldenStep
		// The point lies in (0, total], so a node without a chance is never found.
		point := float64(position>>11+1) * 0x1p-53 * total
		roots[lane] = int32(sort.SearchFloat64s(r.cumulative, point))
	}
}

// density returns a node's chance as a multiple of that under uniform roots.
func (r *evenRoots) density(v int32) float64 {
	return r.chances[v] / r.cumulative[len(r.cumulative)-1] * float64(len(r.chances))
}

package replay

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
)

// Relaxed adds parcels of items to the fixed ones greedily, by gain per item,
// as if nothing ever blocked: each root gets the best of all that reaches it.
func (p *Pool) Relaxed(ctx context.Context, fixed []itemset.Set, budgets []int, parcels []itemset.Set) []itemset.Set {
	s, left := p.NewScorer(fixed), slices.Clone(budgets)
	items, present := slices.Clone(fixed), make([]itemset.Set, len(p.shared))
	give := func(c int32, parcel itemset.Set) {
		items[c] |= parcel
		for _, k := range p.holding[c] {
			present[k] |= parcel
		}
	}
	worth := func(k int32, offered itemset.Set) float64 {
		if p.averages != nil {
			return p.averages[offered][0]
		}
		return p.worlds[p.shared[k].world].Best(offered).Utility
	}
	gain := func(e Edit) float64 {
		c := e.Candidate
		total := p.alone[c] * (s.Average(items[c] | e.Items)[0] - s.Average(items[c])[0])
		for _, k := range p.holding[c] {
			total += float64(p.shared[k].count) * (worth(k, present[k]|e.Items) - worth(k, present[k]))
		}
		return total / float64(e.Items.Size())
	}

	// The queue rises in gain, as last computed.
	type offer struct {
		Edit
		gain float64
	}
	byGain := func(a, b offer) int { return cmp.Compare(a.gain, b.gain) }
	var queue []offer
	for c := range int32(len(fixed)) {
		give(c, fixed[c])
	}
	for c := int32(0); int(c) < len(fixed) && ctx.Err() == nil; c++ {
		for _, parcel := range parcels {
			queue = append(queue, offer{Edit{c, parcel}, gain(Edit{c, parcel})})
		}
	}
	slices.SortStableFunc(queue, byGain)
	for len(queue) > 0 && ctx.Err() == nil {
		top := queue[len(queue)-1]
		queue = queue[:len(queue)-1]
		least := math.MaxInt
		for item := range top.Items.Items() {
			least = min(least, left[item])
		}
		if least == 0 || items[top.Candidate]&top.Items != 0 {
			continue
		}
		if top.gain = gain(top.Edit); top.gain <= 0 {
			continue
		}
		if len(queue) > 0 && top.gain < queue[len(queue)-1].gain {
			at, _ := slices.BinarySearchFunc(queue, top, byGain)
			queue = slices.Insert(queue, at, top)
			continue
		}
		give(top.Candidate, top.Items)
		for item := range top.Items.Items() {
			left[item]--
		}
	}
	return items
}

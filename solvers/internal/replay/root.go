package replay

import (
	"math"

	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
)

// nearestBest returns what a root adopts among items that are never held together.
func nearestBest(w itemset.World, seeds []seedInSample) itemset.Option {
	nothing := len(w) - 1
	best, nearest := nothing, int32(math.MaxInt32)
	for _, seed := range seeds {
		if seed.depth > nearest {
			continue
		}
		if rank := w.Choose(0, seed.Items); rank != nothing && (seed.depth < nearest || rank < best) {
			best, nearest = rank, seed.depth
		}
	}
	return w[best]
}

// inOrderOfArrival returns what a root adopts if each seed's own choice reaches it
// unchanged. It stands in for replaying a subgraph that is too wide to keep.
func inOrderOfArrival(w *world, seeds []seedInSample) itemset.Option {
	var held itemset.Option
	var desired itemset.Set
	for depth := int32(0); depth != math.MaxInt32; {
		next := int32(math.MaxInt32)
		for _, seed := range seeds {
			if seed.depth == depth {
				desired |= w.choice(seed.Items)
			} else if seed.depth > depth {
				next = min(next, seed.depth)
			}
		}
		held = w.World[w.Choose(held.Set, desired)]
		depth = next
	}
	return held
}

// replayer runs the diffusion inside a sample.
type replayer struct {
	process       *diffusion.Process
	sample        *sample
	seeds, offers []diffusion.Offer
	rootHolds     itemset.Set
}

// run returns what the root adopts.
func (r *replayer) run(sample *sample, w itemset.World, seeds []seedInSample) itemset.Option {
	r.sample = sample
	r.rootHolds = 0
	r.seeds = r.seeds[:0]
	for _, seed := range seeds {
		r.seeds = append(r.seeds, seed.Offer)
	}
	r.process.Run(r.seeds, w, r)
	return w[w.Choose(r.rootHolds, r.rootHolds)]
}

// watchRoot notes the root's adoptions.
func (r *replayer) watchRoot(_ int, adopted []diffusion.Offer) {
	for _, holder := range adopted {
		if holder.Node == 0 {
			r.rootHolds = holder.Items
		}
	}
}

// Propagate implements liveedge.World.
func (r *replayer) Propagate(senders []diffusion.Offer) []diffusion.Offer {
	offers, start := r.offers[:0], r.sample.start
	for _, sender := range senders {
		for _, head := range r.sample.heads[start[sender.Node]:start[sender.Node+1]] {
			offers = append(offers, diffusion.Offer{Node: head, Items: sender.Items})
		}
	}
	r.offers = offers
	return offers
}

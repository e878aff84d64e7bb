package replay

import (
	"math"

	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
)

// nearestBest returns what a root adopts among exclusive items.
func nearestBest(w itemset.World, seats []seat) itemset.Option {
	nothing := len(w) - 1
	best, nearest := nothing, int32(math.MaxInt32)
	for _, seat := range seats {
		if seat.depth > nearest {
			continue
		}
		if rank := w.Choose(0, seat.Items); rank != nothing && (seat.depth < nearest || rank < best) {
			best, nearest = rank, seat.depth
		}
	}
	return w[best]
}

// replayer runs the diffusion inside a sample.
type replayer struct {
	process       *diffusion.Process
	sample        *sample
	seeds, offers []diffusion.Offer
	rootHolds     itemset.Set
}

func (r *replayer) init(mostNodes int) { r.process = diffusion.NewProcess(mostNodes, 0) }

// run returns what the root adopts.
func (r *replayer) run(sample *sample, w itemset.World, seats []seat) itemset.Option {
	r.sample, r.seeds, r.rootHolds = sample, r.seeds[:0], 0
	for _, seat := range seats {
		r.seeds = append(r.seeds, seat.Offer)
	}
	r.process.Run(r.seeds, w, r)
	return w[w.Choose(r.rootHolds, r.rootHolds)]
}

// Propagate implements liveedge.World. Every adopter comes through here, the root too.
func (r *replayer) Propagate(senders []diffusion.Offer) []diffusion.Offer {
	offers, start := r.offers[:0], r.sample.start
	for _, sender := range senders {
		if sender.Node == 0 {
			r.rootHolds = sender.Items
		}
		for _, head := range r.sample.heads[start[sender.Node]:start[sender.Node+1]] {
			offers = append(offers, diffusion.Offer{Node: head, Items: sender.Items})
		}
	}
	r.offers = offers
	return offers
}

package replay

import (
	"math"
	"math/bits"

	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
)

// rivalReplayer runs the diffusion inside a sample with tastes, in a world without bundles. Each
// node then keeps the first item that it accepts, so the run can end as soon as the root has one.
// That is several times faster than the general process.
type rivalReplayer struct {
	// offered holds what each node is offered in the current step.
	offered []itemset.Set
	// adoptedIn is the last run in which each node adopted.
	adoptedIn []int
	runs      int
	reached   []int32
	senders   []diffusion.Offer
}

func newRivalReplayer(nodes int) rivalReplayer {
	return rivalReplayer{offered: make([]itemset.Set, nodes), adoptedIn: make([]int, nodes)}
}

// pick returns what a person takes of some rivals.
func (w *world) pick(tastes *itemset.Tastes, taste int32, offered itemset.Set) itemset.Option {
	if offered &= w.singles; offered&(offered-1) != 0 {
		return tastes.Best(w.World, taste, offered)
	}
	if offered != 0 {
		option := itemset.Option{Set: offered, Utility: w.utilities[bits.TrailingZeros64(uint64(offered))]}
		if own := tastes.Value(taste, option); own.Utility >= 0 {
			return own
		}
	}
	return itemset.Option{}
}

// run returns what the root adopts, how many steps after the seeds, and the offers made.
// The depth is math.MaxInt32 if it adopts nothing.
func (r *rivalReplayer) run(p *Pool, sample *sample, seeds []seedInSample) (held itemset.Option, depth int32, offers int) {
	w, tasteOf := &p.worlds[sample.world], sample.tasteOf()
	r.runs++
	r.reached = r.reached[:0]
	for _, seed := range seeds {
		r.offer(seed.Node, seed.Items)
	}
	for ; len(r.reached) > 0; depth++ {
		offers += len(r.reached)
		held = w.pick(p.tastes, tasteOf[0], r.offered[0])
		ended := held.Set != 0 || p.hops > 0 && int(depth) == p.hops
		r.senders = r.senders[:0]
		for _, v := range r.reached {
			if !ended {
				if own := w.pick(p.tastes, tasteOf[v], r.offered[v]); own.Set != 0 {
					r.adoptedIn[v] = r.runs
					r.senders = append(r.senders, diffusion.Offer{Node: v, Items: own.Set})
				}
			}
			r.offered[v] = 0
		}
		if held.Set != 0 {
			return held, depth, offers
		}
		r.reached = r.reached[:0]
		for _, sender := range r.senders {
			for _, head := range sample.heads[sample.start[sender.Node]:sample.start[sender.Node+1]] {
				r.offer(head, sender.Items)
			}
		}
	}
	return held, math.MaxInt32, offers
}

func (r *rivalReplayer) offer(v int32, items itemset.Set) {
	if r.adoptedIn[v] == r.runs || items == 0 {
		return
	}
	if r.offered[v] == 0 {
		r.reached = append(r.reached, v)
	}
	r.offered[v] |= items
}

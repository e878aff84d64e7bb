package worlds

import (
	"context"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// Audience is an expected number of nodes, by weight and by heads.
type Audience struct{ Weight, Heads float64 }

// several labels a node that two or more candidates reach. Any other label is 1
// plus the position of a candidate.
const several = ^itemset.Set(0)

// Exclusive estimates, in count worlds, the nodes that each candidate reaches and no other does.
func Exclusive(ctx context.Context, source rrset.Source, random rng.Stream, count int, candidates []int32) ([]Audience, error) {
	s := &Set{Source: source, random: random, workers: newWorkers(source)}
	starts := make([]liveedge.Offer, len(candidates))
	for c, v := range candidates {
		starts[c] = liveedge.Offer{Node: v, Items: itemset.Set(c + 1)}
	}
	sums := make([]Audience, parts*len(candidates))
	err := forWorlds(ctx, s, count, func(w *worker, part, _ int) {
		s.label(w, starts)
		for _, v := range w.touched {
			if label := w.seen[v]; label != several {
				sum := &sums[part*len(candidates)+int(label-1)]
				sum.Weight += s.Weight(v)
				sum.Heads++
			}
		}
		w.forget()
	})
	means := make([]Audience, len(candidates))
	for k, sum := range sums {
		means[k%len(means)].Weight += sum.Weight / float64(count)
		means[k%len(means)].Heads += sum.Heads / float64(count)
	}
	return means, err
}

// label spreads the labels. A node sends at most twice: its first label, and several.
func (s *Set) label(w *worker, offers []liveedge.Offer) {
	for depth := 0; len(offers) > 0; depth++ {
		w.senders = w.senders[:0]
		for _, offer := range offers {
			switch w.seen[offer.Node] {
			case several, offer.Items:
				continue
			case 0:
				w.touched = append(w.touched, offer.Node)
			default:
				offer.Items = several
			}
			w.seen[offer.Node] = offer.Items
			w.senders = append(w.senders, offer)
		}
		if s.Hops > 0 && depth == s.Hops {
			return
		}
		// A label that was replaced within this step need not be sent.
		current := w.senders[:0]
		for _, sender := range w.senders {
			if sender.Items == w.seen[sender.Node] {
				current = append(current, sender)
			}
		}
		offers = w.arcs.Propagate(current)
	}
}

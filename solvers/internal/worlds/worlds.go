// Package worlds measures marginal spread forwards, in a fixed set of live-edge
// snapshots, each of which is one world of the arcs (Ohsaka, Akiba, Yoshida and Kawarabayashi, AAAI 2014).
//
// RR sets resolve a gain of g nodes only once many times n/g have been drawn.
// Beside a giant component the gains are a node or two, and the sets are costly.
// Here one world gives every candidate a sample, at about the cost of its gain.
package worlds

import (
	"context"
	"math/bits"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// parts is the number of pieces that the worlds are cut into. It is fixed, so
// that sums round alike for any number of workers.
const parts = 16

// Set is some worlds, with the nodes that the seeds so far reach in each.
type Set struct {
	rrset.Source
	// Spreads holds the weight of the reached nodes in each world.
	Spreads []float64

	random rng.Stream
	// reached has a bit for each node, by world.
	reached [][]uint64
	workers *parallel.Local[worker]
}

// BytesPerWorld returns the memory that each world of a Set takes.
func BytesPerWorld(nodes int) float64 { return float64(nodes/64+1) * 8 }

// New returns count worlds without seeds.
func New(source rrset.Source, random rng.Stream, count int) *Set {
	s := &Set{Source: source, random: random, Spreads: make([]float64, count), workers: newWorkers(source)}
	words := source.Graph.Nodes()/64 + 1
	all := memory.Make[uint64](count * words)
	for world := range count {
		s.reached = append(s.reached, all[world*words:][:words])
	}
	return s
}

// worker is one goroutine's scratch space. Its offers carry not items but a bit
// for each of up to 64 searches, which share a world.
type worker struct {
	arcs    liveedge.Forward
	seen    []itemset.Set
	touched []int32
	senders []liveedge.Offer
	starts  []liveedge.Offer
	// flooded counts the offers that flood has handled.
	flooded int
	_       parallel.Pad
}

func newWorkers(source rrset.Source) *parallel.Local[worker] {
	return parallel.NewLocal(source.Workers, func() *worker {
		return &worker{arcs: source.Live.NewForward(), seen: memory.Make[itemset.Set](source.Graph.Nodes())}
	})
}

func (w *worker) forget() {
	for _, v := range w.touched {
		w.seen[v] = 0
	}
	w.touched = w.touched[:0]
}

// forWorlds calls do in each of count worlds. One worker takes each part, in order.
func forWorlds(ctx context.Context, s *Set, count int, do func(w *worker, part, world int)) error {
	return parallel.For(ctx, s.Workers, parts, func(worker, part int) error {
		w := s.workers.Get(worker)
		from, to := parallel.Span(count, parts, part)
		for world := from; world < to && ctx.Err() == nil; world++ {
			w.arcs.Enter(s.random.Sub(uint64(world)))
			do(w, part, world)
		}
		return nil
	})
}

// Spread returns the mean spread of the seeds so far.
func (s *Set) Spread() float64 {
	total := 0.0
	for _, spread := range s.Spreads {
		total += spread
	}
	return total / float64(len(s.Spreads))
}

// Add makes seeds of the nodes.
func (s *Set) Add(ctx context.Context, nodes ...int32) error {
	seeds := offersTo(nodes)
	return forWorlds(ctx, s, len(s.reached), func(w *worker, _, world int) {
		reached := s.reached[world]
		if s.Hops == 0 {
			s.Spreads[world] += s.flood(w, reached, seeds)
			return
		}
		var gains [64]float64
		s.search(w, reached, seeds, &gains)
		s.Spreads[world] += gains[0]
		for _, v := range w.touched {
			reached[v>>6] |= 1 << (v & 63)
		}
		w.forget()
	})
}

// FloodWork returns about how many live arcs the seeds' diffusion follows in one world, without a limit on hops.
func FloodWork(ctx context.Context, source rrset.Source, random rng.Stream, seeds []int32) (float64, error) {
	const pilotWorlds = 4
	pilot := New(source, random, pilotWorlds)
	var work [pilotWorlds]int
	err := forWorlds(ctx, pilot, pilotWorlds, func(w *worker, _, world int) {
		w.flooded = 0
		pilot.flood(w, pilot.reached[world], offersTo(seeds))
		work[world] = w.flooded
	})
	return float64(slices.Max(work[:])), err
}

func offersTo(nodes []int32) []liveedge.Offer {
	offers := make([]liveedge.Offer, len(nodes))
	for k, v := range nodes {
		offers[k] = liveedge.Offer{Node: v, Items: 1}
	}
	return offers
}

// flood marks all that the offers reach, and returns the weight of what is new.
func (s *Set) flood(w *worker, reached []uint64, offers []liveedge.Offer) (gain float64) {
	for len(offers) > 0 {
		w.flooded += len(offers)
		w.senders = memory.Extend(w.senders[:cap(w.senders)], len(offers))
		senders := w.senders
		count := 0
		// Writing first and advancing by 0 or 1 keeps a coin toss out of a branch.
		for _, offer := range offers {
			word := reached[offer.Node>>6]
			reached[offer.Node>>6] = word | 1<<(offer.Node&63)
			senders[count] = offer
			count += int(^word >> (offer.Node & 63) & 1)
		}
		if s.Weights == nil {
			gain += float64(count)
		} else {
			for _, sender := range senders[:count] {
				gain += s.Weights[sender.Node]
			}
		}
		offers = w.arcs.Propagate(senders[:count])
	}
	return gain
}

// search adds to each search's gain the weight of the new nodes that it reaches,
// and returns the number of visits. It leaves the worker's marks to the caller.
func (s *Set) search(w *worker, reached []uint64, offers []liveedge.Offer, gains *[64]float64) (visits int) {
	for depth := 0; len(offers) > 0; depth++ {
		w.senders = w.senders[:0]
		for _, offer := range offers {
			v := offer.Node
			known := reached[v>>6]>>(v&63)&1 != 0
			// All that a reached node reaches is known too, unless it was reached too late.
			if known && s.Hops == 0 {
				continue
			}
			fresh := offer.Items &^ w.seen[v]
			if fresh == 0 {
				continue
			}
			w.seen[v] |= fresh
			w.touched = append(w.touched, v)
			w.senders = append(w.senders, liveedge.Offer{Node: v, Items: fresh})
			for rest := uint64(fresh); rest != 0 && !known; rest &= rest - 1 {
				gains[bits.TrailingZeros64(rest)%64] += s.Weight(v)
			}
		}
		visits += len(w.senders)
		if s.Hops > 0 && depth == s.Hops {
			break
		}
		offers = w.arcs.Propagate(w.senders)
	}
	return visits
}

// Gains returns the mean spread that each node would add alone, and the number of visits that took.
func (s *Set) Gains(ctx context.Context, nodes []int32) (gains []float64, visits int, err error) {
	groups := (len(nodes) + 63) / 64
	sums := make([][64]float64, parts*groups)
	var work [parts]int
	err = forWorlds(ctx, s, len(s.reached), func(w *worker, part, world int) {
		for group := range groups {
			w.starts = w.starts[:0]
			for lane, v := range nodes[64*group : min(64*group+64, len(nodes))] {
				w.starts = append(w.starts, liveedge.Offer{Node: v, Items: 1 << lane})
			}
			work[part] += s.search(w, s.reached[world], w.starts, &sums[part*groups+group])
			w.forget()
		}
	})
	gains = make([]float64, len(nodes))
	for part := range parts {
		visits += work[part]
		for k := range gains {
			gains[k] += sums[part*groups+k/64][k%64]
		}
	}
	for k := range gains {
		gains[k] /= float64(len(s.reached))
	}
	return gains, visits, err
}

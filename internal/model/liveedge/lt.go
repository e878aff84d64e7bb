package liveedge

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/csr"
)

// linearThreshold gives each node at most one live in-arc, each with its
// probability. The arcs into a node share out [0, 1) as disjoint intervals, and
// one uniform number for the node picks among them.
type linearThreshold struct {
	graph *csr.Graph
	// intervals goes with the outgoing arcs, and cumulative with the incoming ones.
	intervals  func() []interval
	cumulative func() []float64
}

// interval is a part of [0, 1), in units of 2⁻³¹.
type interval struct{ start, width uint32 }

const intervalBits = 31

// LT returns the linear threshold model on a graph, in its live-edge form. Its
// tables are made on first use, and kept with the graph.
func LT(g *csr.Graph) (Model, error) {
	if v, found := firstAboveOne(g); found {
		return nil, fmt.Errorf("linear threshold needs each node's incoming probabilities to add up to at most 1, "+
			"but those of %q add up to %.4g; scale them with --probability weighted, or use wc",
			g.Name(v), inProbability(g, v))
	}
	return csr.Cached(g, func() *linearThreshold {
		return &linearThreshold{
			graph:      g,
			intervals:  sync.OnceValue(func() []interval { return outIntervals(g) }),
			cumulative: sync.OnceValue(func() []float64 { return cumulativeIn(g) }),
		}
	}), nil
}

func outIntervals(g *csr.Graph) []interval {
	heads := g.Out().Other
	intervals := memory.Make[interval](len(heads))
	taken := make([]float64, g.Nodes())
	fixed := func(p float64) uint32 { return uint32(math.Round(min(p, 1) * (1 << intervalBits))) }
	for at, head := range heads {
		start := fixed(taken[head])
		taken[head] += g.OutChance(int64(at))
		intervals[at] = interval{start, fixed(taken[head]) - start}
	}
	return intervals
}

// cumulativeIn returns running sums along each row, or nil if a row's arcs share their probability.
func cumulativeIn(g *csr.Graph) []float64 {
	in := g.In()
	if in.Chance == nil {
		return nil
	}
	sums := slices.Clone(in.Chance)
	for v := range g.Nodes() {
		for at := in.Start[v] + 1; at < in.Start[v+1]; at++ {
			sums[at] += sums[at-1]
		}
	}
	return sums
}

func (m *linearThreshold) NewForward() Forward {
	return &ltForward{out: m.graph.Out(), intervals: m.intervals()}
}

func (m *linearThreshold) NewReverse() Reverse {
	return &ltReverse{graph: m.graph, cumulative: m.cumulative()}
}

func (m *linearThreshold) Subcritical() bool { return true }

func (m *linearThreshold) InDegrees() []float32 { return nil }

func (m *linearThreshold) Bytes() int64 {
	return 8 * int64(len(m.graph.Out().Other)+len(m.graph.In().Chance))
}

// Enumerate makes each node a choice among its reachable in-arcs and none of them.
func (m *linearThreshold) Enumerate(seeds []Offer, hops int) *Enumeration {
	e := newEnumeration()
	choiceOf := map[int32]int{}
	for arc := range reachableArcs(m.graph, seeds, hops) {
		k, known := choiceOf[arc.head]
		if !known {
			k = len(e.choices)
			choiceOf[arc.head] = k
			e.choices = append(e.choices, nil)
		}
		e.addArc(arc, k, len(e.choices[k]))
		e.choices[k] = append(e.choices[k], arc.prob)
	}
	const rounding = 1e-12
	for k, probs := range e.choices {
		none := 1.0
		for _, prob := range probs {
			none -= prob
		}
		if none > rounding {
			e.choices[k] = append(probs, none)
		}
	}
	return e
}

type ltForward struct {
	out       csr.Rows
	intervals []interval
	world     rng.Stream
	offers    []Offer
}

func (f *ltForward) Enter(world rng.Stream) { f.world = world }

func (f *ltForward) Propagate(senders []Offer) []Offer {
	count := 0
	for _, sender := range senders {
		heads := f.out.Of(sender.Node)
		intervals := f.intervals[f.out.Start[sender.Node]:][:len(heads)]
		f.offers = memory.Extend(f.offers, count+len(heads))
		// Writing first and advancing by 0 or 1 keeps a coin toss out of a branch.
		for a, head := range heads {
			_, random := f.world.Skip(uint64(head)).Next()
			f.offers[count] = Offer{head, sender.Items}
			count += oneIf(uint32(random>>(64-intervalBits))-intervals[a].start < intervals[a].width)
		}
	}
	return f.offers[:count]
}

type ltReverse struct {
	graph      *csr.Graph
	cumulative []float64
	arcs       InArcs
}

func (r *ltReverse) Draw(random rng.Stream, entries Entries, active uint64) (rng.Stream, InArcs) {
	in := r.graph.In()
	r.arcs = InArcs{r.arcs.Heads[:0], r.arcs.Tails[:0]}
	for e, v := range entries.Nodes {
		if active>>(entries.Lanes[e]%Lanes)&1 == 0 {
			continue
		}
		if position := r.pick(in, v, random.Float()); position < in.Degree(v) {
			r.arcs.Heads = append(r.arcs.Heads, uint32(e))
			r.arcs.Tails = append(r.arcs.Tails, in.Of(v)[position])
		}
	}
	return random, r.arcs
}

// pick returns the position in v's row of the interval that holds a uniform
// number, or the row's length if none does.
func (r *ltReverse) pick(in csr.Rows, v int32, uniform float64) int {
	if r.cumulative == nil {
		return int(min(uniform/r.graph.HeadChance(in.Degree(v)), float64(in.Degree(v))))
	}
	position, _ := slices.BinarySearch(r.cumulative[in.Start[v]:in.Start[v+1]], uniform)
	return position
}

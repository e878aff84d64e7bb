package liveedge

import (
	"iter"

	"github.com/welmax/welmax/internal/model/csr"
)

// Enumeration visits every world in turn. A world is one outcome of each of
// several independent choices.
type Enumeration struct {
	// choices holds the probabilities of each choice's outcomes, and outcomes
	// those of the present world.
	choices  [][]float64
	outcomes []int
	out      map[int32][]conditionalArc
	offers   []Offer
}

// conditionalArc is live when a choice has the given outcome.
type conditionalArc struct {
	head            int32
	choice, outcome int
}

// certain stands for the choice of an arc that is always live.
const certain = -1

func newEnumeration() *Enumeration { return &Enumeration{out: map[int32][]conditionalArc{}} }

func (e *Enumeration) addArc(a arc, choice, outcome int) {
	e.out[a.tail] = append(e.out[a.tail], conditionalArc{a.head, choice, outcome})
}

// Choices returns the number of independent choices.
func (e *Enumeration) Choices() int { return len(e.choices) }

// Count returns the number of worlds.
func (e *Enumeration) Count() float64 {
	count := 1.0
	for _, choice := range e.choices {
		count *= float64(len(choice))
	}
	return count
}

// Worlds moves the enumeration through all worlds, and yields the probability of each.
func (e *Enumeration) Worlds() iter.Seq[float64] {
	return func(yield func(float64) bool) {
		e.outcomes = make([]int, len(e.choices))
		for more := true; more; more = e.advance() {
			if !yield(e.probability()) {
				return
			}
		}
	}
}

// advance counts in mixed radix, and reports false after the last world.
func (e *Enumeration) advance() bool {
	for k, choice := range e.choices {
		e.outcomes[k]++
		if e.outcomes[k] < len(choice) {
			return true
		}
		e.outcomes[k] = 0
	}
	return false
}

func (e *Enumeration) probability() float64 {
	product := 1.0
	for k, choice := range e.choices {
		product *= choice[e.outcomes[k]]
	}
	return product
}

// Propagate implements World.
func (e *Enumeration) Propagate(senders []Offer) []Offer {
	e.offers = e.offers[:0]
	for _, sender := range senders {
		for _, a := range e.out[sender.Node] {
			if a.choice == certain || e.outcomes[a.choice] == a.outcome {
				e.offers = append(e.offers, Offer{Node: a.head, Items: sender.Items})
			}
		}
	}
	return e.offers
}

type arc struct {
	tail, head int32
	prob       float64
}

// reachableArcs yields, breadth-first, the arcs of positive probability that
// lie within that many hops of the seeds.
func reachableArcs(g *csr.Graph, seeds []Offer, hops int) iter.Seq[arc] {
	return func(yield func(arc) bool) {
		depths := map[int32]int{}
		var queue []int32
		reach := func(v int32, depth int) {
			if _, seen := depths[v]; !seen && (hops == 0 || depth < hops) {
				depths[v] = depth
				queue = append(queue, v)
			}
		}
		for _, seed := range seeds {
			reach(seed.Node, 0)
		}
		for out := g.Out(); len(queue) > 0; queue = queue[1:] {
			tail := queue[0]
			for at := out.Start[tail]; at < out.Start[tail+1] && g.OutChance(at) > 0; at++ {
				if !yield(arc{tail, out.Other[at], g.OutChance(at)}) {
					return
				}
				reach(out.Other[at], depths[tail]+1)
			}
		}
	}
}

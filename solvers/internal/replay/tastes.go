package replay

import (
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
)

// With tastes, what a root adopts depends on everyone between it and the seeds. No closed
// form holds, so every sample is kept with the tastes of its nodes, even one with a single candidate.

// tasteOf returns the taste of each node of a sample, the root's first. They follow its arcs.
func (s *sample) tasteOf() []int32 {
	if len(s.start) == 0 {
		return s.heads
	}
	return s.heads[s.start[len(s.start)-1]:]
}

// nameWithoutArcs numbers the root and the members of a sample that keeps no subgraph.
func (r *reducer) nameWithoutArcs(root int32, members []member) {
	r.named = append(r.named[:0], root)
	for k := range members {
		members[k].node = int32(len(r.named))
		r.named = append(r.named, r.Candidates[members[k].candidate])
	}
}

// heldByTaste returns what a sample's root adopts, and the depth beyond which no seed could change that.
func (s *Scorer) heldByTaste(sample *sample, seeds []seedInSample) (held itemset.Option, horizon int32) {
	w, tasteOf := &s.worlds[sample.world], sample.tasteOf()
	switch {
	case len(sample.start) == 0:
		s.Work += 1 + len(seeds)
		return s.inOrderOfArrivalByTaste(w.World, tasteOf, seeds), math.MaxInt32
	case w.rivals:
		held, horizon, offers := s.rivals.run(s.Pool, sample, seeds)
		s.Work += 1 + offers/3
		return held, horizon
	}
	s.Work += 4 + len(sample.heads)
	s.replayer.process.Tastes.Of = tasteOf
	return s.tastes.Value(tasteOf[0], s.replayer.run(sample, w.World, seeds)), math.MaxInt32
}

// addAlternativesByTaste adds to each gain the sample's payoff when the last seed has that
// alternative. Among rivals only the seed's own choice matters, which many alternatives share.
func (s *Scorer) addAlternativesByTaste(gains []Payoff, sample *sample, alternatives []itemset.Set) {
	w, seed := &s.worlds[sample.world], &s.seeds[len(s.seeds)-1]
	s.outcomes = s.outcomes[:0]
	for a, items := range alternatives {
		seed.Items = items
		if w.rivals {
			seed.Items = w.pick(s.tastes, sample.tasteOf()[seed.Node], items).Set
		}
		known := slices.IndexFunc(s.outcomes, func(o outcome) bool { return o.given == seed.Items })
		if known < 0 {
			known = len(s.outcomes)
			held, _ := s.heldByTaste(sample, s.seeds)
			s.outcomes = append(s.outcomes, outcome{given: seed.Items, held: held})
		}
		s.credit(s.block(gains[a], sample.group), sample.mass, s.outcomes[known].held)
	}
}

// outcome is what a root adopts when one seed is given some items.
type outcome struct {
	given itemset.Set
	held  itemset.Option
}

// inOrderOfArrivalByTaste is inOrderOfArrival with the seeds' and the root's own tastes.
func (s *Scorer) inOrderOfArrivalByTaste(w itemset.World, tasteOf []int32, seeds []seedInSample) itemset.Option {
	held := len(w) - 1
	var desired itemset.Set
	for depth := int32(0); depth != math.MaxInt32; {
		next := int32(math.MaxInt32)
		for _, seed := range seeds {
			if seed.depth == depth {
				desired |= s.tastes.Best(w, tasteOf[seed.Node], seed.Items).Set
			} else if seed.depth > depth {
				next = min(next, seed.depth)
			}
		}
		held = s.tastes.Choose(w, tasteOf[0], held, desired)
		depth = next
	}
	return s.tastes.Value(tasteOf[0], w[held])
}

// exactGains lets greedy go by replayed gains, since with tastes those without blocking are no cheaper.
type exactGains struct{ *Scorer }

func (e exactGains) allocation() []itemset.Set { return e.Items }

func (e exactGains) give(edit Edit) {
	e.Apply([]Edit{{edit.Candidate, e.Items[edit.Candidate] | edit.Items}})
}

func (e exactGains) gains(c int32, sets []itemset.Set) []float64 {
	grown := make([]itemset.Set, len(sets))
	for s, set := range sets {
		grown[s] = e.Items[c] | set
	}
	gains := make([]float64, len(sets))
	for s, gain := range e.Gains(c, grown) {
		gains[s] = gain.Welfare()
	}
	return gains
}

package solvers

import (
	"context"
	"fmt"
	"iter"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// RRSets is a sample of reverse-reachable sets, with a record of which are covered.
//
// An RR set is a random root, followed by the nodes that reach it in a random live-edge
// world. The share of sets that some seeds cover, times the nodes' total weight, estimates
// their spread (Borgs, Brautbar, Chayes and Lucier, SODA 2014). The sets follow the problem's
// model, hops, weights and targets. They know nothing of items, so they ignore competition.
type RRSets struct {
	task *Task
	// nodesOf lists the nodes of each set, and setsOf the sets of each node.
	nodesOf, setsOf lists
	// worth is the spread that one set stands for.
	worth   float64
	covered []bool
	// uncovered counts each node's sets that are not covered.
	uncovered []int32
}

// lists holds lists of numbers end to end.
type lists struct {
	start   []int
	entries []int32
}

func (l lists) at(i int) []int32 {
	if i < 0 || i >= len(l.start)-1 {
		return nil
	}
	return l.entries[l.start[i]:l.start[i+1]]
}

func (l lists) yield(i int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, entry := range l.at(i) {
			if !yield(int(entry)) {
				return
			}
		}
	}
}

// groupPairs lists the second number of each pair under its first, in order. It reads the pairs twice.
func groupPairs(keys, entries int, pairs iter.Seq2[int32, int32]) lists {
	l := lists{start: make([]int, keys+2), entries: make([]int32, entries)}
	for key := range pairs {
		l.start[key+2]++
	}
	for key := range keys {
		l.start[key+2] += l.start[key+1]
	}
	for key, entry := range pairs {
		l.entries[l.start[key+1]] = entry
		l.start[key+1]++
	}
	l.start = l.start[:keys+1]
	return l
}

// RRSets draws that many RR sets, of which those that hold a fixed seed start as covered.
// Zero means Settings.Samples, or else about as many as the paper's solvers would draw for the
// budgets, as far as a bounded amount of work allows. Each call draws independent sets.
func (t *Task) RRSets(ctx context.Context, count int) (*RRSets, error) {
	if count < 0 {
		return nil, fmt.Errorf("the number of RR sets is %d; give a positive number, or 0 for the default", count)
	}
	in := t.in
	defer in.Source.Memory.Hold()()
	drawn, err := t.draw(ctx, count)
	if err != nil {
		return nil, err
	}
	in.work.Samples += drawn.Len()
	const perEntry, perSet, perNode = 8, 9, 12
	bytes := drawn.Bytes() + float64(perEntry*drawn.Size()+perSet*drawn.Len()+perNode*drawn.Nodes())
	if err := in.Source.Memory.Check("indexing the RR sets", bytes, "draw fewer"); err != nil {
		return nil, err
	}
	byNode := func(yield func(v, set int32) bool) {
		for batch, entries := range drawn.Batches() {
			for at, v := range entries.Nodes {
				if !yield(v, int32(batch*rrset.Lanes)+int32(entries.Lanes[at])) {
					return
				}
			}
		}
	}
	bySet := func(yield func(set, v int32) bool) { byNode(func(v, set int32) bool { return yield(set, v) }) }
	s := &RRSets{
		task: t, worth: drawn.Estimate(1), covered: make([]bool, drawn.Len()), uncovered: make([]int32, drawn.Nodes()),
		nodesOf: groupPairs(drawn.Len(), drawn.Size(), bySet), setsOf: groupPairs(drawn.Nodes(), drawn.Size(), byNode),
	}
	s.Reset()
	return s, ctx.Err()
}

func (t *Task) draw(ctx context.Context, count int) (*rrset.Collection, error) {
	in := t.in
	t.draws++
	drawn := rrset.NewCollection(in.Source, rrset.Rule{}, in.Stream(rng.OwnSamples).Sub(t.draws))
	if count == 0 {
		count = in.Samples
	}
	if count > 0 {
		return drawn, drawn.Grow(ctx, float64(count))
	}
	// The number of sets that is needed falls with the spread that the budgets can reach.
	seeds := max(in.TotalBudget(), 1)
	ranked, err := in.rankUnproved(ctx, seeds)
	if err != nil {
		return nil, err
	}
	const copies = 3 // The sets are held as drawn, by set and by node.
	work := min(in.Effort.SampleEntries, in.Effort.StorableEntries()) / copies
	return drawn, drawn.GrowWithin(ctx, in.PrimaSamples(seeds, ranked.Total(seeds)), max(work, 1))
}

// Len returns the number of sets.
func (s *RRSets) Len() int { return len(s.covered) }

// Nodes yields the nodes of a set, from the root outwards. Sets are numbered from 0.
func (s *RRSets) Nodes(set int) iter.Seq[int] { return s.nodesOf.yield(set) }

// Containing yields the sets that hold a node.
func (s *RRSets) Containing(v int) iter.Seq[int] { return s.setsOf.yield(v) }

// Gain estimates, in constant time, the spread that a node adds to the fixed seeds and
// to the nodes given to [RRSets.Cover]. The gain of a node that was chosen for its
// gain is too high on average, so score a plan with [uic.Simulate].
func (s *RRSets) Gain(v int) float64 {
	if !s.task.isNode(v) {
		return 0
	}
	return s.worth * float64(s.uncovered[v])
}

// Cover marks a node's sets as covered, which lowers the gains of their other nodes.
func (s *RRSets) Cover(v int) {
	if !s.task.isNode(v) {
		return
	}
	for _, set := range s.setsOf.at(v) {
		if s.covered[set] {
			continue
		}
		s.covered[set] = true
		for _, member := range s.nodesOf.at(int(set)) {
			s.uncovered[member]--
		}
	}
}

// Reset undoes every call of [RRSets.Cover].
func (s *RRSets) Reset() {
	clear(s.covered)
	for v := range s.uncovered {
		s.uncovered[v] = int32(len(s.setsOf.at(v)))
	}
	for _, seed := range s.task.in.Fixed {
		s.Cover(int(seed.Node))
	}
}

package replay

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/itemset"
)

// greedyState is an allocation that greedy adds to.
type greedyState interface {
	allocation() []itemset.Set
	give(Edit)
	// gains returns what a candidate would add with each of some sets more.
	gains(c int32, sets []itemset.Set) []float64
}

// unblocked is an allocation scored as if nothing ever blocked: each root gets
// the best of all that reaches it.
type unblocked struct {
	*Scorer
	items []itemset.Set
	// reach goes by shared sample, and rank holds the best of its items in its world.
	reach []reach
	rank  []int32
}

// reach is the items present in a sample. It repeats the sample's weight, so that a gain misses the cache only once for each.
type reach struct {
	present itemset.Set
	weight  float64
}

func (p *Pool) newUnblocked() *unblocked {
	u := &unblocked{
		Scorer: &Scorer{Pool: p, averaged: map[itemset.Set]Payoff{}}, items: make([]itemset.Set, len(p.holding)),
		reach: make([]reach, len(p.shared)), rank: make([]int32, len(p.shared)),
	}
	for k := range p.shared {
		u.reach[k].weight = p.shared[k].mass.weight
		u.rank[k] = int32(len(p.worlds[p.shared[k].world].World) - 1)
	}
	return u
}

func (u *unblocked) allocation() []itemset.Set { return u.items }

func (u *unblocked) give(e Edit) {
	u.items[e.Candidate] |= e.Items
	for _, at := range u.holding[e.Candidate] {
		k := at.sample
		u.reach[k].present |= e.Items
		u.rank[k] = int32(u.worlds[u.shared[k].world].Choose(0, u.reach[k].present))
	}
}

func (u *unblocked) gains(c int32, sets []itemset.Set) []float64 {
	held := u.items[c]
	gains := make([]float64, len(sets))
	alone := 0.0
	for _, roots := range u.aloneOf(c) {
		alone += roots.weight
	}
	for s, set := range sets {
		gains[s] = alone * (u.Average(held|set).Welfare() - u.Average(held).Welfare())
	}
	if u.averages == nil {
		for first := 0; first < len(sets); first += 64 {
			u.addInOwnWorlds(gains[first:], c, sets[first:min(first+64, len(sets))])
		}
		return gains
	}
	for _, at := range u.holding[c] {
		r := u.reach[at.sample]
		before := u.averages[r.present].Welfare()
		for s, set := range sets {
			gains[s] += r.weight * (u.averages[r.present|set].Welfare() - before)
		}
	}
	return gains
}

// addInOwnWorlds adds the shared samples' part of the gains of up to 64 sets. One
// pass over the options that beat a root's present best serves all the sets.
func (u *unblocked) addInOwnWorlds(gains []float64, c int32, sets []itemset.Set) {
	var containing [itemset.MaxItems]uint64
	for s, set := range sets {
		for item := range set.Items() {
			containing[item] |= 1 << s
		}
	}
	for _, at := range u.holding[c] {
		k := at.sample
		sample := &u.shared[k]
		world := u.worlds[sample.world].World
		best := world[u.rank[k]].Utility
		open := uint64(1)<<len(sets) - 1
		for rank := int32(0); rank < u.rank[k] && open != 0; rank++ {
			completing := open
			for item := range (world[rank].Set &^ u.reach[k].present).Items() {
				completing &= containing[item]
			}
			open &^= completing
			for ; completing != 0; completing &= completing - 1 {
				gains[bits.TrailingZeros64(completing)] += sample.mass.weight * (world[rank].Utility - best)
			}
		}
	}
}

// celfEntry is a candidate's best edit with its gain for its price, as last computed.
type celfEntry struct {
	Edit
	score float64
}

// bestEdit returns the move set that gains most at a candidate, for each seed or for each unit of cost.
func bestEdit(u greedyState, c int32, choices Choices, ledger *compiled.Ledger, byCost bool) celfEntry {
	node := choices.Nodes[c]
	sets := slices.DeleteFunc(slices.Clone(choices.MoveSets), func(set itemset.Set) bool {
		return u.allocation()[c]&set != 0 || !Fits(ledger, set, node)
	})
	best := celfEntry{Edit: Edit{Candidate: c}}
	if len(sets) == 0 {
		return best
	}
	for s, gain := range u.gains(c, sets) {
		if byCost {
			gain /= choices.Cost(node)
		}
		if score := gain / float64(sets[s].Size()); score > best.score {
			best = celfEntry{Edit{c, sets[s]}, score}
		}
	}
	return best
}

// GreedyNoBlocking adds move sets to a start by lazy greedy (CELF), as if nothing
// ever blocked, unless there are tastes. It goes by gain for each seed, or if byCost for each unit of cost.
// It also returns the steps that it spent on replaying samples, which only tastes need.
func (p *Pool) GreedyNoBlocking(ctx context.Context, choices Choices, start []itemset.Set, byCost bool) (items []itemset.Set, replaySteps int) {
	if p.tastes == nil {
		return greedy(ctx, p.newUnblocked(), choices, start, byCost), 0
	}
	scorer := p.NewScorer(make([]itemset.Set, len(start)))
	items = greedy(ctx, exactGains{scorer}, choices, start, byCost)
	return items, scorer.Work
}

func greedy(ctx context.Context, u greedyState, choices Choices, start []itemset.Set, byCost bool) []itemset.Set {
	for c, items := range start {
		u.give(Edit{int32(c), items})
	}
	ledger := choices.Ledger(start)
	// The queue rises in score.
	var queue []celfEntry
	for c := int32(0); int(c) < len(start) && ctx.Err() == nil; c++ {
		queue = append(queue, bestEdit(u, c, choices, ledger, byCost))
	}
	byScore := func(a, b celfEntry) int { return cmp.Compare(a.score, b.score) }
	slices.SortStableFunc(queue, byScore)
	for len(queue) > 0 && ctx.Err() == nil {
		top := bestEdit(u, queue[len(queue)-1].Candidate, choices, ledger, byCost)
		queue = queue[:len(queue)-1]
		if top.score <= 0 {
			continue
		}
		at, _ := slices.BinarySearchFunc(queue, top, byScore)
		if len(queue) == 0 || top.score >= queue[len(queue)-1].score {
			u.give(top.Edit)
			for item := range top.Items.Items() {
				ledger.Add(item, choices.Nodes[top.Candidate])
			}
			at = len(queue)
		}
		queue = slices.Insert(queue, at, top)
	}
	return u.allocation()
}

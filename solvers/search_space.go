package solvers

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/replay"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// searchSpace is where Search climbs: candidate nodes, and samples that score
// allocations to them.
type searchSpace struct {
	*instance
	choices replay.Choices
	pool    *replay.Pool
	// ruleStarts follow from the rankings alone, and greedyStarts were fitted to the pool.
	ruleStarts, greedyStarts []plan
	// work is what one climb may spend.
	work int
}

// evenStart is the rule start that shares the best nodes most evenly.
const evenStart = 0

// Multiples of the entries that poolSize returns.
const (
	// climbWork lets a climb make several sweeps of a pool of poolCost.
	climbWork, poolCost = 4, 0.25
	// poolEntries is generous, since the pool keeps few of the entries that it visits.
	poolEntries = 4
)

// newSearchSpace takes over the statistics' samples.
func (in *instance) newSearchSpace(ctx context.Context, s *rrStats, watched []int) (*searchSpace, error) {
	samples, entries := in.poolSize(s)
	space := &searchSpace{instance: in, work: climbWork * entries, choices: replay.Choices{Limits: in.Limits}}
	if err := space.findRuleStarts(ctx, s); err != nil {
		return nil, err
	}
	if err := space.findCandidates(ctx, s); err != nil {
		return nil, err
	}
	s.samples = nil
	var err error
	space.pool, err = replay.Draw(ctx, replay.Request{
		Source: in.source, Candidates: space.choices.Nodes, Anchors: in.anchors(s), Watched: watched,
		Samples: samples, MaxEntries: poolEntries * entries, MaxCost: in.affordableCost(entries),
		Worlds: s.byMarginalSpread.Worlds, Random: in.stream(rng.Subgraphs),
	})
	if err != nil {
		return nil, err
	}
	in.result.Samples += space.pool.Samples
	space.choices.MoveSets = space.moveSets()
	space.findGreedyStarts(ctx)
	return space, ctx.Err()
}

// findRuleStarts makes the paper's allocations, bundling and degree.
func (sp *searchSpace) findRuleStarts(ctx context.Context, s *rrStats) error {
	ranked := s.byMarginalSpread.Nodes
	bySpread := ranked
	if len(sp.Fixed) > 0 && len(sp.itemOrder) > 0 {
		// A better item may do best to take the fixed seeds' own audience from them.
		length := prima.Length{Seeds: min(sp.largestBudget(), max(s.affordable, 1))}
		alone, err := sp.rankUnproved(ctx, s.samples.Source, nil, length)
		if err != nil {
			return err
		}
		bySpread = alone.Nodes
	}
	if !sp.Costed() {
		ranked = sp.complete(ranked, sp.totalBudget())
		bySpread = sp.complete(bySpread, sp.largestBudget())
	}
	sp.ruleStarts = []plan{
		evenStart: sp.inRounds(ranked, sp.Budgets, false),
		sp.inSequence(ranked),
		sp.onTop(bySpread, sp.itemOrder...),
		sp.onTop(bySpread, sp.itemOrder[:min(len(sp.itemOrder), 1)]...),
		sp.inSequence(sp.complete(nil, sp.nodesToOffer())),
	}
	return nil
}

// poolSize returns the samples to draw, and about their entries. Under a deadline or
// weights the rest of a search is cheaper, and the time saved tells close candidates apart.
func (in *instance) poolSize(s *rrStats) (samples, entries int) {
	const growth, maxEntries = 8, 1 << 24
	if in.settings.Samples > 0 || in.source.Hops == 0 && in.source.Weights == nil {
		return s.count, s.entries
	}
	factor := min(max(maxEntries/s.entries, 1), growth)
	return factor * s.count, factor * s.entries
}

// affordableCost sizes the pool for several sweeps of each climb, within the memory.
func (in *instance) affordableCost(entries int) int {
	const bytesPerCost, maxCost = 200, 1 << 22
	room := in.source.Room() / bytesPerCost
	return int(max(min(poolCost*float64(entries), room, maxCost), 1))
}

// findCandidates takes the nodes of the starts, the fixed seeds, and some that
// rank next by their own spread or by what they add.
func (sp *searchSpace) findCandidates(ctx context.Context, s *rrStats) error {
	const minHubs = 16
	nodes := slices.Concat(s.byMarginalSpread.Nodes, sp.complete(nil, minHubs))
	counts, err := s.samples.Gains(ctx, s.samples.NewCover())
	if err != nil {
		return err
	}
	largestSum := sp.LargestSum()
	for v := range int32(len(counts)) {
		if !sp.Eligible(v) || sp.Cost(v) > largestSum {
			counts[v] = 0
		}
	}
	for _, score := range rrset.Top(counts, min(sp.largestBudget(), max(s.affordable, minHubs))) {
		nodes = append(nodes, score.Node)
	}
	for _, seed := range sp.Fixed {
		nodes = append(nodes, seed.Node)
	}
	for _, start := range sp.ruleStarts {
		nodes = append(nodes, slices.Concat(start...)...)
	}
	slices.Sort(nodes)
	sp.choices.Nodes = slices.Compact(nodes)
	for _, v := range sp.choices.Nodes {
		sp.choices.Fixed = append(sp.choices.Fixed, sp.FixedAt[v])
	}
	return nil
}

// moveSets lists each item that has a budget, and those items' share of the best bundles.
func (sp *searchSpace) moveSets() []itemset.Set {
	const maxBundles = 24
	var sets []itemset.Set
	var budgeted itemset.Set
	for _, item := range sp.itemOrder {
		sets = append(sets, itemset.Only(item))
		budgeted |= itemset.Only(item)
	}
	for _, bundle := range sp.pool.AdoptableBundles() {
		set := bundle & budgeted
		if set != 0 && !slices.Contains(sets, set) && len(sets) < len(sp.itemOrder)+maxBundles {
			sets = append(sets, set)
		}
	}
	return sets
}

// affordableClimbs returns how many climbs the work pays for: two in a large
// problem, and all that there are in a small one.
func (sp *searchSpace) affordableClimbs() int {
	const climbCost, minClimbs = 128, 2
	return max(sp.work/(climbCost*(sp.pool.Cost+len(sp.choices.Nodes))+1), minClimbs)
}

// findGreedyStarts runs greedy by gain. Under a sum it also runs greedy by gain for
// cost, which can miss one dear seed; so in a small problem it does that again after
// each possible first seed (Khuller, Moss and Naor, 1999).
func (sp *searchSpace) findGreedyStarts(ctx context.Context) {
	add := func(start []itemset.Set, byCost bool) {
		sp.greedyStarts = append(sp.greedyStarts, sp.plan(sp.pool.GreedyNoBlocking(ctx, sp.choices, start, byCost)))
	}
	add(sp.choices.Fixed, false)
	if !sp.Costed() {
		return
	}
	add(sp.choices.Fixed, true)
	const maxFirstSeeds = 256
	if len(sp.choices.Nodes)*len(sp.choices.MoveSets) > maxFirstSeeds {
		return
	}
	for c := range int32(len(sp.choices.Nodes)) {
		for _, set := range sp.choices.MoveSets {
			if sp.choices.Affordable(replay.Edit{Candidate: c, Items: set}) {
				start := slices.Clone(sp.choices.Fixed)
				start[c] |= set
				add(start, true)
			}
		}
	}
}

// scorer starts following a plan on the pool.
func (sp *searchSpace) scorer(p plan) *replay.Scorer {
	items := slices.Clone(sp.choices.Fixed)
	for item, nodes := range p {
		for _, v := range nodes {
			c, _ := slices.BinarySearch(sp.choices.Nodes, v)
			items[c] |= itemset.Only(item)
		}
	}
	return sp.pool.NewScorer(items)
}

// plan lists the seeds beyond the fixed ones, each item's by falling degree.
func (sp *searchSpace) plan(items []itemset.Set) plan {
	p := sp.emptyPlan()
	for c, v := range sp.choices.Nodes {
		for item := range (items[c] &^ sp.choices.Fixed[c]).Items() {
			p[item] = append(p[item], v)
		}
	}
	out := sp.Graph.Out()
	for _, nodes := range p {
		slices.SortStableFunc(nodes, func(a, b int32) int { return cmp.Compare(out.Degree(b), out.Degree(a)) })
	}
	return p
}

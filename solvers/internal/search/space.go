package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/replay"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// space is where local search works: candidate nodes, and a pool of samples that scores
// allocations to them.
type space struct {
	*job.Job
	choices replay.Choices
	pool    *replay.Pool
	limits  effort.Pool
	// ruleStarts follow from the rankings alone, and greedyStarts were fitted to the pool.
	ruleStarts, greedyStarts []plan.Plan
}

// evenStart is the rule start that shares the best nodes most evenly.
const evenStart = 0

// newSpace releases the survey's RR sets, to make room for the pool.
func newSpace(ctx context.Context, j *job.Job, s *survey) (*space, job.Work, error) {
	sp := &space{Job: j, limits: j.Effort.Pool(s.size, j.Samples > 0)}
	var work job.Work
	var err error
	sp.ruleStarts, work, err = ruleStarts(ctx, j, s)
	if err != nil {
		return nil, work, err
	}
	others := sp.ruleStarts
	if j.Tastes != nil {
		nodes, fansWork, err := fans(ctx, j, s)
		if err != nil {
			return nil, work, err
		}
		work.Add(fansWork)
		others = append(slices.Clone(others), plan.Plan{nodes})
	}
	sp.choices, err = candidates(ctx, j, s, others)
	if err != nil {
		return nil, work, err
	}
	s.samples = nil
	sp.pool, err = replay.Draw(ctx, replay.Request{
		Source: j.Source, Candidates: sp.choices.Nodes, Anchors: s.anchors(j), Watched: j.Floors.Items,
		Samples: sp.limits.Samples, MaxEntries: sp.limits.Entries, MaxCost: sp.limits.SweepSteps,
		Worlds: s.ranking.Worlds, Random: j.Stream(rng.Subgraphs),
	})
	if err != nil {
		return nil, work, err
	}
	work.Samples += sp.pool.Samples
	sp.choices.MoveSets = sp.moveSets()
	sp.greedyStarts = sp.fitGreedyStarts(ctx)
	return sp, work, ctx.Err()
}

// ruleStarts returns the paper's allocations, bundling, and seeding by degree.
func ruleStarts(ctx context.Context, j *job.Job, s *survey) ([]plan.Plan, job.Work, error) {
	ranked := s.ranking.Nodes
	bySpread := ranked
	var work job.Work
	if len(j.Fixed) > 0 && len(j.ItemOrder) > 0 {
		// A better item may do best to take the fixed seeds' own audience from them.
		length := prima.Length{Seeds: min(j.LargestBudget(), max(s.affordable, 1))}
		alone, err := j.RankUnproved(ctx, s.samples.Source, nil, length)
		if err != nil {
			return nil, work, err
		}
		bySpread = alone.Nodes
		work.Samples = alone.Drawn
	}
	if !j.Costed() {
		ranked = j.Complete(ranked, j.TotalBudget())
		bySpread = j.Complete(bySpread, j.LargestBudget())
	}
	return []plan.Plan{
		evenStart: j.InRounds(ranked, j.Budgets, false),
		j.InSequence(ranked),
		j.OnTop(bySpread, j.ItemOrder...),
		j.OnTop(bySpread, j.ItemOrder[:min(len(j.ItemOrder), 1)]...),
		j.InSequence(j.Complete(nil, j.NodesToOffer())),
	}, work, nil
}

// candidates takes the nodes of the starts, the fixed seeds, and some that
// rank next by their own spread or by what they add.
func candidates(ctx context.Context, j *job.Job, s *survey, starts []plan.Plan) (replay.Choices, error) {
	const minHubs = 16
	nodes := slices.Concat(s.ranking.Nodes, j.Complete(nil, minHubs))
	counts, err := s.samples.Gains(ctx, s.samples.NewCover())
	if err != nil {
		return replay.Choices{}, err
	}
	largestSum := j.LargestSum()
	for v := range int32(len(counts)) {
		if !j.Eligible(v) || j.Cost(v) > largestSum {
			counts[v] = 0
		}
	}
	for _, score := range rrset.Top(counts, min(j.LargestBudget(), max(s.affordable, minHubs))) {
		nodes = append(nodes, score.Node)
	}
	for _, seed := range j.Fixed {
		nodes = append(nodes, seed.Node)
	}
	for _, start := range starts {
		nodes = append(nodes, slices.Concat(start...)...)
	}
	slices.Sort(nodes)
	choices := replay.Choices{Limits: j.Limits, Nodes: slices.Compact(nodes)}
	for _, v := range choices.Nodes {
		choices.Fixed = append(choices.Fixed, j.FixedAt[v])
	}
	return choices, nil
}

// moveSets lists each item that has a budget, and those items' share of the best bundles.
func (sp *space) moveSets() []itemset.Set {
	const maxBundles = 24
	var sets []itemset.Set
	var budgeted itemset.Set
	for _, item := range sp.ItemOrder {
		sets = append(sets, itemset.Only(item))
		budgeted |= itemset.Only(item)
	}
	for _, bundle := range sp.pool.AdoptableBundles() {
		set := bundle & budgeted
		if set != 0 && !slices.Contains(sets, set) && len(sets) < len(sp.ItemOrder)+maxBundles {
			sets = append(sets, set)
		}
	}
	return sets
}

// fitGreedyStarts runs greedy by gain. Under a cost budget it also runs greedy by gain
// per cost. That can miss one expensive seed, so it is repeated after
// other first seeds (Khuller, Moss and Naor, 1999).
func (sp *space) fitGreedyStarts(ctx context.Context) (starts []plan.Plan) {
	replaySteps := 0
	add := func(start []itemset.Set, byCost bool) {
		items, steps := sp.pool.GreedyNoBlocking(ctx, sp.choices, start, byCost)
		starts = append(starts, sp.planOf(items))
		replaySteps += steps
	}
	add(sp.choices.Fixed, false)
	if !sp.Costed() {
		return starts
	}
	add(sp.choices.Fixed, true)
	for _, first := range sp.firstSeeds() {
		// With tastes a run takes many sweeps, where firstSeeds allows for one.
		if replaySteps >= sp.limits.GreedySteps() {
			break
		}
		start := slices.Clone(sp.choices.Fixed)
		start[first.Candidate] |= first.Items
		add(start, true)
	}
	return starts
}

// firstSeeds returns the affordable first seeds, the most expensive first, as many as the effort allows.
func (sp *space) firstSeeds() (edits []replay.Edit) {
	for c := range int32(len(sp.choices.Nodes)) {
		for _, set := range sp.choices.MoveSets {
			if edit := (replay.Edit{Candidate: c, Items: set}); sp.choices.Affordable(edit) {
				edits = append(edits, edit)
			}
		}
	}
	cost := func(e replay.Edit) float64 { return sp.Cost(sp.choices.Nodes[e.Candidate]) * float64(e.Items.Size()) }
	slices.SortStableFunc(edits, func(a, b replay.Edit) int { return cmp.Compare(cost(b), cost(a)) })
	sweep := (sp.pool.Cost + len(sp.choices.Nodes)) * len(sp.choices.MoveSets)
	return edits[:min(len(edits), sp.limits.GreedyRuns(sweep))]
}

// scorer starts following a plan on the pool.
func (sp *space) scorer(p plan.Plan) *replay.Scorer {
	items := slices.Clone(sp.choices.Fixed)
	for item, nodes := range p {
		for _, v := range nodes {
			c, _ := slices.BinarySearch(sp.choices.Nodes, v)
			items[c] |= itemset.Only(item)
		}
	}
	return sp.pool.NewScorer(items)
}

// planOf lists the seeds beyond the fixed ones, each item's by falling degree.
func (sp *space) planOf(items []itemset.Set) plan.Plan {
	p := sp.Empty()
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

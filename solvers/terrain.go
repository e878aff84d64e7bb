package solvers

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/localsearch"
	"github.com/welmax/welmax/solvers/internal/replay"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// terrain is where Search climbs: candidate nodes, and samples that score
// allocations to them.
type terrain struct {
	*instance
	candidates []int32
	limits     localsearch.Limits
	starts     []plan
	// pool is nil if the samples are too large, and then only the starts compete.
	pool *replay.Pool
	// work is what one climb may spend.
	work int
}

// evenStart is the start that shares the best nodes most evenly.
const evenStart = 0

func (in *instance) newTerrain(ctx context.Context, s survey, watched []int) (*terrain, error) {
	total := in.totalBudget()
	alone, beside := in.complete(s.alone.Nodes, total), in.complete(s.beside.Nodes, total)
	t := &terrain{instance: in, work: 4 * s.effort, starts: []plan{
		evenStart: in.inRounds(beside, in.Budgets, false),
		in.inSequence(beside),
		in.onTop(alone, in.itemOrder...),
		in.onTop(alone, in.itemOrder[:min(len(in.itemOrder), 1)]...),
		in.inSequence(in.complete(nil, total)),
	}}
	if err := t.findCandidates(ctx, s); err != nil {
		return nil, err
	}
	const entriesEffort = 32
	pool, err := replay.Draw(ctx, replay.Request{
		Model: in.Model, Candidates: t.candidates, Watched: watched,
		Samples: s.samples.Len(), MostEntries: entriesEffort * s.effort, MostCost: in.affordableCost(s),
		Random: in.stream(rng.Subgraphs), Workers: in.resources.Workers,
	})
	if errors.Is(err, replay.ErrTooLarge) {
		in.warn("a typical seed reaches so much of the network that search only compared its starting allocations; " +
			"lower probabilities would let it improve on them")
		return t, nil
	} else if err != nil {
		return nil, err
	}
	t.pool, in.result.Samples = pool, in.result.Samples+pool.Samples
	t.limits.Budgets, t.limits.Parcels = in.Budgets, t.parcels()
	t.starts = append(t.starts, t.plan(pool.Relaxed(ctx, t.limits.Fixed, in.Budgets, t.limits.Parcels)))
	return t, ctx.Err()
}

// affordableCost sizes the pool for several sweeps of each climb, within the memory.
func (in *instance) affordableCost(s survey) int {
	const bytesPerCost, mostCost = 200, 1 << 22
	room := (float64(in.resources.Memory) - s.samples.Bytes()) / bytesPerCost
	return int(max(min(float64(s.effort/4), room, mostCost), 1))
}

// findCandidates takes the nodes of the starts, the fixed seeds, and some that
// rank next by their own spread or by what they add.
func (t *terrain) findCandidates(ctx context.Context, s survey) error {
	counts, err := s.samples.Gains(ctx, s.samples.NewCover())
	const fewest = 16
	nodes := slices.Concat(s.beside.Nodes, t.complete(nil, fewest))
	for _, score := range rrset.Top(counts, t.largestBudget()) {
		nodes = append(nodes, score.Node)
	}
	for _, seed := range t.Fixed {
		nodes = append(nodes, seed.Node)
	}
	for _, start := range t.starts {
		nodes = append(nodes, slices.Concat(start...)...)
	}
	slices.Sort(nodes)
	t.candidates = slices.Compact(nodes)
	for _, v := range t.candidates {
		t.limits.Fixed = append(t.limits.Fixed, t.FixedAt[v])
	}
	return err
}

// parcels lists each item that has a budget, and those items' share of the best bundles.
func (t *terrain) parcels() []itemset.Set {
	const mostBundles = 24
	var parcels []itemset.Set
	var budgeted itemset.Set
	for _, item := range t.itemOrder {
		parcels, budgeted = append(parcels, itemset.Only(item)), budgeted|itemset.Only(item)
	}
	for _, bundle := range t.pool.Worthwhile() {
		if bundle &= budgeted; bundle != 0 && !slices.Contains(parcels, bundle) && len(parcels) < len(t.itemOrder)+mostBundles {
			parcels = append(parcels, bundle)
		}
	}
	return parcels
}

// scorer starts following a plan on the pool.
func (t *terrain) scorer(p plan) *replay.Scorer {
	items := slices.Clone(t.limits.Fixed)
	for item, nodes := range p {
		for _, v := range nodes {
			c, _ := slices.BinarySearch(t.candidates, v)
			items[c] |= itemset.Only(item)
		}
	}
	return t.pool.NewScorer(items)
}

// plan lists the seeds beyond the fixed ones, each item's by falling degree.
func (t *terrain) plan(items []itemset.Set) plan {
	p := t.emptyPlan()
	for c, v := range t.candidates {
		for item := range (items[c] &^ t.limits.Fixed[c]).Items() {
			p[item] = append(p[item], v)
		}
	}
	for _, nodes := range p {
		slices.SortStableFunc(nodes, func(a, b int32) int { return cmp.Compare(t.Graph.Out().Degree(b), t.Graph.Out().Degree(a)) })
	}
	return p
}

// finalists returns the best that climbing made of the starts, and the best
// starts themselves, for fresh worlds to judge.
func (t *terrain) finalists(ctx context.Context) ([]plan, error) {
	if t.pool == nil {
		return t.starts, nil
	}
	scorers := make([]*replay.Scorer, len(t.starts))
	err := parallel.For(ctx, t.resources.Workers, len(scorers), func(_, k int) error {
		scorers[k] = t.scorer(t.starts[k])
		return nil
	})
	if err != nil {
		return nil, err
	}
	// The last start was fitted to the pool, like the climbs, so a small pool
	// overrates it. The others are the safeguard against that.
	unfitted := t.bestTwo(scorers[:len(scorers)-1])
	scorers = byWelfare(scorers)

	// A large problem can afford two climbs, and a small one all.
	const climbCost = 128
	scorers = scorers[:min(max(t.work/(climbCost*t.pool.Cost+1), 2), len(scorers))]
	task := progress.Start(ctx, "improving", int64(len(scorers)))
	defer task.Finish()
	err = parallel.For(ctx, t.resources.Workers, len(scorers), func(_, k int) error {
		localsearch.Improve(ctx, scorers[k], t.limits, localsearch.Objective{}, t.work)
		task.Add(1)
		return nil
	})
	return append(t.bestTwo(scorers), unfitted...), err
}

// byWelfare returns the distinct scorers, best first.
func byWelfare(scorers []*replay.Scorer) []*replay.Scorer {
	sorted := slices.SortedStableFunc(slices.Values(scorers), func(a, b *replay.Scorer) int { return cmp.Compare(b.Total[0], a.Total[0]) })
	return slices.CompactFunc(sorted, func(a, b *replay.Scorer) bool { return slices.Equal(a.Items, b.Items) })
}

func (t *terrain) bestTwo(scorers []*replay.Scorer) (plans []plan) {
	scorers = byWelfare(scorers)
	for _, scorer := range scorers[:min(len(scorers), 2)] {
		plans = append(plans, t.plan(scorer.Items))
	}
	return plans
}

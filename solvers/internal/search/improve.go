package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/solvers/internal/localsearch"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/replay"
)

// finalists returns the two best plans that local search made of the starts, and the two best
// rule starts as they were. No plan's welfare exceeds the ceiling.
func (sp *space) finalists(ctx context.Context, ceiling float64) ([]plan.Plan, error) {
	starts := slices.Concat(sp.ruleStarts, sp.greedyStarts)
	scorers := make([]*replay.Scorer, len(starts))
	err := parallel.For(ctx, sp.Source.Workers, len(starts), func(_, k int) error {
		scorers[k] = sp.scorer(starts[k])
		return nil
	})
	if err != nil {
		return nil, err
	}
	// A small pool overrates whatever was fitted to it. The rule starts are the safeguard against that.
	unfitted := sp.bestTwo(scorers[:len(sp.ruleStarts)])
	scorers = byWelfare(scorers)
	scorers = scorers[:min(sp.limits.Climbs(sp.pool.Cost+len(sp.choices.Nodes)), len(scorers))]
	work := sp.limits.ClimbSteps
	if scorers[0].Total.Welfare()*sp.pool.Unit() >= ceiling {
		// Nothing is left to gain, so only useless seeds are dropped.
		work = 0
	}
	task := progress.Start(ctx, "improving", int64(len(scorers)))
	defer task.Finish()
	// The work is added up between batches of a fixed size, so that the workers change nothing.
	const batchSize = 8
	spent := 0
	for batch := range slices.Chunk(scorers, batchSize) {
		if spent >= sp.limits.FurtherClimbSteps() {
			break
		}
		err = parallel.For(ctx, sp.Source.Workers, len(batch), func(_, k int) error {
			localsearch.Improve(ctx, batch[k], sp.choices, localsearch.Objective{}, work)
			task.Add(1)
			return nil
		})
		if err != nil {
			return nil, err
		}
		for _, scorer := range batch {
			spent += scorer.Work
		}
	}
	return append(sp.bestTwo(scorers), unfitted...), nil
}

// byWelfare returns the distinct scorers, best first.
func byWelfare(scorers []*replay.Scorer) []*replay.Scorer {
	sorted := slices.SortedStableFunc(slices.Values(scorers), func(a, b *replay.Scorer) int {
		return cmp.Compare(b.Total.Welfare(), a.Total.Welfare())
	})
	return slices.CompactFunc(sorted, func(a, b *replay.Scorer) bool { return slices.Equal(a.Items, b.Items) })
}

func (sp *space) bestTwo(scorers []*replay.Scorer) (plans []plan.Plan) {
	scorers = byWelfare(scorers)
	for _, scorer := range scorers[:min(len(scorers), 2)] {
		plans = append(plans, sp.planOf(scorer.Items))
	}
	return plans
}

package solvers

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/solvers/internal/localsearch"
	"github.com/welmax/welmax/solvers/internal/replay"
	"github.com/welmax/welmax/uic"
)

// Search optimises welfare itself, for any mix of rivals and complements, with
// noise and fixed seeds. It may put several items on a node and leave budget
// unspent. It keeps every limit of a problem, and it alone keeps its Floors.
//
// It starts from the paper's allocations, from bundling and from a greedy one,
// improves the most promising by moves and swaps on sampled subgraphs, and lets
// fresh simulations choose. It promises nothing in advance. Instead its result
// has a [Certificate], as from [Certify].
func Search(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return run(ctx, "search", problem, settings, func(ctx context.Context, in *instance) (plan, error) {
		s, err := in.newRRStats(ctx)
		if err != nil {
			return nil, err
		}
		upper, err := in.upperBound(ctx, s)
		if err != nil {
			return nil, err
		}
		space, err := in.newSearchSpace(ctx, s, in.Floors.Items)
		if err != nil {
			return nil, err
		}
		finalists, err := space.finalists(ctx, upper.Proved)
		if err != nil {
			return nil, err
		}
		worlds, _ := in.simulations(s)
		winner, err := in.race(ctx, finalists, worlds, upper.Proved)
		chosen := finalists[winner]
		if err == nil && len(in.Floors.Items) > 0 {
			chosen, err = in.newFloors().keep(ctx, space, chosen)
		}
		if err != nil {
			return nil, err
		}
		in.result.Guarantee = Guarantee{Reason: "it promises nothing in advance, and proves its certificate instead"}
		in.result.Certificate, err = in.certify(ctx, s, chosen, upper)
		if err == nil && in.result.Certificate.Warning != "" {
			in.warn("%s", in.result.Certificate.Warning)
		}
		return chosen, err
	})
}

// finalists returns the best that climbing made of the starts, and the best rule
// starts themselves, for fresh worlds to judge. No plan's welfare passes the ceiling.
func (sp *searchSpace) finalists(ctx context.Context, ceiling float64) ([]plan, error) {
	starts := slices.Concat(sp.ruleStarts, sp.greedyStarts)
	scorers := make([]*replay.Scorer, len(starts))
	err := parallel.For(ctx, sp.source.Workers, len(starts), func(_, k int) error {
		scorers[k] = sp.scorer(starts[k])
		return nil
	})
	if err != nil {
		return nil, err
	}
	// A small pool overrates whatever was fitted to it. The rule starts are the safeguard against that.
	unfitted := sp.bestTwo(scorers[:len(sp.ruleStarts)])
	scorers = byWelfare(scorers)
	scorers = scorers[:min(sp.affordableClimbs(), len(scorers))]
	work := sp.work
	if scorers[0].Total.Welfare()*sp.pool.Unit() >= ceiling {
		// Nothing is left to gain, so only useless seeds are dropped.
		work = 0
	}
	task := progress.Start(ctx, "improving", int64(len(scorers)))
	defer task.Finish()
	err = parallel.For(ctx, sp.source.Workers, len(scorers), func(_, k int) error {
		localsearch.Improve(ctx, scorers[k], sp.choices, localsearch.Objective{}, work)
		task.Add(1)
		return nil
	})
	return append(sp.bestTwo(scorers), unfitted...), err
}

// byWelfare returns the distinct scorers, best first.
func byWelfare(scorers []*replay.Scorer) []*replay.Scorer {
	sorted := slices.SortedStableFunc(slices.Values(scorers), func(a, b *replay.Scorer) int {
		return cmp.Compare(b.Total.Welfare(), a.Total.Welfare())
	})
	return slices.CompactFunc(sorted, func(a, b *replay.Scorer) bool { return slices.Equal(a.Items, b.Items) })
}

func (sp *searchSpace) bestTwo(scorers []*replay.Scorer) (plans []plan) {
	scorers = byWelfare(scorers)
	for _, scorer := range scorers[:min(len(scorers), 2)] {
		plans = append(plans, sp.plan(scorer.Items))
	}
	return plans
}

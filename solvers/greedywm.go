package solvers

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/uic"
)

// GreedyWM keeps adding the (node, item) pair with the highest simulated
// marginal welfare until the budgets are spent, as in section 6.1.2 of the
// paper. Each gain costs Simulations diffusions, in the same worlds for all.
// Two heuristics make that bearable, and [Settings] can lift both: it considers
// only the Candidates nodes that rank first by spread, and unless Eager it
// simulates a pair again only when its last gain leads (CELF).
func GreedyWM(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "greedywm", problem, settings, func(ctx context.Context, in *instance) (plan.Plan, Guarantee, error) {
		pairs, err := in.candidatePairs(ctx)
		if err != nil {
			return nil, Guarantee{}, err
		}
		guarantee := Guarantee{Reason: "welfare is neither monotone nor submodular"}
		seeded, err := in.addGreedily(ctx, pairs)
		return seeded, guarantee, err
	})
}

// pair is a possible seed with its gain, as last simulated at some step.
type pair struct {
	node       int32
	item, step int
	gain       float64
}

func (in *instance) candidatePairs(ctx context.Context) ([]pair, error) {
	count := cmp.Or(in.settings.Candidates, max(2*in.TotalBudget(), 50))
	var ranked []int32
	if count < in.Graph.Nodes() {
		outcome, err := in.rankUnproved(ctx, count)
		if err != nil {
			return nil, err
		}
		ranked = outcome.Nodes
	}
	var pairs []pair
	for _, v := range in.Complete(ranked, count) {
		for _, item := range in.ItemOrder {
			if !in.FixedAt[v].Has(item) {
				pairs = append(pairs, pair{node: v, item: item, step: -1, gain: math.Inf(1)})
			}
		}
	}
	return pairs, nil
}

func (in *instance) addGreedily(ctx context.Context, pairs []pair) (plan.Plan, error) {
	task := progress.Start(ctx, "greedywm", int64(in.TotalBudget()))
	defer task.Finish()
	chosen := in.Empty()
	welfares := make([]float64, in.Simulations)
	simulate := func(p plan.Plan) (float64, error) {
		in.work.Simulations += len(welfares)
		err := in.Comparer.Welfares(ctx, in.Seeds(p), 0, welfares)
		return stat.Mean(welfares, nil), err
	}
	welfare, err := simulate(chosen)
	step := 0
	for len(pairs) > 0 && err == nil {
		best := 0
		for i, p := range pairs {
			if p.gain > pairs[best].gain {
				best = i
			}
		}
		p, trial := pairs[best], slices.Clone(chosen)
		trial[p.item] = append(slices.Clone(trial[p.item]), p.node)
		if p.step != step {
			var raised float64
			raised, err = simulate(trial)
			pairs[best].gain, pairs[best].step = raised-welfare, step
			continue
		}
		chosen = trial
		welfare += p.gain
		step++
		pairs = slices.DeleteFunc(pairs, func(other pair) bool {
			return other == p || len(chosen[other.item]) == in.Budgets[other.item]
		})
		for i := 0; in.settings.Eager && i < len(pairs); i++ {
			pairs[i].gain = math.Inf(1)
		}
		task.Add(1)
	}
	if step < in.TotalBudget() {
		in.warn("the candidates ran out before the budgets did; raise Candidates")
	}
	return chosen, err
}

package solvers

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// rank runs PRIMA+ under a rule, completing the goal from the settings.
func (in *instance) rank(ctx context.Context, rule rrset.Rule, goal prima.Goal) (prima.Outcome, *rrset.Collection, error) {
	random := in.stream(rng.Ranking)
	samples := rrset.NewCollection(in.Model, rule, random, in.resources)
	goal.Epsilon, goal.Ell, goal.Samples = in.settings.Epsilon, in.settings.Ell, in.settings.Samples
	outcome, err := prima.Rank(ctx, samples, random, goal)
	in.result.Samples += outcome.Drawn
	return outcome, samples, err
}

// spreadOrder is a list of nodes by the spread that each adds to the fixed seeds.
type spreadOrder struct {
	nodes   []int32
	ranking rrset.Ranking
}

// rankBySpread returns enough nodes for a total of seeds, in an order whose
// prefix for that total and for each item's budget is near-optimal.
func (in *instance) rankBySpread(ctx context.Context, total int) (spreadOrder, error) {
	budgets := []int{min(total, in.Graph.Nodes())}
	for _, item := range in.itemOrder {
		budgets = append(budgets, in.Budgets[item])
	}
	least := 1.0
	if len(in.Fixed) == 0 {
		least = float64(slices.Min(budgets))
	}
	outcome, _, err := in.rank(ctx, rrset.Marginal(in.Fixed), prima.Goal{Budgets: budgets, Least: least})
	if err != nil {
		return spreadOrder{}, err
	}
	if len(in.Fixed) > 0 && (outcome.Saturated || len(outcome.Nodes) == 0) {
		in.warn("the fixed seeds already reach nearly everyone that new seeds could, so spread hardly tells nodes apart; " +
			"search and supgrd also count what a better item wins from a worse")
	}
	return spreadOrder{in.complete(outcome.Nodes, total), outcome.Ranking}, nil
}

// complete extends a ranking that ran out of gains to enough nodes for a total
// of seeds, by falling degree, the fixed seeds last.
func (in *instance) complete(ranked []int32, total int) []int32 {
	if len(ranked) >= total {
		return ranked
	}
	return in.extend(ranked, in.Graph.ByDegree(), total)
}

// extend is complete with any order of all nodes.
func (in *instance) extend(ranked, all []int32, total int) []int32 {
	order, listed := slices.Clone(ranked), map[int32]bool{}
	for _, v := range ranked {
		listed[v] = true
	}
	for _, v := range all {
		if len(order) < total && !listed[v] && in.FixedAt[v] == 0 {
			order = append(order, v)
		}
	}
	if len(order) < total {
		for _, seed := range in.Fixed {
			if !listed[seed.Node] {
				order = append(order, seed.Node)
			}
		}
	}
	return order
}

func (in *instance) largestBudget() int { return slices.Max(in.Budgets) }

// rankAlone draws the samples that PRIMA+ would for a number of seeds, were none fixed.
func (in *instance) rankAlone(ctx context.Context, seeds int) (prima.Outcome, *rrset.Collection, error) {
	seeds = min(max(seeds, 1), in.Graph.Nodes())
	return in.rank(ctx, rrset.Rule{}, prima.Goal{Budgets: []int{seeds}, Least: float64(seeds), ForSamples: true})
}

// wholeSamples is rankAlone for the total budget, with no sample cut short.
func (in *instance) wholeSamples(ctx context.Context) (prima.Outcome, *rrset.Collection, error) {
	outcome, samples, err := in.rankAlone(ctx, in.totalBudget())
	if _, cut := samples.Sentinel(); err == nil && cut {
		count := samples.Len()
		samples.DropSentinel()
		samples.Restart(in.stream(rng.WholeSamples))
		err = samples.Grow(ctx, float64(count))
		in.result.Samples += count
	}
	return outcome, samples, err
}

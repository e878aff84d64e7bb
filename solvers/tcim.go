package solvers

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
)

// TCIM lets the items take turns, by falling truncated utility. Each maximises
// its own adopters against the seeds placed so far, supposing that a node takes
// the item of its nearest seed and that the newcomer wins ties. The result is
// the turn after which the simulated welfare was highest. It follows section
// 6.1.2 of the paper, which credits the method to Lin and Lui (2015).
func TCIM(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "tcim", problem, settings, func(ctx context.Context, in *instance) (plan.Plan, Guarantee, error) {
		var plans []plan.Plan
		current := in.Empty()
		for _, item := range in.ItemOrder {
			nodes, err := in.rankByAdopters(ctx, in.Seeds(current), item)
			if err != nil {
				return nil, Guarantee{}, err
			}
			current = slices.Clone(current)
			current[item] = in.OnTop(in.Complete(nodes, in.Budgets[item]), item)[item]
			plans = append(plans, current)
		}
		guarantee := Guarantee{Reason: "it maximises each item's adopters, not welfare"}
		// Of equals, prefer the turn that has spent more of the budgets.
		slices.Reverse(plans)
		winner, err := in.best(ctx, plans...)
		return plans[winner], guarantee, err
	})
}

// rankByAdopters ranks nodes by the adopters that they win for an item against some seeds.
func (in *instance) rankByAdopters(ctx context.Context, placed []diffusion.Offer, item int) ([]int32, error) {
	budget := in.Budgets[item]
	rule := rrset.Competitive(placed, item)
	if in.Live.Subcritical() {
		outcome, err := prima.RankByIMM(ctx, in.Source, rule, in.Stream(rng.Ranking), in.Goal(in.ownWeight(1), budget))
		in.record(outcome)
		return outcome.Nodes, err
	}
	if len(placed) == 0 {
		outcome, err := in.rankUnproved(ctx, budget)
		return outcome.Nodes, err
	}
	samples, err := in.drawAffordable(ctx, rule, budget, in.ownWeight(budget))
	if err != nil {
		return nil, err
	}
	ranking, err := samples.MaxCover(ctx, samples.NewCover(), budget)
	return ranking.Nodes, err
}

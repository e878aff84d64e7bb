package solvers

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/uic"
)

// MaxGRD seeds only the one item that adds most welfare on the top nodes. It is
// the paper's Algorithm 2. With m items to place, no fixed seeds and no bundle
// worth more than its items apart, it reaches
//
//	(1/m)(1 − 1/e − ε)
//
// of the optimum.
func MaxGRD(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "maxgrd", problem, settings, func(ctx context.Context, in *instance) (plan.Plan, Guarantee, error) {
		order, err := in.rankBySpread(ctx, in.LargestBudget())
		if err != nil {
			return nil, Guarantee{}, err
		}
		guarantee := in.singleItemGuarantee(order)
		seeded, err := in.bestSingleItem(ctx, order)
		return seeded, guarantee, err
	})
}

// MaxSeqGRD returns the allocation of [SeqGRD] or of [MaxGRD], whichever
// simulates better, and so has the better of their guarantees.
func MaxSeqGRD(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "maxseqgrd", problem, settings, func(ctx context.Context, in *instance) (plan.Plan, Guarantee, error) {
		order, err := in.rankBySpread(ctx, in.TotalBudget())
		if err != nil {
			return nil, Guarantee{}, err
		}
		plans := make([]plan.Plan, 2)
		if plans[0], err = in.checkedSequence(ctx, order.Nodes); err != nil {
			return nil, Guarantee{}, err
		}
		if plans[1], err = in.bestSingleItem(ctx, order); err != nil {
			return nil, Guarantee{}, err
		}
		guarantee := in.spreadGuarantee(order)
		if single := in.singleItemGuarantee(order); single.Ratio > guarantee.Ratio {
			guarantee = single
		}
		if guarantee.Ratio > 0 {
			guarantee.Reason += ", up to the error of one simulated comparison"
		}
		winner, err := in.best(ctx, plans...)
		return plans[winner], guarantee, err
	})
}

func (in *instance) bestSingleItem(ctx context.Context, order prima.Outcome) (plan.Plan, error) {
	items := in.ItemOrder
	if len(in.Fixed) == 0 {
		items = in.itemsWithinGuarantee(order)
	}
	var plans []plan.Plan
	for _, item := range items {
		plans = append(plans, in.OnTop(order.Nodes, item))
	}
	winner, err := in.best(ctx, plans...)
	return plans[winner], err
}

// itemsWithinGuarantee returns the items that may be seeded alone without losing the guarantee. An
// item without rivals is worth its truncated utility to each node that it reaches.
func (in *instance) itemsWithinGuarantee(order prima.Outcome) []int {
	utility := in.Common().Truncated()
	if order.Proofs == nil {
		// The guarantee of PRIMA+ covers its own estimates, so they decide and nothing is simulated.
		welfare := func(item int) float64 { return utility[item] * order.Total(in.Budgets[item]) }
		return []int{slices.MaxFunc(in.ItemOrder, func(a, b int) int { return cmp.Compare(welfare(a), welfare(b)) })}
	}
	// Only the proved bounds can be trusted. The item with the highest lower bound always passes,
	// since each lower bound is at least that share of its own upper bound.
	proved := func(item int) float64 { return order.Proofs[in.Budgets[item]].Lower * utility[item] }
	needed, highest := 0.0, 0.0
	for _, item := range in.ItemOrder {
		needed = max(needed, (prima.GreedyRatio-in.Epsilon)*order.Proofs[in.Budgets[item]].Upper*utility[item])
		highest = max(highest, proved(item))
	}
	var items []int
	for _, item := range in.ItemOrder {
		// An earlier item has at least this utility, so with as many seeds it is at least as good.
		dominated := slices.ContainsFunc(items, func(earlier int) bool { return in.Budgets[earlier] >= in.Budgets[item] })
		if !dominated && proved(item) >= min(needed, highest) {
			items = append(items, item)
		}
	}
	return items
}

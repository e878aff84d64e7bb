package solvers

import (
	"context"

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
	var plans []plan.Plan
	for _, item := range in.ItemOrder {
		plans = append(plans, in.OnTop(order.Nodes, item))
	}
	if len(in.Fixed) > 0 {
		winner, err := in.best(ctx, plans...)
		return plans[winner], err
	}
	// An item without rivals is worth its truncated utility to each node that
	// it reaches, so the samples decide and nothing is simulated.
	winner, highest := 0, 0.0
	for turn, item := range in.ItemOrder {
		if welfare := in.Catalog.Truncated()[item] * order.Total(in.Budgets[item]); welfare > highest {
			winner, highest = turn, welfare
		}
	}
	return plans[winner], nil
}

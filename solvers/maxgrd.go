package solvers

import (
	"context"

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
	return solve(ctx, "maxgrd", problem, settings, func(ctx context.Context, in *instance) (plan, error) {
		order, err := in.rankBySpread(ctx, in.largestBudget())
		if err != nil {
			return nil, err
		}
		in.result.Guarantee = in.singleItemGuarantee()
		return in.bestSingleItem(ctx, order)
	})
}

// MaxSeqGRD returns the allocation of [SeqGRD] or of [MaxGRD], whichever
// simulates better, and so has the better of their guarantees.
func MaxSeqGRD(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "maxseqgrd", problem, settings, func(ctx context.Context, in *instance) (plan, error) {
		order, err := in.rankBySpread(ctx, in.totalBudget())
		if err != nil {
			return nil, err
		}
		plans := make([]plan, 2)
		if plans[0], err = in.checkedSequence(ctx, order.Nodes); err != nil {
			return nil, err
		}
		if plans[1], err = in.bestSingleItem(ctx, order); err != nil {
			return nil, err
		}
		in.result.Guarantee = in.spreadGuarantee()
		if single := in.singleItemGuarantee(); single.Ratio > in.result.Guarantee.Ratio {
			in.result.Guarantee = single
		}
		if in.result.Guarantee.Ratio > 0 {
			in.result.Guarantee.Reason += ", up to the error of one simulated comparison"
		}
		winner, err := in.best(ctx, plans...)
		return plans[winner], err
	})
}

func (in *instance) bestSingleItem(ctx context.Context, order prima.Outcome) (plan, error) {
	var plans []plan
	for _, item := range in.itemOrder {
		plans = append(plans, in.onTop(order.Nodes, item))
	}
	if len(in.Fixed) > 0 {
		winner, err := in.best(ctx, plans...)
		return plans[winner], err
	}
	// An item without rivals is worth its truncated utility to each node that
	// it reaches, so the samples decide and nothing is simulated.
	winner, highest := 0, 0.0
	for turn, item := range in.itemOrder {
		if welfare := in.Catalog.Truncated()[item] * order.Total(in.Budgets[item]); welfare > highest {
			winner, highest = turn, welfare
		}
	}
	return plans[winner], nil
}

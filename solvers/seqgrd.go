package solvers

import (
	"context"
	"slices"

	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/uic"
)

// SeqGRD ranks as many nodes as the budgets add up to, by the spread that they
// add to the fixed seeds. Items take them in order of falling truncated
// utility, but an item that would not raise the simulated welfare waits until
// the end, where it blocks less. It is the paper's Algorithm 1, and reaches
//
//	(u_min/u_max)(1 − 1/e − ε)
//
// of the optimum.
func SeqGRD(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "seqgrd", problem, settings, bySpread(func(ctx context.Context, in *instance, order []int32) (plan.Plan, error) {
		return in.checkedSequence(ctx, order)
	}))
}

// SeqGRDNM is [SeqGRD] with no marginal check: no item ever waits. It has the
// same guarantee and runs no simulation.
func SeqGRDNM(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "seqgrd-nm", problem, settings, bySpread(func(_ context.Context, in *instance, order []int32) (plan.Plan, error) {
		return in.InSequence(order), nil
	}))
}

// RoundRobin deals SeqGRD's nodes to the items one at a time: i, j, i, j. It
// has SeqGRD's guarantee, which does not depend on who gets which node.
func RoundRobin(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "round-robin", problem, settings, byRounds(false))
}

// Snake is [RoundRobin] with every other round reversed: i, j, j, i.
func Snake(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "snake", problem, settings, byRounds(true))
}

func byRounds(alternate bool) method {
	return bySpread(func(_ context.Context, in *instance, order []int32) (plan.Plan, error) {
		return in.InRounds(order, in.Budgets, alternate), nil
	})
}

// bySpread makes a method of a way to share out all of PRIMA+'s nodes.
func bySpread(share func(context.Context, *instance, []int32) (plan.Plan, error)) method {
	return func(ctx context.Context, in *instance) (plan.Plan, Guarantee, error) {
		order, err := in.rankBySpread(ctx, in.TotalBudget())
		if err != nil {
			return nil, Guarantee{}, err
		}
		guarantee := in.spreadGuarantee(order)
		seeded, err := share(ctx, in, order.Nodes)
		return seeded, guarantee, err
	}
}

func (in *instance) checkedSequence(ctx context.Context, order []int32) (plan.Plan, error) {
	a := in.NewAssigner(order)
	var waiting []int
	for turn, item := range in.ItemOrder {
		trial := a
		trial.Plan = slices.Clone(a.Plan)
		trial.Assign(item, in.Budgets[item])
		// Waiting changes nothing for the last item, unless others wait too.
		if turn == len(in.ItemOrder)-1 && len(waiting) == 0 {
			return trial.Plan, nil
		}
		switch winner, err := in.best(ctx, a.Plan, trial.Plan); {
		case err != nil:
			return nil, err
		case winner == 0:
			waiting = append(waiting, item)
		default:
			a = trial
		}
	}
	for _, item := range waiting {
		a.Assign(item, in.Budgets[item])
	}
	return a.Plan, nil
}

package solvers

import (
	"context"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/uic"
)

// Bundle puts all items on the same top nodes of SeqGRD's ranking, which suits
// items that go well together.
func Bundle(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "bundle", problem, settings, func(ctx context.Context, in *instance) (plan.Plan, Guarantee, error) {
		order, err := in.rankBySpread(ctx, in.LargestBudget())
		if err != nil {
			return nil, Guarantee{}, err
		}
		guarantee := Guarantee{Reason: "it ignores how the items compete"}
		return in.OnTop(order.Nodes, in.ItemOrder...), guarantee, nil
	})
}

// Degree gives the nodes with the most outgoing arcs to the items, in order of
// falling truncated utility. Fixed seeds are passed over, and so are nodes that
// cost more than is left to spend.
func Degree(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solveWithCosts(ctx, "degree", problem, settings, func(_ context.Context, in *instance) (plan.Plan, Guarantee, error) {
		guarantee := Guarantee{Reason: "it looks at degrees alone"}
		return in.InSequence(in.Complete(nil, in.NodesToOffer())), guarantee, nil
	})
}

// Random gives the items distinct random nodes. It passes over the same nodes as [Degree].
func Random(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solveWithCosts(ctx, "random", problem, settings, func(_ context.Context, in *instance) (plan.Plan, Guarantee, error) {
		random := in.Stream(rng.Shuffle)
		shuffled := make([]int32, in.Graph.Nodes())
		for v := range shuffled {
			place := random.Below(v + 1)
			shuffled[v], shuffled[place] = shuffled[place], int32(v)
		}
		guarantee := Guarantee{Reason: "it chooses at random"}
		return in.InSequence(in.Extend(nil, shuffled, in.NodesToOffer())), guarantee, nil
	})
}

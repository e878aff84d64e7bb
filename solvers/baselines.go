package solvers

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/csr"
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
		return degreePlan(in), degreesAlone, nil
	})
}

// WeightedDegree is [Degree] with each outgoing arc counted by its probability,
// which ranks nodes by how many neighbours they can expect to reach directly.
func WeightedDegree(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solveWithCosts(ctx, weightedDegreeName, problem, settings, func(_ context.Context, in *instance) (plan.Plan, Guarantee, error) {
		return weightedDegreePlan(in), degreesAlone, nil
	})
}

const weightedDegreeName = "weighted-degree"

// BestDegree returns the result of [Degree] or of [WeightedDegree], whichever has
// the higher simulated welfare; its Solver says which. This is the baseline that a
// planner gets without any optimisation, and the one that [Explain] compares with.
func BestDegree(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	winner := 0
	result, err := solveWithCosts(ctx, "degree", problem, settings, func(ctx context.Context, in *instance) (plan.Plan, Guarantee, error) {
		plans := []plan.Plan{degreePlan(in), weightedDegreePlan(in)}
		var err error
		winner, err = in.best(ctx, plans...)
		return plans[winner], degreesAlone, err
	})
	if err == nil && winner == 1 {
		result.Solver = weightedDegreeName
	}
	return result, err
}

var degreesAlone = Guarantee{Reason: "it looks at degrees alone"}

func degreePlan(in *instance) plan.Plan { return in.InSequence(in.Complete(nil, in.NodesToOffer())) }

func weightedDegreePlan(in *instance) plan.Plan {
	return in.InSequence(in.Extend(nil, byWeightedDegree(in.Graph), in.NodesToOffer()))
}

// byWeightedDegree orders the nodes by the falling sum of their outgoing
// probabilities. Ties go by degree, and then by name.
func byWeightedDegree(g *csr.Graph) []int32 {
	sums := make([]float64, g.Nodes())
	start := g.Out().Start
	for v := range sums {
		for position := start[v]; position < start[v+1]; position++ {
			sums[v] += g.OutChance(position)
		}
	}
	order := g.ByDegree()
	slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(sums[v], sums[u]) })
	return order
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

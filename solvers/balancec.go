package solvers

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
)

// BalanceC serves two items. It keeps adding the (node, item) pair that most
// raises the number of nodes reached by both items or by neither, supposing
// that neither blocks the other. It follows section 6.1.2 of the paper, which
// credits the method to Garimella, Gionis, Parotsidis and Tatti (2017).
//
// The method balances a placement that is given, and an empty one is balanced
// already. So without fixed seeds, half of each budget is first dealt as by
// [RoundRobin].
func BalanceC(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "balance-c", problem, settings, func(ctx context.Context, in *instance) (plan.Plan, Guarantee, error) {
		if in.Catalog.Len() != 2 {
			return nil, Guarantee{}, fmt.Errorf("balance-c serves exactly two items, not %d; use another solver", in.Catalog.Len())
		}
		total := in.TotalBudget()
		outcome, err := in.rankUnproved(ctx, total)
		if err != nil {
			return nil, Guarantee{}, err
		}
		samples, err := in.drawAffordable(ctx, rrset.Rule{}, total, outcome.Total(total))
		if err != nil {
			return nil, Guarantee{}, err
		}
		chosen := in.Empty()
		if len(in.Fixed) == 0 {
			halves := []int{(in.Budgets[0] + 1) / 2, (in.Budgets[1] + 1) / 2}
			chosen = in.InRounds(in.Complete(outcome.Nodes, halves[0]+halves[1]), halves, false)
		}
		guarantee := Guarantee{Reason: "it balances exposure, not welfare"}
		seeded, err := in.balance(ctx, samples, chosen)
		return seeded, guarantee, err
	})
}

func (in *instance) balance(ctx context.Context, samples *rrset.Collection, chosen plan.Plan) (plan.Plan, error) {
	reached := [2]rrset.Cover{samples.NewCover(), samples.NewCover()}
	for item := range reached {
		if _, err := samples.Add(ctx, reached[item], slices.Concat(in.FixedNodes(item), chosen[item])...); err != nil {
			return nil, err
		}
	}
	steps := in.TotalBudget() - len(chosen[0]) - len(chosen[1])
	task := progress.Start(ctx, "balancing", int64(steps))
	defer task.Finish()
	for range steps {
		either := samples.NewCover()
		for k := range either {
			either[k] = reached[0][k] | reached[1][k]
		}
		untouched, err := samples.Gains(ctx, either)
		if err != nil {
			return nil, err
		}
		bestItem, best := 0, rrset.Score{Gain: math.MinInt64}
		for _, item := range in.ItemOrder {
			if len(chosen[item]) == in.Budgets[item] {
				continue
			}
			gains, err := samples.Gains(ctx, reached[item])
			if err != nil {
				return nil, err
			}
			for _, v := range slices.Concat(in.FixedNodes(item), chosen[item]) {
				gains[v] = math.MinInt64 / 2
			}
			// A newly reached sample gains 1 if the other item has it, and else loses 1.
			for v, gain := range gains {
				gain -= 2 * untouched[v]
				if gain > best.Gain && in.Eligible(int32(v)) {
					bestItem, best = item, rrset.Score{Node: int32(v), Gain: gain}
				}
			}
		}
		chosen[bestItem] = append(chosen[bestItem], best.Node)
		if _, err := samples.Add(ctx, reached[bestItem], best.Node); err != nil {
			return nil, err
		}
		task.Add(1)
	}
	return chosen, nil
}

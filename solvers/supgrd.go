package solvers

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
)

// SupGRD places one item among the fixed seeds of the others. It weighs each
// RR set by what the root would gain from switching to that item, and
// covers the most weight. If the item is superior and competition is pure, it
// reaches
//
//	1 − 1/e − ε
//
// of the optimum. Otherwise it still runs, and its result names the condition
// that fails. Exactly one item must have a budget.
func SupGRD(ctx context.Context, problem uic.Problem, settings *Settings) (*Result, error) {
	return solve(ctx, "supgrd", problem, settings, func(ctx context.Context, in *instance) (plan.Plan, Guarantee, error) {
		if len(in.ItemOrder) > 1 {
			return nil, Guarantee{}, fmt.Errorf("supgrd places one item, but %d have a budget; fix the other items' seeds or set their budgets to 0", len(in.ItemOrder))
		}
		if in.Tastes != nil {
			return nil, Guarantee{}, errors.New("supgrd weighs its samples by utilities that all nodes share, so it cannot take tastes; use search, or drop the tastes")
		}
		item := in.ItemOrder[0]
		chosen := in.Empty()
		var outcome prima.Outcome
		if in.Catalog.Truncated()[item] > 0 {
			var err error
			outcome, err = in.rankByWelfare(ctx, item)
			if err != nil {
				return nil, Guarantee{}, err
			}
			in.record(outcome)
			chosen[item] = outcome.Nodes
		}
		guarantee := in.superiorGuarantee(outcome, item)
		if spent := len(chosen[item]); spent < in.Budgets[item] {
			in.warn("only %d of the %d seeds of %q add any welfare; the rest of its budget can be saved", spent, in.Budgets[item], in.ItemName(item))
		}
		return chosen, guarantee, nil
	})
}

func (in *instance) rankByWelfare(ctx context.Context, item int) (prima.Outcome, error) {
	random := in.Stream(rng.Ranking)
	goal := in.Goal(in.ownWeight(1), in.Budgets[item])
	if len(in.Fixed) == 0 {
		// Without a rival, welfare is a multiple of spread.
		return prima.Rank(ctx, in.Source, nil, random, in.Stream(rng.Verification), goal)
	}
	scale := in.weightScale(item)
	goal.OptLowerBound *= in.Catalog.Truncated()[item] / scale
	return prima.RankByIMM(ctx, in.Source, rrset.Welfare(in.Fixed, in.Catalog, item, scale), random, goal)
}

// weightScale returns the most that a root can gain from an item. If its noise
// is unbounded no guarantee rests on that, and a typical high gain will do.
func (in *instance) weightScale(item int) float64 {
	if highest := in.highestUtility(item, 1); !math.IsInf(highest, 1) {
		return highest
	}
	return max(in.highestUtility(item, 0.9), in.Catalog.Truncated()[item])
}

func (in *instance) highestUtility(item int, quantile float64) float64 {
	listed := in.Catalog.Items()[item]
	if listed.Noise == nil {
		return listed.Utility
	}
	return listed.Utility + listed.Noise.Quantile(quantile)
}

func (in *instance) superiorGuarantee(ranking prima.Outcome, item int) Guarantee {
	superior, exists := in.Catalog.Superior()
	switch {
	case math.IsInf(in.highestUtility(item, 1), 1):
		return Guarantee{Reason: fmt.Sprintf("the noise of %q is unbounded; the bound needs a superior item with bounded noise, such as uniform or truncated normal", in.ItemName(item))}
	case !exists || superior != item:
		return Guarantee{Reason: fmt.Sprintf("%q is not superior: its least utility is not above the greatest of every other item", in.ItemName(item))}
	case !in.Catalog.Pure():
		return Guarantee{Reason: "competition is not pure: a node may adopt a bundle"}
	}
	return in.greedyGuarantee(ranking, 1, "1 − 1/e − ε")
}

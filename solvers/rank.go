package solvers

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// ownWeight returns a spread that the best k seeds surely reach, by themselves.
func (in *instance) ownWeight(k int) float64 {
	if in.Weights == nil {
		return float64(k)
	}
	heaviest := 0.0
	for v, weight := range in.Weights {
		if in.Eligible(int32(v)) {
			heaviest = max(heaviest, weight)
		}
	}
	return heaviest
}

// record notes a ranking's work and method.
func (in *instance) record(outcome prima.Outcome) {
	in.work.Samples += outcome.Drawn
	in.ranking = outcome.Method
}

// rankBySpread returns enough nodes for a total of seeds, in an order whose
// prefix for that total and for each item's budget is near-optimal.
func (in *instance) rankBySpread(ctx context.Context, total int) (prima.Outcome, error) {
	budgets := []int{min(total, in.Graph.Nodes())}
	for _, item := range in.ItemOrder {
		budgets = append(budgets, in.Budgets[item])
	}
	least := in.ownWeight(1)
	if len(in.Fixed) == 0 {
		least = in.ownWeight(slices.Min(budgets))
	}
	outcome, err := prima.Rank(ctx, in.Source, in.Fixed, in.Stream(rng.Ranking), in.Stream(rng.Verification), in.Goal(least, budgets...))
	if err != nil {
		return outcome, err
	}
	in.record(outcome)
	if len(in.Fixed) > 0 && outcome.Saturated() {
		in.warn("the fixed seeds already reach nearly everyone that new seeds could, so spread hardly tells nodes apart; " +
			"search and supgrd also count what a better item wins from a worse")
	}
	outcome.Nodes = in.Complete(outcome.Nodes, total)
	return outcome, nil
}

// rankUnproved ranks nodes by their own spread, for a solver that promises nothing.
func (in *instance) rankUnproved(ctx context.Context, seeds int) (prima.Outcome, error) {
	outcome, err := in.RankUnproved(ctx, in.Source, nil, prima.Length{Seeds: seeds})
	in.record(outcome)
	return outcome, err
}

// drawAffordable draws the RR sets that PRIMA+ would for k seeds of some spread,
// as far as a fixed amount of work allows. In a giant component that is far fewer.
func (in *instance) drawAffordable(ctx context.Context, rule rrset.Rule, k int, spread float64) (*rrset.Collection, error) {
	samples := rrset.NewCollection(in.Source, rule, in.Stream(rng.WholeSamples))
	var err error
	if in.Samples > 0 {
		err = samples.Grow(ctx, float64(in.Samples))
	} else {
		work := min(in.Effort.SampleEntries, in.Effort.StorableEntries())
		err = samples.GrowWithin(ctx, in.PrimaSamples(k, spread), max(work, 1))
	}
	in.work.Samples += samples.Len()
	return samples, err
}

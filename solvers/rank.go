package solvers

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// goal completes a goal of PRIMA+ from the settings.
func (in *instance) goal(optLowerBound float64, budgets ...int) prima.Goal {
	return prima.Goal{
		Budgets: budgets, OptLowerBound: optLowerBound,
		Epsilon: in.settings.Epsilon, Ell: in.settings.Ell, Samples: in.settings.Samples,
	}
}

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

// record enters a ranking's work in the result.
func (in *instance) record(outcome prima.Outcome) {
	in.result.Samples += outcome.Drawn
	in.unproved = in.unproved || outcome.Unproved
}

// rankBySpread returns enough nodes for a total of seeds, in an order whose
// prefix for that total and for each item's budget is near-optimal.
func (in *instance) rankBySpread(ctx context.Context, total int) (prima.Outcome, error) {
	budgets := []int{min(total, in.Graph.Nodes())}
	for _, item := range in.itemOrder {
		budgets = append(budgets, in.Budgets[item])
	}
	least := in.ownWeight(1)
	if len(in.Fixed) == 0 {
		least = in.ownWeight(slices.Min(budgets))
	}
	outcome, err := prima.Rank(ctx, in.source, in.Fixed, in.stream(rng.Ranking), in.stream(rng.Verification), in.goal(least, budgets...))
	if err != nil {
		return outcome, err
	}
	in.record(outcome)
	if len(in.Fixed) > 0 && outcome.Saturated() {
		in.warn("the fixed seeds already reach nearly everyone that new seeds could, so spread hardly tells nodes apart; " +
			"search and supgrd also count what a better item wins from a worse")
	}
	outcome.Nodes = in.complete(outcome.Nodes, total)
	return outcome, nil
}

// rankUnproved ranks nodes by the spread that they add to some seeds, for a solver that promises nothing.
func (in *instance) rankUnproved(ctx context.Context, source rrset.Source, placed []diffusion.Offer, length prima.Length) (prima.Outcome, error) {
	length.Seeds = min(max(length.Seeds, 1), in.Graph.Nodes())
	outcome, err := prima.Staged(ctx, source, placed, in.stream(rng.Ranking), length, in.goal(0))
	in.record(outcome)
	return outcome, err
}

// drawAffordable draws the RR sets that PRIMA+ would for k seeds of some spread,
// as far as a fixed amount of work allows. In a giant component that is far fewer.
func (in *instance) drawAffordable(ctx context.Context, rule rrset.Rule, k int, spread float64) (*rrset.Collection, error) {
	samples := rrset.NewCollection(in.source, rule, in.stream(rng.WholeSamples))
	var err error
	if in.settings.Samples > 0 {
		err = samples.Grow(ctx, float64(in.settings.Samples))
	} else {
		work := min(in.rrWork(), samples.Room()/2/rrset.BytesPerStoredEntry)
		err = samples.GrowWithin(ctx, in.primaSamples(k, spread), max(work, 1))
	}
	in.result.Samples += samples.Len()
	return samples, err
}

// primaSamples returns about how many RR sets PRIMA+ would draw for k seeds of
// some spread. It is never so few that a small problem shows their noise.
func (in *instance) primaSamples(k int, spread float64) float64 {
	const minSamples, leastShare = 1 << 16, 1e-9
	nodes := in.Graph.Nodes()
	share := max(spread/in.source.Roots.Mass, leastShare)
	return max(in.goal(0).Coverage(nodes, min(max(k, 1), nodes))/share, minSamples)
}

// rrWork is the most entries to visit for one set of samples: a few tenths of a
// second on a small graph, and about what weighted cascade needs on a large one.
func (in *instance) rrWork() float64 {
	const perNode, least, most = 400, 24 << 20, 1 << 30
	return prima.Effort(in.settings.Epsilon) * float64(min(max(perNode*in.Graph.Nodes(), least), most))
}

// nodesToOffer returns how long an order must be to exhaust the limits.
func (in *instance) nodesToOffer() int {
	if in.Costed() {
		return in.Graph.Nodes()
	}
	return in.totalBudget()
}

// complete extends a ranking that ran out of gains to enough eligible nodes for
// a total of seeds, by falling degree, the fixed seeds last.
func (in *instance) complete(ranked []int32, total int) []int32 {
	if len(ranked) >= total {
		return ranked
	}
	if in.byDegree == nil {
		in.byDegree = in.Graph.ByDegree()
	}
	return in.extend(ranked, in.byDegree, total)
}

// extend is complete with any order of all nodes.
func (in *instance) extend(ranked, all []int32, total int) []int32 {
	order := slices.Clone(ranked)
	listed := map[int32]bool{}
	for _, v := range ranked {
		listed[v] = true
	}
	for _, v := range all {
		if len(order) >= total {
			return order
		}
		if !listed[v] && in.FixedAt[v] == 0 && in.Eligible(v) {
			order = append(order, v)
		}
	}
	if len(order) < total {
		for _, seed := range in.Fixed {
			if !listed[seed.Node] && in.Eligible(seed.Node) {
				order = append(order, seed.Node)
			}
		}
	}
	return order
}

package diffusion

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
)

// Comparison holds the welfare of several allocations in the same worlds.
type Comparison struct {
	Simulations int
	// Welfare goes by allocation, and so does Lead, the first one's welfare less that one's.
	Welfare, Lead []Estimate
}

// closeShare is the standard error wanted of the difference between allocations that share
// most seeds, over the one wanted of a welfare. Such allocations differ by little.
const closeShare = 0.25

// Compare scores the allocations in the same worlds until the plan is fulfilled for
// the first one's welfare, and for its lead over any that shares most of its seeds.
func (s *Simulator) Compare(ctx context.Context, allocations [][]Offer, plan Plan) (Comparison, error) {
	payoffs := make([]*Payoff, len(allocations))
	hazards := make([]*Hazards, len(allocations))
	for a, seeds := range allocations {
		payoffs[a] = &Payoff{Seeds: seeds}
		var err error
		if hazards[a], err = s.FindHazards(ctx, seeds); err != nil {
			return Comparison{}, err
		}
	}
	defer progress.Start(ctx, "comparing", 0).Finish()
	evaluator := s.NewEvaluator(Metrics{})
	var c Comparison
	for count := plan.firstCount(); count > c.Simulations; {
		if err := evaluator.Extend(ctx, count, payoffs...); err != nil {
			return Comparison{}, err
		}
		c = newComparison(s.NewEstimator(count), payoffs, hazards)
		target := plan.RelativeError * c.Welfare[0].mean
		needed := c.Welfare[0].Needed(count, target)
		var work int64
		for a, payoff := range payoffs {
			work = max(work, payoff.work)
			if sharesMost(allocations[0], payoff.Seeds) {
				needed = max(needed, c.Lead[a].Needed(count, closeShare*target))
			}
		}
		count = plan.nextCount(count, float64(work), needed)
	}
	return c, nil
}

func newComparison(estimator *Estimator, payoffs []*Payoff, hazards []*Hazards) Comparison {
	ours := payoffs[0]
	c := Comparison{Simulations: len(ours.Welfare)}
	for a, theirs := range payoffs {
		lead := Estimate{exact: true}
		if !slices.Equal(ours.Seeds, theirs.Seeds) {
			lead = estimator.Welfare(ours.Welfare.Minus(theirs.Welfare), hazards[0], hazards[a])
		}
		c.Welfare = append(c.Welfare, estimator.Welfare(theirs.Welfare, hazards[a]))
		c.Lead = append(c.Lead, lead)
	}
	return c
}

// sharesMost reports whether more than half of all the seeds in two allocations are in both.
func sharesMost(ours, theirs []Offer) bool {
	count := func(seeds []Offer) (count int) {
		for _, seed := range seeds {
			count += seed.Items.Size()
		}
		return count
	}
	total := count(ours) + count(theirs)
	shared := total - count(Merge(ours, theirs))
	return 2*shared > total/2
}

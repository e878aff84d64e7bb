package diffusion

import (
	"cmp"
	"context"

	"github.com/welmax/welmax/internal/base/stats"
)

// Comparison holds the welfare of several allocations in the same worlds.
type Comparison struct {
	Simulations int
	// Welfare goes by allocation, and so does Lead, the first one's welfare less that one's.
	Welfare, Lead []stats.Sum
}

// Compare scores the allocations in the same worlds until the plan is fulfilled.
func (s *Simulator) Compare(ctx context.Context, allocations [][]Offer, plan Plan) (Comparison, error) {
	c := Comparison{Simulations: cmp.Or(plan.Simulations, DefaultSimulations)}
	payoffs, err := s.NewEvaluator(Metrics{}).Score(ctx, c.Simulations, allocations...)
	if err != nil {
		return Comparison{}, err
	}
	for _, payoff := range payoffs {
		c.Welfare = append(c.Welfare, payoff.Welfare.Moments())
		c.Lead = append(c.Lead, payoffs[0].Welfare.Minus(payoff.Welfare).Moments())
	}
	return c, nil
}

// Package race finds the best of several allocations by simulating them in the
// same worlds (common random numbers), for no longer than it takes to tell them apart.
package race

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/model/diffusion"
)

const (
	// firstRound is the number of worlds before the first decision. Each later round doubles the total.
	firstRound = 128
	// sure is the number of standard errors by which a contestant must trail to be dropped.
	sure = 4
	// Tie is the share of the leader's welfare below which a difference is not worth more simulation.
	Tie = 0.002
	// enough is the number of worlds before a tie is declared, so that rare outcomes have a chance to appear.
	enough = 512
)

// contestant is an allocation that is still in the race.
type contestant struct {
	diffusion.Payoff
	// index is its position among the given allocations.
	index int
	// total is the sum of its welfare over the worlds so far.
	total float64
}

// reaches reports whether its expected welfare is surely at least that much.
func (c *contestant) reaches(welfare float64) bool {
	sum := c.Welfare.Moments()
	return sum.Mean()-sure*sum.StdErr() >= welfare
}

// Best returns the position of the allocation with the highest welfare, or of the
// first among equals, and the number of diffusions run. Each allocation is run in
// at most that many worlds. The ceiling is an upper bound on the welfare of any
// allocation, and may be infinite; the race ends once the leader is surely within Tie of it.
func Best(ctx context.Context, simulator *diffusion.Simulator, allocations [][]diffusion.Offer, worlds int, ceiling float64) (best, simulations int, err error) {
	var contestants []*contestant
	for i, seeds := range allocations {
		if !slices.ContainsFunc(allocations[:i], func(earlier []diffusion.Offer) bool { return slices.Equal(earlier, seeds) }) {
			contestants = append(contestants, &contestant{Payoff: diffusion.Payoff{Seeds: seeds}, index: i})
		}
	}
	evaluator := simulator.NewEvaluator(diffusion.Metrics{})
	for done, settled := 0, len(contestants) < 2; !settled && done < worlds; {
		round := min(max(done, firstRound), worlds-done)
		leader := contestants[0]
		for _, r := range contestants {
			if err := evaluator.Extend(ctx, done+round, &r.Payoff); err != nil {
				return 0, 0, err
			}
			for _, welfare := range r.Welfare[done:] {
				r.total += welfare
			}
			if r.total > leader.total {
				leader = r
			}
		}
		done += round
		simulations += round * len(contestants)
		best = leader.index
		tied := done >= enough
		contestants = slices.DeleteFunc(contestants, func(r *contestant) bool {
			lead := leader.Welfare.Minus(r.Welfare).Moments()
			beaten := lead.Mean() > sure*lead.StdErr()
			tied = tied && (beaten || sure*lead.StdErr() <= Tie*leader.total/float64(done))
			return beaten
		})
		settled = tied || len(contestants) == 1 || leader.reaches((1-Tie)*ceiling)
	}
	return best, simulations, nil
}

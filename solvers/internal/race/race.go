// Package race finds the best of several allocations by simulating them in the
// same worlds (common random numbers), for no longer than it takes to tell them apart.
package race

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
)

const (
	firstRound = 128
	// sure is the number of standard errors by which a contestant must trail to be dropped.
	sure = 4
	// Tie is the share of the leader's welfare within which contestants are tied,
	// once enough worlds have given rare events a chance.
	Tie    = 0.002
	enough = 512
)

type contestant struct {
	index    int
	welfares []float64
	total    float64
}

func (c *contestant) reaches(welfare float64) bool {
	var sum stats.Sum
	for _, value := range c.welfares {
		sum.Add(value)
	}
	return sum.Mean()-sure*sum.StdErr() >= welfare
}

// Best returns the position of the allocation with the highest welfare, the
// first of equals, and the number of diffusions run. Each allocation is run in
// at most that many worlds, and in fewer once the leader is surely tied with a
// ceiling that no allocation passes.
func Best(ctx context.Context, simulator *diffusion.Simulator, allocations [][]diffusion.Offer, worlds int, ceiling float64) (best, simulations int, err error) {
	var contestants []*contestant
	for i, seeds := range allocations {
		if !slices.ContainsFunc(allocations[:i], func(earlier []diffusion.Offer) bool { return slices.Equal(earlier, seeds) }) {
			contestants = append(contestants, &contestant{index: i})
		}
	}
	for done, settled := 0, len(contestants) < 2; !settled && done < worlds; {
		round := min(max(done, firstRound), worlds-done)
		leader := contestants[0]
		for _, r := range contestants {
			r.welfares = append(r.welfares, make([]float64, round)...)
			if err := simulator.Welfares(ctx, allocations[r.index], done, r.welfares[done:]); err != nil {
				return 0, 0, err
			}
			for _, welfare := range r.welfares[done:] {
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
			lead := Difference(leader.welfares, r.welfares)
			beaten := lead.Mean() > sure*lead.StdErr()
			tied = tied && (beaten || sure*lead.StdErr() <= Tie*leader.total/float64(done))
			return beaten
		})
		settled = tied || len(contestants) == 1 || leader.reaches((1-Tie)*ceiling)
	}
	return best, simulations, nil
}

// Difference returns the moments of a − b, world by world.
func Difference(a, b []float64) stats.Sum {
	var difference stats.Sum
	for k := range a {
		difference.Add(a[k] - b[k])
	}
	return difference
}

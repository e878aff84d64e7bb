// Package race finds the best of several allocations by simulating them in the
// same worlds, for no longer than it takes to tell them apart.
package race

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
)

const (
	firstRound = 128
	// sure is the number of standard errors by which a runner must trail to be dropped.
	sure = 4
	// Runners within this share of the leader are tied, once enough worlds
	// have given rare events a chance.
	tie, enough = 0.002, 512
)

type runner struct {
	index    int
	welfares []float64
	total    float64
}

// Best returns the position of the allocation with the highest welfare, the
// first of equals, and the number of diffusions run. Each allocation is run in
// at most that many worlds.
func Best(ctx context.Context, simulator *diffusion.Simulator, allocations [][]diffusion.Offer, worlds int) (best, simulations int, err error) {
	var runners []*runner
	for i, seeds := range allocations {
		if !slices.ContainsFunc(allocations[:i], func(earlier []diffusion.Offer) bool { return slices.Equal(earlier, seeds) }) {
			runners = append(runners, &runner{index: i})
		}
	}
	for done, settled := 0, len(runners) < 2; !settled && done < worlds; {
		round := min(max(done, firstRound), worlds-done)
		leader := runners[0]
		for _, r := range runners {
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
		done, simulations, best = done+round, simulations+round*len(runners), leader.index
		tied := done >= enough
		runners = slices.DeleteFunc(runners, func(r *runner) bool {
			lead := Difference(leader.welfares, r.welfares)
			beaten := lead.Mean() > sure*lead.StdErr()
			tied = tied && (beaten || sure*lead.StdErr() <= tie*leader.total/float64(done))
			return beaten
		})
		settled = tied || len(runners) == 1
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

package solvers

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/race"
)

// best returns the position of the plan with the highest simulated welfare,
// the first of equals.
func (in *instance) best(ctx context.Context, plans ...plan) (int, error) {
	return in.race(ctx, plans, in.settings.Simulations, math.Inf(1))
}

// race is best in at most that many worlds, given a welfare that no plan passes.
func (in *instance) race(ctx context.Context, plans []plan, worlds int, ceiling float64) (int, error) {
	defer progress.Start(ctx, "comparing allocations", 0).Finish()
	var allocations [][]diffusion.Offer
	for _, p := range plans {
		allocations = append(allocations, in.seeds(p))
	}
	winner, simulations, err := race.Best(ctx, in.simulator, allocations, worlds, ceiling)
	in.result.Simulations += simulations
	return winner, err
}

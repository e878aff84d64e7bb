package solvers

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/uic"
)

// TradeoffPoint is one allocation on the way from the highest welfare to maximin.
type TradeoffPoint struct {
	// Goal is "welfare", "floor" or "maximin".
	Goal string `json:"goal"`
	// Floor is the share that every group was asked to reach, if that was the goal.
	Floor float64 `json:"floor,omitempty"`
	Standing
	Allocation uic.Allocation `json:"allocation"`
	// Certificate is about the point's own goal.
	Certificate *Certificate `json:"certificate"`
	// MissesFloors is set if the allocation falls short of that floor, or of the problem's floors on items.
	MissesFloors bool `json:"misses_floors,omitempty"`
}

// Tradeoff lists allocations from that of the highest welfare to that of maximin.
type Tradeoff []TradeoffPoint

// TradeOff shows what fairness costs in welfare, by running [Search] that many times, at least 2.
// The first maximises welfare, and the last the least group's utility. Those between maximise
// welfare under a floor on every group's share, at even steps from the first's least share to the
// last's. They are left out if the last's is no higher. The problem's own Objective and
// GroupFloors are replaced, and all its other limits are kept.
func TradeOff(ctx context.Context, problem uic.Problem, points int, settings *Settings) (Tradeoff, error) {
	if points < 2 {
		return nil, fmt.Errorf("a trade-off of %d points has no two ends; ask for 2 or more", points)
	}
	if len(problem.Groups) == 0 {
		return nil, errors.New("a trade-off between welfare and the least share needs groups; give --nodes a table with the column group")
	}
	solve := func(goal string, objective uic.Objective, floor float64) (TradeoffPoint, error) {
		// Even a floor of 0 makes the search report the least share.
		problem.Objective = objective
		problem.GroupFloors = map[string]float64{compiled.EveryGroup: floor}
		result, err := Search(ctx, problem, settings)
		if err != nil {
			return TradeoffPoint{}, err
		}
		return TradeoffPoint{goal, floor, result.Fairness.Plan, result.Allocation, result.Certificate, !result.Floors.Met}, nil
	}
	first, err := solve("welfare", uic.TotalWelfare, 0)
	if err != nil {
		return nil, err
	}
	last, err := solve("maximin", uic.Maximin, 0)
	if err != nil {
		return nil, err
	}
	tradeoff := Tradeoff{first, last}
	step := (last.LeastShare.Mean - first.LeastShare.Mean) / float64(points-1)
	for k := 1; k < points-1 && step > 0; k++ {
		point, err := solve("floor", uic.TotalWelfare, first.LeastShare.Mean+float64(k)*step)
		if err != nil {
			return nil, err
		}
		tradeoff = slices.Insert(tradeoff, k, point)
	}
	return tradeoff, nil
}

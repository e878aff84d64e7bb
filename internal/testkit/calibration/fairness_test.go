package calibration_test

import (
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
)

func TestFiguresOfAFairPlan(t *testing.T) {
	testenv.Slow(t, "it solves many problems")
	f := newFigures(t)
	for seed := range uint64(60) {
		problem := uictest.TinyFair(t, seed)
		result := uictest.Must(solvers.Search(t.Context(), problem, &solvers.Settings{Epsilon: 0.6, Seed: 1 + seed}))(t)
		if result.Fairness == nil {
			continue
		}
		truth := uictest.Enumerate(t, problem, result.Allocation)
		plan := result.Fairness.Plan
		f.add("welfare", plan.Welfare, truth.Welfare)
		f.add("least share", plan.LeastShare, truth.Shares[plan.Group])
		for _, floor := range result.Fairness.Floors {
			f.add("share under a floor", floor.Share, truth.Shares[floor.Group])
		}
	}
}

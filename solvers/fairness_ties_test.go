package solvers_test

import (
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// Each member of the small town serves it equally, and x5 alone brings outsiders too.
func TestFloorsBuyTheMostWelfareAmongEquallyFairPlans(t *testing.T) {
	problem := twoTowns(t)
	problem.Graph = uictest.Certain(t, "hub>a hub>b hub>c hub>d second>e second>f second>g second>h x1>a x2>a x3>a x4>a x5>p x5>q")
	problem.Groups = map[string]string{"x1": "small", "x2": "small", "x3": "small", "x4": "small", "x5": "small"}
	problem.GroupFloors = map[string]float64{"small": 0.2}
	for seed := range uint64(10) {
		result := uictest.Must(solvers.Search(t.Context(), problem, &solvers.Settings{Epsilon: 0.5, Seed: seed + 1}))(t)
		if welfare := uictest.Welfare(t, problem, result.Allocation); welfare != 16 {
			t.Errorf("seed %d: %v has the welfare %v, and a hub with x5 has 16", seed+1, result.Allocation, welfare)
		}
	}
}

// One seed serves the only group in full, so the other is free to serve everyone else.
func TestMaximinSpendsSpareSeedsOnWelfare(t *testing.T) {
	problem := twoTowns(t)
	problem.Groups = map[string]string{"x": "small"}
	problem.Objective = uic.Maximin
	for seed := range uint64(10) {
		result := uictest.Must(solvers.Search(t.Context(), problem, &solvers.Settings{Epsilon: 0.5, Seed: seed + 1}))(t)
		if welfare := uictest.Welfare(t, problem, result.Allocation); welfare != 10 {
			t.Errorf("seed %d: %v has the welfare %v, and x with the hub has 10", seed+1, result.Allocation, welfare)
		}
	}
}

package solvers_test

import (
	"slices"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func TestBestDegreeTakesWhicheverRuleDoesBetter(t *testing.T) {
	// The node "many" has the most arcs, and "sure" the likeliest. Behind x lies a path of 30 nodes.
	arcs := []graph.Arc{
		{From: "many", To: "x", Weight: 0.3}, {From: "many", To: "y", Weight: 0.1}, {From: "many", To: "z", Weight: 0.1},
		{From: "sure", To: "y", Weight: 0.9}, {From: "sure", To: "z", Weight: 0.9},
	}
	for tail := "x"; len(tail) <= 30; tail += "x" {
		arcs = append(arcs, graph.Arc{From: tail, To: tail + "x", Weight: 1})
	}
	problem := uic.Problem{
		Graph:   uictest.Must(graph.New(arcs, &graph.Options{Probability: graph.Column}))(t),
		Items:   uictest.Must(uic.NewItems([]uic.Item{{Name: "tea", Utility: 1}}, nil))(t),
		Budgets: uic.Each(1),
	}
	for hops, want := range map[int][]string{0: {"degree", "many"}, 1: {"weighted-degree", "sure"}} {
		problem.Hops = hops
		result := uictest.Must(solvers.BestDegree(t.Context(), problem, nil))(t)
		if got := append([]string{result.Solver}, result.Allocation["tea"]...); !slices.Equal(got, want) {
			t.Errorf("with %d hops: got %v, want %v", hops, got, want)
		}
	}
}

func TestDegreeRulesKeepEveryLimit(t *testing.T) {
	for seed := range uint64(40) {
		problem := uictest.TinyCampaign(t, seed)
		for _, solver := range []solvers.Solver{solvers.WeightedDegree, solvers.BestDegree} {
			uictest.CheckLimits(t, problem, uictest.Must(solver(t.Context(), problem, &solvers.Settings{Simulations: 100}))(t).Allocation)
		}
	}
}

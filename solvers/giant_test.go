package solvers_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// giantAndStar has a giant component around the node "hub", a node "upstream" whose
// one arc is sure to enter it, and apart from those a star of 21 nodes and a lone pair.
func giantAndStar(t *testing.T) *graph.Graph {
	const nodes, degree = 600, 16
	random := rand.New(rand.NewPCG(1, 2))
	arcs := []graph.Arc{{From: "upstream", To: "0", Weight: 1}, {From: "outside", To: "leaf", Weight: 1}}
	for v := range nodes {
		for range degree {
			arcs = append(arcs, graph.Arc{From: fmt.Sprint(v), To: fmt.Sprint(random.IntN(nodes)), Weight: 0.2})
		}
		if v%8 == 0 {
			arcs = append(arcs, graph.Arc{From: "hub", To: fmt.Sprint(v), Weight: 0.2}, graph.Arc{From: fmt.Sprint(v), To: "hub", Weight: 0.2})
		}
	}
	for leaf := range 20 {
		arcs = append(arcs, graph.Arc{From: "star", To: fmt.Sprint("star", leaf), Weight: 1})
	}
	return uictest.Must(graph.New(arcs, &graph.Options{Probability: graph.Column}))(t)
}

func TestFirstSeedCountsOnlyWhatFixedSeedsMiss(t *testing.T) {
	g := giantAndStar(t)
	for place, fixed := range map[string][]string{"inside": {"1", "2", "3"}, "upstream": {"upstream", "1"}, "outside": {"outside"}} {
		problem := uic.Problem{Graph: g, Items: rivals(t, []float64{1, 1}), Budgets: uic.Budgets{"i": 1}, Fixed: uic.Allocation{"j": fixed}}
		welfare := func(allocation uic.Allocation) uic.Estimate {
			return uictest.Must(uic.Simulate(t.Context(), problem, allocation, &uic.Settings{Simulations: 1000}))(t).Welfare
		}
		best := max(welfare(uic.Allocation{"i": {"hub"}}).Mean, welfare(uic.Allocation{"i": {"star"}}).Mean)
		for _, name := range []string{"seqgrd", "seqgrd-nm", "maxgrd", "search"} {
			allocation := solve(t, name, problem, &solvers.Settings{Epsilon: 0.3}).Allocation
			if got := welfare(allocation); got.Mean < best-3*math.Sqrt2*got.StdErr {
				t.Errorf("%s, with fixed seeds %s: %v has %v, where %v can be had", name, place, allocation["i"], got, best)
			}
		}
	}
}

func TestFixedSeedInFacebooksGiant(t *testing.T) {
	skipIfShort(t)
	g := uictest.Must(realNetwork(t, "facebook").WithProbability(graph.Constant(0.1)))(t)
	problem := uic.Problem{Graph: g, Items: rivals(t, []float64{1, 1}), Budgets: uic.Budgets{"i": 1}, Fixed: uic.Allocation{"j": {"2300"}}}
	welfare := func(allocation uic.Allocation) uic.Estimate {
		return uictest.Must(uic.Simulate(t.Context(), problem, allocation, &uic.Settings{Simulations: 1000}))(t).Welfare
	}
	// Node 686 leads a community that the giant seldom enters.
	want := welfare(uic.Allocation{"i": {"686"}})
	allocation := solve(t, "seqgrd-nm", problem, &solvers.Settings{Epsilon: 0.3}).Allocation
	if got := welfare(allocation); got.Mean < want.Mean-3*math.Hypot(got.StdErr, want.StdErr) {
		t.Errorf("%v has %v, and node 686 has %v", allocation["i"], got, want)
	}
}

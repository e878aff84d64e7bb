package prima

import (
	"math"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func sourceOf(t *testing.T, problem uic.Problem) rrset.Source {
	return rrset.NewSource(uictest.Model(t, problem), rrset.Resources{Workers: 1, Memory: 32 << 20})
}

// The rankings are arbitrary, so that many fall short of the goal and some only just.
func TestProofAcceptsGoodRankingsAndFewBadOnes(t *testing.T) {
	const cases, delta, epsilon = 120, 0.25, 0.05
	items := uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1}}, nil))(t)
	var bad, badProved, good, goodProved float64
	for seed := range uint64(cases) {
		tiny := uictest.TinyCampaign(t, seed)
		problem := uic.Problem{Graph: tiny.Graph, Items: items, Hops: tiny.Hops, Weights: tiny.Weights}
		nodes := problem.Graph.Names()
		source := sourceOf(t, problem)
		var placed []diffusion.Offer
		if seed%4 == 0 {
			placed = []diffusion.Offer{{Node: 3, Items: 1}}
			problem.Fixed = uic.Allocation{"i": nodes[3:4]}
		}
		worst := 1.0
		for budget := 1; budget <= 2; budget++ {
			problem.Budgets = uic.Budgets{"i": budget}
			worst = min(worst, uictest.Welfare(t, problem, uic.Allocation{"i": nodes[:budget]})/uictest.Optimum(t, problem))
		}
		goal := Goal{Budgets: []int{1, 2}, Epsilon: epsilon, Ell: math.Log(1/delta) / math.Log(float64(len(nodes)))}
		proofs, _, err := verify(t.Context(), source, placed, []int32{0, 1}, rng.New(seed, "test"), goal)
		proved := proofs != nil
		if err != nil {
			t.Fatal(err)
		}
		count := func(all, accepted *float64) {
			*all++
			if proved {
				*accepted++
			}
		}
		switch {
		case worst < GreedyRatio-epsilon:
			count(&bad, &badProved)
		case worst > 0.9:
			count(&good, &goodProved)
		}
	}
	if bad < cases/10 || badProved > delta*bad+3*math.Sqrt(delta*(1-delta)*bad) {
		t.Errorf("%v of %v rankings that fall short were proved", badProved, bad)
	}
	if good < cases/10 || goodProved < 0.95*good {
		t.Errorf("only %v of %v near-optimal rankings were proved", goodProved, good)
	}
}

// Beside a giant component the proof's RR sets are cut, which must not let a useless ranking pass.
func TestProofRefusesASeedOutsideTheGiant(t *testing.T) {
	g := uictest.Skewed(t, 1500, 12000, graph.Constant(0.2))
	source := sourceOf(t, uic.Problem{Graph: g})
	byDegree := source.Graph.ByDegree()
	for node, want := range map[int32]bool{byDegree[0]: true, byDegree[len(byDegree)-1]: false} {
		proofs, _, err := verify(t.Context(), source, nil, []int32{node}, 1, Goal{Budgets: []int{1}, Epsilon: 0.3, Ell: 0.2})
		proved := proofs != nil
		if err != nil || proved != want {
			t.Errorf("a node of degree %d: proved %v, want %v; error %v", source.Graph.Out().Degree(node), proved, want, err)
		}
	}
}

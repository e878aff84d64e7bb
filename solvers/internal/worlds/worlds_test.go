package worlds_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/solvers/internal/worlds"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// spreadProblem keeps a tiny campaign's diffusion, for one item of utility 1.
func spreadProblem(t *testing.T, seed uint64) uic.Problem {
	tiny := uictest.TinyCampaign(t, seed)
	items := uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1}}, nil))(t)
	return uic.Problem{Graph: tiny.Graph, Items: items, Model: tiny.Model, Hops: tiny.Hops, Weights: tiny.Weights, Targets: tiny.Targets}
}

func sourceOf(t *testing.T, problem uic.Problem) rrset.Source {
	return rrset.NewSource(uictest.Model(t, problem), rrset.Resources{Workers: 2, Memory: 1 << 32})
}

func near(t *testing.T, what string, sum stats.Sum, want float64) {
	t.Helper()
	// An event too rare to have been seen leaves no trace in the standard error.
	const unseen = 1e-3
	uictest.Near(t, what, uic.Estimate{Mean: sum.Mean(), StdErr: sum.StdErr() + unseen}, want)
}

func TestGainsAndExclusiveAudiencesMatchExactSpread(t *testing.T) {
	for seed := range uint64(40) {
		problem := spreadProblem(t, seed)
		source, nodes := sourceOf(t, problem), problem.Graph.Names()
		spread := func(seeds ...string) float64 { return uictest.Welfare(t, problem, uic.Allocation{"i": seeds}) }
		var base, gain, exclusive stats.Sum
		for repeat := range uint64(30) {
			random := rng.New(seed, "test").Sub(repeat)
			set := worlds.New(source, random, 64)
			if err := set.Add(t.Context(), 0, 1); err != nil {
				t.Fatal(err)
			}
			gains, _, err := set.Gains(t.Context(), []int32{3, 2})
			if err != nil {
				t.Fatal(err)
			}
			base.Add(set.Spread())
			gain.Add(gains[1])
			exclusive.Add(uictest.Must(worlds.Exclusive(t.Context(), source, random, 64, []int32{0, 1, 2}))(t)[2].Weight)
		}
		marginal := spread(nodes[:3]...) - spread(nodes[:2]...)
		near(t, fmt.Sprint("case ", seed, ": spread"), base, spread(nodes[:2]...))
		near(t, fmt.Sprint("case ", seed, ": gain"), gain, marginal)
		near(t, fmt.Sprint("case ", seed, ": exclusive audience"), exclusive, marginal)
	}
}

func TestLazyGreedyKeepsUpWithPlainGreedy(t *testing.T) {
	const picks = 10
	for _, p := range []float64{0.02, 0.08, 0.3} {
		source := sourceOf(t, uic.Problem{Graph: uictest.Skewed(t, 500, 3000, graph.Constant(p))})
		all := make([]int32, source.Graph.Nodes())
		for v := range all {
			all[v] = int32(v)
		}
		lazy, plain := worlds.New(source, 1, 64).NewGreedy(nil, nil), worlds.New(source, 1, 64)
		for pick := range picks {
			if _, _, err := lazy.Next(t.Context(), picks-pick); err != nil {
				t.Fatal(err)
			}
			gains, _, err := plain.Gains(t.Context(), all)
			if err == nil {
				err = plain.Add(t.Context(), int32(slices.Index(gains, slices.Max(gains))))
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		if lazy.Spread() < 0.995*plain.Spread() {
			t.Errorf("p = %v: spread %v, where measuring every node gives %v", p, lazy.Spread(), plain.Spread())
		}
	}
}

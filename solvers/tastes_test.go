package solvers_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

func TestSearchNearlyReachesTheOptimumWithTastes(t *testing.T) {
	count := cases(200)
	average, worst := 0.0, 1.0
	for seed := range uint64(count) {
		problem := uictest.WithTastes(t, uictest.WithGroups(uictest.TinyCampaign(t, seed), seed), seed)
		// With noise, a thousand worlds cannot always order two finalists that are 5% apart.
		settings := coarse(seed)
		settings.Simulations = 0
		result := solve(t, "search", problem, settings)
		welfare, optimum := uictest.Welfare(t, problem, result.Allocation), uictest.Optimum(t, problem)
		wantWithinLimits(t, seed, problem, result)
		wantRightCertificate(t, seed, result.Certificate, welfare, optimum)
		share := 1.0
		if optimum > 0 {
			share = welfare / optimum
		}
		if share < 0.95 {
			t.Errorf("problem %d: %v has the welfare %v of %v", seed, result.Allocation, welfare, optimum)
		}
		average += share / float64(count)
		worst = min(worst, share)
	}
	t.Logf("search reaches %.4f of the optimum, and %.4f at worst", average, worst)
	if average < 0.99 {
		t.Error("that is below 0.99 on average")
	}
}

func TestExplanationsWithTastesAgreeWithEnumeration(t *testing.T) {
	whole, less := uic.Allocation{"a": {"0"}, "b": {"1"}}, map[string]uic.Allocation{"a": {"b": {"1"}}, "b": {"a": {"0"}}}
	for seed := range uint64(cases(40)) {
		problem := uictest.WithTastes(t, uictest.Tiny(t, seed), seed)
		problem.Fixed = nil
		x := uictest.Must(solvers.Explain(t.Context(), problem, whole, &solvers.ExplainSettings{Scoring: uic.Settings{Simulations: 2000}}))(t)
		for _, value := range x.Seeds {
			want := uictest.Enumerate(t, problem, whole).Welfare - uictest.Enumerate(t, problem, less[value.Item]).Welfare
			uictest.Near(t, fmt.Sprint("loss in case ", seed), *value.Loss, want)
		}
	}
}

func TestOtherSolversPromiseNothingWithTastes(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Certain(t, "a>b c>d"), Items: rivals(t, []float64{2, 1}), Budgets: uic.Each(1)}
	problem = uictest.WithTastes(t, problem, 1)
	for _, name := range solvers.Names() {
		problem.Budgets = uic.Budgets{"i": 1}
		result, err := uictest.Must(solvers.Named(name))(t)(t.Context(), problem, &solvers.Settings{Epsilon: 0.5, Simulations: 50})
		if err != nil && !strings.Contains(err.Error(), "tastes") || err == nil && result.Guarantee.Ratio != 0 {
			t.Errorf("%s: %+v, %v", name, result, err)
		}
	}
}

// A finer epsilon draws more sets, and the bound must still follow as many nodes in them.
func TestAFinerEpsilonTightensTheBoundUnderTastes(t *testing.T) {
	testenv.Slow(t, "it certifies a plan on a real network twice")
	g := realNetwork(t, "facebook")
	items := make([]uic.Item, 30)
	for i := range items {
		items[i] = uic.Item{Name: fmt.Sprint("item", i), Utility: 1}
	}
	problem := uic.Problem{Graph: g, Items: uictest.Must(uic.NewItems(items, nil))(t), Budgets: uic.Each(30)}
	random := rand.New(rand.NewPCG(1, 2))
	utilities := make([][]float64, g.Nodes())
	for v := range utilities {
		for range items {
			utilities[v] = append(utilities[v], 1.5+0.5*random.NormFloat64())
		}
	}
	problem.Tastes = uictest.Must(uic.NewTastes(g.Names(), problem.Items.Names(), utilities))(t)
	upper := func(epsilon float64) float64 {
		seeds := uic.Allocation{"item0": {"0"}}
		return uictest.Must(solvers.Certify(t.Context(), problem, seeds, &solvers.Settings{Epsilon: epsilon}))(t).Upper
	}
	if coarse, fine := upper(0.3), upper(0.1); fine > coarse {
		t.Errorf("the bound rose from %v to %v", coarse, fine)
	}
}

package solvers_test

import (
	"math"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func TestSearchAndCertificateAgainstBruteForce(t *testing.T) {
	count := float64(cases(300))
	var shares, ratios, wrong float64
	for seed := range uint64(count) {
		problem := uictest.Tiny(t, seed)
		result := solve(t, "search", problem, &solvers.Settings{Seed: seed + 1})
		welfare, optimum, c := uictest.Welfare(t, problem, result.Allocation), uictest.Optimum(t, problem), result.Certificate
		share := 1.0
		if optimum > 0 {
			share = welfare / optimum
		}
		shares += share
		ratios += c.Ratio
		if share < 0.97 || share > 1+1e-9 {
			t.Errorf("case %d: %v has %.4f of the optimum for the budgets %v", seed, result.Allocation, share, problem.Budgets)
		}
		if c.Upper < optimum-1e-9 || c.Lower > welfare+1e-9 {
			t.Logf("case %d: %+v, but welfare is %v of %v", seed, c, welfare, optimum)
			wrong++
		}
	}
	// At the default δ, two wrong certificates in 300 have a probability under 0.0005.
	if shares/count < 0.99 || ratios/count < 0.9 || wrong > 1 {
		t.Errorf("search reaches %.4f of the optimum; certificates average %.3f, and %v are wrong", shares/count, ratios/count, wrong)
	}
}

// With few samples and a large δ the margins carry the bound.
func TestCertificateFailsNoMoreOftenThanDelta(t *testing.T) {
	const delta = 0.1
	count, wrong := float64(cases(400)), 0.0
	for seed := range uint64(count) {
		problem := uictest.Tiny(t, seed)
		allocation := solve(t, "random", problem, nil).Allocation
		settings := &solvers.Settings{Seed: seed + 1, Samples: 200, Simulations: 100, Epsilon: 0.9, Delta: delta}
		c := uictest.Must(solvers.Certify(t.Context(), problem, allocation, settings))(t)
		if c.Upper < uictest.Optimum(t, problem)-1e-9 || c.Lower > uictest.Welfare(t, problem, allocation)+1e-9 {
			wrong++
		}
	}
	if wrong > delta*count+3*math.Sqrt(delta*(1-delta)*count) {
		t.Errorf("%v of %v certificates are wrong", wrong, count)
	}
}

func TestSearchFindsComplementsThatAreWorthlessApart(t *testing.T) {
	problem := uic.Problem{
		Graph: uictest.Certain(t, stars(9, 5, 2)), Budgets: uic.Budgets{"i": 2, "j": 1, "k": 1},
		Items: rivals(t, []float64{-1, -1, 1}, uic.Bundle{Items: []string{"i", "j"}, Utility: 5}),
	}
	if got := uictest.Welfare(t, problem, solve(t, "search", problem, nil).Allocation); got != 10*5+6*1 {
		t.Errorf("welfare %v, want 56", got)
	}
}

func TestSearchLeavesAHarmfulBudgetUnspent(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Certain(t, "a>b b>c"), Items: rivals(t, []float64{10, 1}), Budgets: uic.Budgets{"i": 1, "j": 3}}
	if got := solve(t, "search", problem, nil).Allocation; uictest.Welfare(t, problem, got) != 30 {
		t.Errorf("%v", got)
	}
}

func TestSearchServesManyNoisyItems(t *testing.T) {
	var list []uic.Item
	for i := range 14 {
		list = append(list, uic.Item{Name: string(rune('a' + i)), Utility: 1 + float64(i)/10, Noise: uic.Uniform{HalfWidth: 1}})
	}
	problem := uic.Problem{Graph: uictest.Skewed(t, 300, 900, graph.WeightedCascade), Items: uictest.Must(uic.NewItems(list, nil))(t), Budgets: uic.Each(2)}
	simulate := func(r *solvers.Result) uic.Estimate {
		return uictest.Must(uic.Simulate(t.Context(), problem, r.Allocation, nil))(t).Welfare
	}
	result := solve(t, "search", problem, nil)
	found, plain := simulate(result), simulate(solve(t, "seqgrd-nm", problem, nil))
	if c := result.Certificate; found.Mean < plain.Mean-3*plain.StdErr || c.Lower > found.Mean+5*found.StdErr || c.Upper < found.Mean {
		t.Errorf("search has %v and %+v; seqgrd-nm has %v", found, c, plain)
	}
	// The simplest bound gives the best of all items to everyone whom the best 28 seeds of one item reach.
	one := uic.Problem{Graph: problem.Graph, Items: rivals(t, []float64{1}), Budgets: uic.Each(2 * len(list))}
	lone := uic.Problem{Graph: uictest.Certain(t, "u>v"), Items: problem.Items, Targets: []string{"u"}}
	everything := uic.Allocation{}
	for _, item := range list {
		everything[item.Name] = []string{"u"}
	}
	best := uictest.Must(uic.Simulate(t.Context(), lone, everything, &uic.Settings{Simulations: 5000}))(t).Welfare.Mean
	if simplest := best * solve(t, "search", one, &solvers.Settings{Epsilon: 0.3}).Certificate.Lower; result.Certificate.Upper > simplest {
		t.Errorf("the upper bound is %v, above the simplest one, %v", result.Certificate.Upper, simplest)
	}
}

func TestCertificateUnderAGiantComponent(t *testing.T) {
	if testing.Short() {
		t.Skip("replays large samples")
	}
	problem := uic.Problem{Graph: uictest.Skewed(t, 2000, 20000, graph.Constant(0.15)), Items: rivals(t, []float64{2, 1}), Budgets: uic.Each(2)}
	result := solve(t, "search", problem, &solvers.Settings{Simulations: 300})
	welfare := uictest.Must(uic.Simulate(t.Context(), problem, result.Allocation, &uic.Settings{Simulations: 1000}))(t).Welfare
	if c := result.Certificate; c.Lower > welfare.Mean+5*welfare.StdErr || c.Upper < welfare.Mean || c.Ratio < 0.9 {
		t.Errorf("welfare %v with %+v", welfare, c)
	}
}

func TestCertifyAnyAllocation(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Certain(t, stars(9, 4)), Items: rivals(t, []float64{2, 1})}
	// The smaller star has half the welfare of the larger.
	if c := uictest.Must(solvers.Certify(t.Context(), problem, uic.Allocation{"i": {"b", "b"}}, nil))(t); c.Ratio > 0.5 || c.Ratio < 0.48 {
		t.Errorf("%+v", c)
	}
	problem.Budgets = uic.Each(1)
	if _, err := solvers.Certify(t.Context(), problem, uic.Allocation{"i": {"a", "b"}}, nil); err == nil || !strings.Contains(err.Error(), "over its budget") {
		t.Errorf("two seeds on a budget of one: %v", err)
	}
}

func TestFloorsAndTheirCost(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Certain(t, stars(11, 8, 5, 2)), Items: rivals(t, []float64{2, 1}), Budgets: uic.Each(2)}
	// Without floors, j gets the stars of 6 and 3 nodes. Each adopter that it wins from i costs 1.
	for floor, cost := range map[float64]float64{9: 0, 10: 3, 15: 6, 20: 12} {
		problem.Floors = map[string]float64{"j": floor}
		if r := solve(t, "search", problem, nil).Floors; !r.Met || r.Cost.Mean != cost || r.Adopters["j"].Mean != 9+cost {
			t.Errorf("floor %v: %+v, want a cost of %v", floor, r, cost)
		}
	}
	problem.Floors = map[string]float64{"*": 16}
	if result := solve(t, "search", problem, nil); result.Floors.Met || !strings.Contains(strings.Join(result.Warnings, ""), "lower the floors") {
		t.Errorf("%+v with warnings %q", result.Floors, result.Warnings)
	}
	for want, floors := range map[string]map[string]float64{`no item "x"`: {"x": 1}, "0 or more": {"i": math.NaN()}} {
		problem.Floors = floors
		if _, err := solvers.Search(t.Context(), problem, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestFloorsAgainstBruteForce(t *testing.T) {
	testenv.Slow(t, "a rate of 95% needs all of its 80 searches")
	var feasible, met, shares float64
	for seed := range uint64(80) {
		problem := uictest.Tiny(t, seed)
		problem.Floors = map[string]float64{"b": 0.93 + float64(seed%3)/2}
		optimum := uictest.Optimum(t, problem)
		result := solve(t, "search", problem, &solvers.Settings{Seed: seed + 1})
		exact := uictest.Must(uic.Exact(t.Context(), problem, result.Allocation))(t)
		uictest.Near(t, "reported adopters", result.Floors.Adopters["b"], exact.Adopters["b"].Mean)
		if optimum > 0 {
			feasible++
			if result.Floors.Met {
				met++
				shares += exact.Welfare.Mean / optimum
			} else {
				t.Logf("case %d: %v adopters for a floor of %v", seed, exact.Adopters["b"].Mean, problem.Floors["b"])
			}
		}
	}
	if met < 0.95*feasible || shares/met < 0.98 {
		t.Errorf("floors met in %v of %v feasible cases, with %.4f of the optimum", met, feasible, shares/met)
	}
}

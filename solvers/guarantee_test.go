package solvers_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// withSuperiorItem keeps a tiny problem's graph and makes Theorem 5's conditions hold.
func withSuperiorItem(t *testing.T, problem uic.Problem, seed uint64) uic.Problem {
	items := []uic.Item{{Name: "a", Utility: 3}, {Name: "b", Utility: 0.5}, {Name: "c", Utility: 1.5}}
	if seed%2 == 0 {
		items[0].Noise, items[1].Noise = uic.Discrete{-1, 1}, uic.Discrete{-1, 1}
	}
	nodes := problem.Graph.Names()
	problem.Items, problem.Budgets = uictest.Must(uic.NewItems(items, nil))(t), uic.Budgets{"a": 1 + int(seed%3)}
	problem.Fixed = uic.Allocation{"b": {nodes[0]}, "c": {nodes[seed%4]}}
	return problem
}

func TestStatedGuaranteesHold(t *testing.T) {
	stated := map[string]int{}
	check := func(problem uic.Problem, seed uint64, names ...string) {
		optimum := uictest.Optimum(t, problem)
		for _, name := range names {
			// With this Ell a guarantee fails less than once in a million runs.
			result := solve(t, name, problem, &solvers.Settings{Seed: seed + 1, Ell: 10, Simulations: 200, Workers: 1})
			if result.Guarantee.Ratio > 0 {
				stated[name]++
			}
			if welfare := uictest.Welfare(t, problem, result.Allocation); welfare < result.Guarantee.Ratio*optimum-1e-9 || welfare > optimum+1e-9 {
				t.Errorf("case %d, %s: welfare %v of an optimum of %v, despite %v", seed, name, welfare, optimum, result.Guarantee)
			}
		}
	}
	general := []string{"seqgrd", "seqgrd-nm", "round-robin", "snake", "maxgrd", "maxseqgrd"}
	for seed := range uint64(cases(120)) {
		check(uictest.Tiny(t, seed), seed, general...)
		check(withSuperiorItem(t, uictest.Tiny(t, seed), seed), seed, "supgrd")
	}
	for _, name := range append(general, "supgrd") {
		if stated[name] < cases(120)/5 {
			t.Errorf("%s stated only %d guarantees", name, stated[name])
		}
	}
}

// cases cuts a number of random cases for everyday runs, and more for the race detector's short run.
func cases(full int) int {
	if testing.Short() || !testenv.Full() {
		return full / 8
	}
	return full
}

func TestGuaranteeForTable5(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Certain(t, stars(5, 5)), Items: rivals(t, []float64{7, 6.8, 5, 4.7}), Budgets: uic.Each(1)}
	got := solve(t, "seqgrd", problem, &solvers.Settings{Epsilon: 0.5}).Guarantee
	if math.Abs(got.Ratio-0.0887) > 1e-4 || math.Abs(got.Confidence-11.0/12) > 1e-12 || !strings.HasPrefix(got.String(), "at least 8.8% ") {
		t.Errorf("%+v, written %q", got, got)
	}
}

func TestAFailedConditionIsNamed(t *testing.T) {
	noisy := uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1, Noise: uic.Normal{Sigma: 1}}, {Name: "j", Utility: 0.1}}, nil))(t)
	together := func(utility float64) *uic.Items {
		return rivals(t, []float64{2, 1}, uic.Bundle{Items: []string{"i", "j"}, Utility: utility})
	}
	fixed := uic.Allocation{"j": {"a"}}
	for _, c := range []struct {
		solver   string
		items    *uic.Items
		fixed    uic.Allocation
		settings solvers.Settings
		want     string
	}{
		{"supgrd", noisy, fixed, solvers.Settings{}, "unbounded"},
		{"supgrd", rivals(t, []float64{1, 2}), fixed, solvers.Settings{}, "not superior"},
		{"supgrd", together(2.5), fixed, solvers.Settings{}, "not pure"},
		{"maxgrd", together(2.5), fixed, solvers.Settings{}, "fixed"},
		{"maxgrd", together(4), nil, solvers.Settings{}, "worth more"},
		{"seqgrd", rivals(t, []float64{1, -1}), nil, solvers.Settings{}, "u_min is 0"},
		{"seqgrd", noisy, nil, solvers.Settings{Samples: 100}, "by hand"},
		{"seqgrd", noisy, nil, solvers.Settings{Epsilon: 0.7}, "not below"},
	} {
		problem := uic.Problem{Graph: uictest.Certain(t, stars(3, 2)), Items: c.items, Budgets: uic.Each(1), Fixed: c.fixed}
		if got := solve(t, c.solver, problem, &c.settings).Guarantee; got.Ratio != 0 || !strings.Contains(got.Reason, c.want) {
			t.Errorf("%s: %v, want none because of %q", c.solver, got, c.want)
		}
	}
}

func TestEveryPrefixIsNearOptimal(t *testing.T) {
	for seed := range uint64(cases(80)) {
		g := uictest.Tiny(t, seed).Graph
		problem := uic.Problem{Graph: g, Items: rivals(t, []float64{1, 1, 1, 1}), Budgets: uic.Budgets{"i": 1, "j": 2, "k": 3}}
		if seed%2 == 0 {
			problem.Fixed = uic.Allocation{"l": {g.Names()[0]}}
		}
		// Bundle gives each item the prefix for its budget. With equal utilities, welfare is spread.
		allocation := solve(t, "bundle", problem, &solvers.Settings{Seed: seed + 1, Ell: 10, Workers: 1}).Allocation
		base := uictest.Welfare(t, problem, nil)
		for item, budget := range problem.Budgets {
			alone := problem
			alone.Budgets = uic.Budgets{item: budget}
			gain, most := uictest.Welfare(t, alone, uic.Allocation{item: allocation[item]})-base, uictest.Optimum(t, alone)-base
			if gain < (1-1/math.E-0.1)*most || !slices.Equal(allocation[item], allocation["k"][:budget]) {
				t.Errorf("case %d: the prefix %v gains %v of %v", seed, allocation[item], gain, most)
			}
		}
	}
}

func TestGiantComponentKeepsSamplesSmall(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Skewed(t, 5000, 60000, graph.Constant(0.15)), Items: rivals(t, []float64{1}), Budgets: uic.Each(5)}
	// Whole samples would take over 100 MB.
	settings := &solvers.Settings{MemoryLimit: 20e6, Workers: 1}
	spread := func(name string) uic.Estimate {
		return uictest.Must(uic.Simulate(t.Context(), problem, solve(t, name, problem, settings).Allocation, &uic.Settings{Simulations: 300}))(t).Welfare
	}
	if got, hubs := spread("seqgrd-nm"), spread("degree"); got.Mean < hubs.Mean {
		t.Errorf("spread %v, below the hubs' %v", got, hubs)
	}
}

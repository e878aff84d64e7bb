package solvers_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// forSolvers runs a subtest for each solver, on a problem that it can serve.
func forSolvers(t *testing.T, problem uic.Problem, test func(t *testing.T, name string, problem uic.Problem)) {
	for _, name := range solvers.Names() {
		served := problem
		if name == "supgrd" {
			served.Budgets = uic.Budgets{"i": problem.Budgets["i"]}
		}
		t.Run(name, func(t *testing.T) { test(t, name, served) })
	}
}

func noisyProblem(t *testing.T) uic.Problem {
	items := uictest.Must(uic.NewItems(
		[]uic.Item{{Name: "i", Utility: 1, Noise: uic.Normal{Sigma: 1}}, {Name: "j", Utility: 0.9, Noise: uic.Normal{Sigma: 1}}},
		[]uic.Bundle{{Items: []string{"i", "j"}, Utility: 1.2}}))(t)
	return uic.Problem{
		Graph: uictest.Skewed(t, 300, 1200, graph.WeightedCascade), Items: items,
		Budgets: uic.Budgets{"i": 4, "j": 2}, Fixed: uic.Allocation{"j": {"1"}},
	}
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	forSolvers(t, noisyProblem(t), func(t *testing.T, name string, problem uic.Problem) {
		var results []*solvers.Result
		for _, workers := range []int{1, 2, 8} {
			result := solve(t, name, problem, &solvers.Settings{Workers: workers, Epsilon: 0.4, Simulations: 150, Candidates: 8})
			result.Elapsed = 0
			if results = append(results, result); !reflect.DeepEqual(result, results[0]) {
				t.Errorf("%d workers: %+v\none worker: %+v", workers, result, results[0])
			}
		}
	})
}

func TestWorkersDoNotChangeTheResultWhereMemoryBinds(t *testing.T) {
	for _, probability := range []graph.Probability{graph.WeightedCascade, graph.Constant(0.05)} {
		problem := uic.Problem{Graph: uictest.Skewed(t, 8000, 40000, probability), Items: rivals(t, []float64{2, 1}), Budgets: uic.Each(5)}
		var results []*solvers.Result
		for _, workers := range []int{1, 2, 64} {
			result := solve(t, "search", problem, &solvers.Settings{Workers: workers, MemoryLimit: 12e6, Epsilon: 0.2, Simulations: 100})
			result.Elapsed = 0
			if results = append(results, result); !reflect.DeepEqual(result, results[0]) {
				t.Errorf("%d workers: %+v\none worker: %+v", workers, result, results[0])
			}
		}
		if warning := results[0].Certificate.Warning; !strings.Contains(warning, "memory limit") {
			t.Errorf("the limit did not bind: %q", warning)
		}
	}
}

func TestBudgetsAndFixedSeedsAreKept(t *testing.T) {
	tiny := uic.Problem{Graph: uictest.Certain(t, "a>b c>d"), Items: rivals(t, []float64{2, 1}), Fixed: uic.Allocation{"j": {"a"}}}
	for _, c := range []struct {
		budgets uic.Budgets
		warning string
	}{
		{uic.Budgets{"i": 2, "j": 1}, ""},
		{uic.Budgets{"i": 3, "j": 3}, ""},
		{uic.Budgets{"i": 0, "j": 0}, "every budget is 0"},
		{uic.Budgets{"i": math.MaxInt, "j": 9}, "only 4 nodes"},
	} {
		tiny.Budgets = c.budgets
		forSolvers(t, tiny, func(t *testing.T, name string, problem uic.Problem) {
			result := solve(t, name, problem, &solvers.Settings{Simulations: 200})
			for item, seeds := range result.Allocation {
				most := min(problem.Budgets[item], 4-len(problem.Fixed[item]))
				added, distinct := len(seeds)-len(problem.Fixed[item]), len(slices.Compact(slices.Sorted(slices.Values(seeds))))
				maySave := slices.Contains([]string{"search", "maxgrd", "maxseqgrd", "supgrd", "tcim"}, name)
				if added > most || added < most && !maySave || distinct != len(seeds) {
					t.Errorf("budgets %v: %v", problem.Budgets, result.Allocation)
				}
			}
			// A solver that saves some of a budget may say so.
			warnings := strings.Join(slices.DeleteFunc(result.Warnings, func(w string) bool { return strings.Contains(w, "can be saved") }), "")
			if result.Allocation["j"][0] != "a" || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("budgets %v: %v with warnings %q", problem.Budgets, result.Allocation, result.Warnings)
			}
		})
	}
}

func TestEndsWhenFixedSeedsReachEveryone(t *testing.T) {
	problem := uic.Problem{
		Graph: uictest.Certain(t, stars(2000)), Items: rivals(t, []float64{2, 1}),
		Budgets: uic.Budgets{"i": 3}, Fixed: uic.Allocation{"j": {"a"}},
	}
	result := solve(t, "seqgrd-nm", problem, &solvers.Settings{Epsilon: 0.3})
	if len(result.Allocation["i"]) != 3 || len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "already reach") {
		t.Errorf("%v with warnings %q", result.Allocation, result.Warnings)
	}
}

func TestOneNode(t *testing.T) {
	lone := uictest.Must(graph.New(nil, &graph.Options{Nodes: []string{"a"}}))(t)
	problem := uic.Problem{Graph: lone, Items: rivals(t, []float64{2, 1}), Budgets: uic.Budgets{"i": 1, "j": 1}}
	forSolvers(t, problem, func(t *testing.T, name string, problem uic.Problem) {
		if got := uictest.Welfare(t, problem, solve(t, name, problem, nil).Allocation); got != 2 {
			t.Errorf("welfare %v, want 2", got)
		}
	})
}

func TestSamplesSettingIsExact(t *testing.T) {
	if got := solve(t, "seqgrd-nm", noisyProblem(t), &solvers.Settings{Samples: 12345}).Samples; got != 12345 {
		t.Errorf("%d samples", got)
	}
}

func TestCancellation(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	forSolvers(t, noisyProblem(t), func(t *testing.T, name string, problem uic.Problem) {
		if result, err := uictest.Must(solvers.Named(name))(t)(cancelled, problem, nil); result != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("%v, %v", result, err)
		}
	})
}

func TestBadProblemsAreExplained(t *testing.T) {
	type (
		problem  = uic.Problem
		settings = solvers.Settings
	)
	for _, c := range []struct {
		solver solvers.Solver
		spoil  func(*problem, *settings)
		want   string
	}{
		{solvers.SeqGRD, func(p *problem, _ *settings) { *p = problem{} }, "no Graph"},
		{solvers.SeqGRD, func(p *problem, _ *settings) { p.Items = nil }, "no Items"},
		{solvers.SeqGRD, func(p *problem, _ *settings) { p.Budgets = nil }, "uic.Each"},
		{solvers.SeqGRD, func(p *problem, _ *settings) { p.Budgets = uic.Each(-1) }, "0 or more"},
		{solvers.SeqGRD, func(p *problem, _ *settings) { p.Budgets["x"] = 1 }, `no item "x"`},
		{solvers.SeqGRD, func(p *problem, _ *settings) { p.Fixed["j"] = []string{"nobody"} }, `no node "nobody"`},
		{solvers.SeqGRD, func(p *problem, _ *settings) { p.Floors = map[string]float64{"i": 1} }, "use search"},
		{solvers.SeqGRD, func(_ *problem, s *settings) { s.Epsilon = math.NaN() }, "epsilon is NaN"},
		{solvers.SeqGRD, func(_ *problem, s *settings) { s.Epsilon = 1e-9 }, "raise epsilon"},
		{solvers.SeqGRD, func(_ *problem, s *settings) { s.Samples = math.MaxInt }, "reverse samples"},
		{solvers.SeqGRD, func(_ *problem, s *settings) { s.Workers = -1 }, "workers is -1"},
		{solvers.SeqGRD, func(_ *problem, s *settings) { s.MemoryLimit = 1000 }, "memory limit"},
		{solvers.SupGRD, func(*problem, *settings) {}, "one item"},
		{solvers.BalanceC, func(p *problem, _ *settings) { p.Items = rivals(t, []float64{1, 1, 1}) }, "two items"},
	} {
		p, s := noisyProblem(t), settings{}
		c.spoil(&p, &s)
		if _, err := c.solver(t.Context(), p, &s); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
	if _, err := solvers.Named("seqgrd-mn"); err == nil || !strings.Contains(err.Error(), `"seqgrd-nm"`) {
		t.Errorf("a misspelt solver: %v", err)
	}
}

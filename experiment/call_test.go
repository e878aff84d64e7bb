package experiment_test

import (
	"context"
	"strings"
	"testing"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

func TestAnOwnSolverGetsResolvedArgumentsAndIsChecked(t *testing.T) {
	byName := func(_ context.Context, problem uic.Problem, s *solvers.Settings) (*solvers.Result, error) {
		if s.Epsilon != 0.1 || s.Seed != 1 || s.Simulations < 2 || problem.Budgets["*"] != 2 {
			t.Errorf("the solver got %+v and %v", s, problem.Budgets)
		}
		names := problem.Graph.Names()
		return &solvers.Result{Allocation: uic.Allocation{"i": names[:problem.Budgets["i"]], "j": names[:problem.Budgets["j"]]}}, nil
	}
	sweep := small(t)
	sweep.Settings = nil
	sweep.Budgets = []experiment.Budget{{Seeds: uic.Budgets{"*": 2, "j": 1}}}
	sweep.Solvers = []experiment.Solver{{Name: "mine", Solve: byName}, {Name: "idle", Solve: giving(nil)}}
	results := run(t, sweep)
	if row := results.Rows[0]; len(row.Allocation["i"]) != 2 || len(row.Allocation["j"]) != 1 || len(row.Warnings) > 0 || len(sweep.Budgets[0].Seeds) != 2 {
		t.Errorf("got %+v", row)
	}
	if !strings.Contains(results.String(), "idle: the solver added no seed") {
		t.Errorf("no warning in\n%s", results)
	}
	sweep.Configurations[0].Floors = map[string]float64{"j": 1}
	if text := run(t, sweep).String(); !strings.Contains(text, "mine: the solver did not check the problem's floors") {
		t.Errorf("no warning in\n%s", text)
	}

	problem := uic.Problem{Graph: sweep.Networks[0].Graph, Items: sweep.Configurations[0].Items, Budgets: sweep.Budgets[0].Seeds}
	vary := func(solve solvers.Solver) (*experiment.Robustness, error) {
		return experiment.Sensitivity(t.Context(), problem, nil, &experiment.SensitivitySettings{Solve: solve, Solving: solvers.Settings{Simulations: 10}})
	}
	must(vary(byName))
	if warnings := must(vary(giving(nil))).Warnings; !strings.Contains(strings.Join(warnings, ""), "added no seed") {
		t.Errorf("the warnings are %q", warnings)
	}
	if _, err := vary(func(context.Context, uic.Problem, *solvers.Settings) (*solvers.Result, error) { panic("oops") }); err == nil {
		t.Error("a panic gave no error")
	}
}

package experiment

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// scenarioScorer solves and scores one problem under other probabilities than its graph's.
type scenarioScorer struct {
	name     string
	solver   solvers.Solver
	settings solvers.Settings
	// warnings holds each of the solver's once.
	warnings []string
}

// newScenarioScorer takes the user's own solver if there is one, and otherwise the built-in one of that name.
func newScenarioScorer(
	ctx context.Context, name string, own solvers.Solver, settings solvers.Settings,
) (*scenarioScorer, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	s := &scenarioScorer{name: cmp.Or(name, "your solver"), solver: own, settings: settings, warnings: []string{}}
	if own != nil {
		return s, nil
	}
	s.name = strings.ToLower(cmp.Or(name, solvers.Names()[0]))
	var err error
	s.solver, err = solvers.Named(s.name)
	return s, err
}

// solve returns the solver's seeds on g, and their welfare there.
func (s *scenarioScorer) solve(
	ctx context.Context, problem uic.Problem, g *graph.Graph,
) (uic.Allocation, uic.Estimate, error) {
	problem.Graph = g
	// A solver of one's own might change its arguments, or break a limit.
	settings := s.settings
	result, err := s.solver(ctx, cloneProblem(problem), &settings)
	if err != nil {
		return nil, uic.Estimate{}, err
	}
	if result == nil {
		return nil, uic.Estimate{}, fmt.Errorf("%s returned neither a result nor an error", s.name)
	}
	if err := checkLimits(problem, result.Allocation); err != nil {
		return nil, uic.Estimate{}, err
	}
	for _, warning := range result.Warnings {
		if !slices.Contains(s.warnings, warning) {
			s.warnings = append(s.warnings, warning)
		}
	}
	welfare, err := s.score(ctx, problem, g, result.Allocation)
	return result.Allocation, welfare, err
}

// score returns the welfare of seeds on g.
func (s *scenarioScorer) score(
	ctx context.Context, problem uic.Problem, g *graph.Graph, seeds uic.Allocation,
) (uic.Estimate, error) {
	problem.Graph = g
	outcome, err := uic.Simulate(ctx, problem, seeds, &uic.Settings{
		Simulations: s.settings.Simulations, Seed: s.settings.Seed,
		Workers: s.settings.Workers, MemoryLimit: s.settings.MemoryLimit,
	})
	if err != nil {
		return uic.Estimate{}, err
	}
	return outcome.Welfare, nil
}

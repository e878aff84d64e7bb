package experiment

import (
	"cmp"
	"context"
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
	// simulations is the number of worlds that score an allocation, unless the settings give one.
	simulations int
	// warnings holds each warning of the solver and the simulations once.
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

// solve returns the solver's seeds on g.
func (s *scenarioScorer) solve(ctx context.Context, problem uic.Problem, g *graph.Graph) (uic.Allocation, error) {
	problem.Graph = g
	result, err := callSolver(ctx, s.solver, problem, &s.settings)
	if err != nil {
		return nil, err
	}
	err = checkResult(problem, &result)
	s.warn(result.Warnings...)
	return result.Allocation, err
}

// Baseline is what a planner gets without optimising: the seeds of highest out-degree, or of
// highest sum of outgoing probabilities, whichever have more welfare.
type Baseline struct {
	// Name is "degree" or "weighted-degree". It is empty if those solvers refuse the problem.
	Name    string       `json:"name"`
	Welfare uic.Estimate `json:"welfare"`
	// Lead is the welfare of the seeds in question less that of the baseline, in the same simulated worlds.
	Lead uic.Estimate `json:"lead"`
}

// betterBaseline returns the candidate of highest welfare, or the zero Baseline if there is none.
func betterBaseline(candidates []Baseline) Baseline {
	if len(candidates) == 0 {
		return Baseline{}
	}
	return slices.MaxFunc(candidates, func(a, b Baseline) int { return cmp.Compare(a.Welfare.Mean, b.Welfare.Mean) })
}

// degreeBaselines are the heuristics of which the better one is the baseline.
var degreeBaselines = []struct {
	name  string
	solve solvers.Solver
}{{"degree", solvers.Degree}, {"weighted-degree", solvers.WeightedDegree}}

// baselines returns the seeds of each of degreeBaselines on g. If they cannot
// serve the problem, it returns none and adds a warning.
func (s *scenarioScorer) baselines(ctx context.Context, problem uic.Problem, g *graph.Graph) ([]uic.Alternative, error) {
	problem.Graph = g
	// A heuristic cannot keep floors or pursue maximin.
	problem.Floors, problem.GroupFloors, problem.Objective = nil, nil, uic.TotalWelfare
	var alternatives []uic.Alternative
	for _, baseline := range degreeBaselines {
		result, err := baseline.solve(ctx, problem, &s.settings)
		if err != nil {
			s.warn("there is no baseline to compare with: " + err.Error())
			return nil, ctx.Err()
		}
		alternatives = append(alternatives, uic.Alternative{Name: baseline.name, Allocation: result.Allocation})
	}
	return alternatives, nil
}

// score returns the welfare of seeds on g.
func (s *scenarioScorer) score(
	ctx context.Context, problem uic.Problem, g *graph.Graph, seeds uic.Allocation,
) (uic.Estimate, error) {
	problem.Graph = g
	outcome, err := uic.Simulate(ctx, problem, seeds, s.simulation())
	if err != nil {
		return uic.Estimate{}, err
	}
	s.warn(outcome.Warnings...)
	return outcome.Welfare, nil
}

// compare scores seeds and their alternatives on g, in the same worlds.
func (s *scenarioScorer) compare(
	ctx context.Context, problem uic.Problem, g *graph.Graph, seeds uic.Allocation, alternatives []uic.Alternative,
) (*uic.Comparisons, error) {
	problem.Graph = g
	comparisons, err := uic.Compare(ctx, problem, seeds, alternatives, s.simulation())
	if err == nil {
		s.warn(comparisons.Warnings...)
	}
	return comparisons, err
}

func (s *scenarioScorer) simulation() *uic.Settings {
	return &uic.Settings{
		Simulations: cmp.Or(s.settings.Simulations, s.simulations), Seed: s.settings.Seed,
		Workers: s.settings.Workers, MemoryLimit: s.settings.MemoryLimit,
	}
}

func (s *scenarioScorer) warn(warnings ...string) {
	for _, warning := range warnings {
		if !slices.Contains(s.warnings, warning) {
			s.warnings = append(s.warnings, warning)
		}
	}
}

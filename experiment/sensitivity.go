package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// Scenario is the problem's network under some probabilities.
type Scenario struct {
	Name  string
	Graph *graph.Graph
}

// SensitivitySettings controls [Sensitivity]. Nil means the zero value.
type SensitivitySettings struct {
	// Scenarios are tried after the problem's own graph. Nil means half and double
	// its probabilities, their mean on every arc, and 1/in-degree.
	Scenarios []Scenario
	// Solver is one of solvers.Names. Empty means "search". With Solve it is only a label.
	Solver string
	// Solve is a solver of your own. Nil means the one that Solver names.
	Solve solvers.Solver
	// Solving controls the solver. Its Simulations, Seed, Workers and MemoryLimit control the scoring too.
	Solving solvers.Settings
}

// Robustness says how one allocation fares under several sets of probabilities.
type Robustness struct {
	// Rows starts with the problem's own probabilities.
	Rows     []RobustnessRow `json:"rows"`
	Solver   string          `json:"solver"`
	Warnings []string        `json:"warnings"`
}

// RobustnessRow is one scenario. All its allocations meet the same simulated worlds. Its
// standard errors are those of the simulation, and take the scenario's probabilities as exact.
type RobustnessRow struct {
	Scenario        string  `json:"scenario"`
	MeanProbability float64 `json:"mean_probability"`
	// Welfare is that of the given allocation.
	Welfare uic.Estimate `json:"welfare"`
	// Best is the welfare of BestAllocation: the solver's for this scenario, or
	// the given one where that does better.
	Best           uic.Estimate   `json:"best"`
	BestAllocation uic.Allocation `json:"best_allocation"`
	// Share is Welfare over Best, or 1 if there is no welfare to be had.
	Share float64 `json:"share"`
	// Baseline is chosen under the problem's own probabilities, as the given allocation
	// was, and scored under those of the scenario.
	Baseline Baseline `json:"baseline,omitzero"`
}

// Sensitivity scores an allocation under other probabilities than those it was
// chosen for, beside a degree baseline and the best allocation found for each. Where the shares stay
// high, the choice of seeds does not depend on the probabilities, though the welfare
// may. If the problem limits neither seeds nor spending, each item may use what the
// allocation uses for it, as in [solvers.Certify].
func Sensitivity(
	ctx context.Context, problem uic.Problem, allocation uic.Allocation, settings *SensitivitySettings,
) (*Robustness, error) {
	if settings == nil {
		settings = &SensitivitySettings{}
	}
	scorer, err := newScenarioScorer(ctx, settings.Solver, settings.Solve, settings.Solving)
	if err != nil {
		return nil, err
	}
	scenarios := settings.Scenarios
	if scenarios == nil {
		if scenarios, err = defaultScenarios(ctx, problem.Graph); err != nil {
			return nil, err
		}
	}
	scenarios = slices.Concat([]Scenario{{"as given", problem.Graph}}, scenarios)
	problem.Budgets, problem.SpendByItem, err = compiled.ImpliedLimits(problem, allocation)
	if err != nil {
		return nil, err
	}
	if err := scorer.checkGiven(problem, allocation); err != nil {
		return nil, err
	}
	task := progress.Start(ctx, "trying other probabilities", int64(len(scenarios)))
	defer task.Finish()
	ctx = progress.With(ctx, nil)

	baselines, err := scorer.baselines(ctx, problem, problem.Graph)
	if err != nil {
		return nil, err
	}
	robustness := &Robustness{Solver: scorer.name}
	for i, scenario := range scenarios {
		earlier := len(scorer.warnings)
		row, err := scorer.robustnessRow(ctx, problem, scenario, allocation, baselines)
		// A warning that the problem's own probabilities did not bring holds only for its scenario.
		for w := earlier; i > 0 && w < len(scorer.warnings); w++ {
			scorer.warnings[w] = fmt.Sprintf("under %q: %s", scenario.Name, scorer.warnings[w])
		}
		switch {
		case err == nil:
			robustness.Rows = append(robustness.Rows, row)
		case i == 0 || ctx.Err() != nil:
			return nil, err
		case settings.Scenarios != nil:
			return nil, fmt.Errorf("under %q: %w", scenario.Name, err)
		default:
			// Nobody asked for this one in particular, and linear threshold cannot take some.
			scorer.warn(fmt.Sprintf("%q was left out: %v", scenario.Name, err))
		}
		task.Add(1)
	}
	robustness.Warnings = scorer.warnings
	return robustness, nil
}

// checkGiven warns where a high share does not mean that the given seeds will do.
func (s *scenarioScorer) checkGiven(problem uic.Problem, given uic.Allocation) error {
	numbered, limits, err := compileWithLimits(problem)
	if err != nil {
		return err
	}
	seeds, err := numbered.NewSeeds(given)
	if err != nil {
		return err
	}
	if err := limits.Check(seeds); err != nil {
		s.warn("these seeds break a limit that the best seeds and the baseline keep, so their share and lead may be too high: " + err.Error())
	}
	if limits.Maximin || len(limits.GroupFloors)+len(limits.Floors.Items) > 0 {
		s.warn("the rows compare total welfare alone, so seeds that miss a floor or leave a group out can still have a share of 100%; " +
			"evaluate these seeds under each probability to see how the floors and groups fare")
	}
	return nil
}

// defaultScenarios are those under which an explanation tries its baseline too.
func defaultScenarios(ctx context.Context, g *graph.Graph) ([]Scenario, error) {
	if g.Nodes() == 0 {
		return nil, errors.New("the problem has no Graph; set one from datasets.Graph or graph.New")
	}
	var scenarios []Scenario
	for _, scenario := range (*csr.Graph)(g).Scenarios() {
		other, err := scenario.Build(ctx)
		if err != nil {
			return nil, err
		}
		scenarios = append(scenarios, Scenario{scenario.Name, (*graph.Graph)(other)})
	}
	return scenarios, nil
}

func (s *scenarioScorer) robustnessRow(
	ctx context.Context, problem uic.Problem, scenario Scenario, given uic.Allocation, baselines []uic.Alternative,
) (RobustnessRow, error) {
	solved, err := s.solve(ctx, problem, scenario.Graph)
	if err != nil {
		return RobustnessRow{}, err
	}
	alternatives := slices.Concat([]uic.Alternative{{Name: "best", Allocation: solved}}, baselines)
	scores, err := s.compare(ctx, problem, scenario.Graph, given, alternatives)
	if err != nil {
		return RobustnessRow{}, err
	}
	var candidates []Baseline
	for _, score := range scores.Against[1:] {
		candidates = append(candidates, Baseline{Name: score.Name, Welfare: score.Welfare, Lead: score.Difference})
	}
	row := RobustnessRow{
		Scenario: scenario.Name, MeanProbability: scenario.Graph.MeanProbability(), Welfare: scores.Welfare,
		Best: scores.Welfare, BestAllocation: given, Share: 1, Baseline: betterBaseline(candidates),
	}
	if best := scores.Against[0].Welfare; best.Mean > row.Welfare.Mean {
		row.Best = best
		row.BestAllocation = solved
		row.Share = row.Welfare.Mean / best.Mean
	}
	return row, nil
}

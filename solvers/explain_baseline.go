package solvers

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// Baseline is another allocation within the same limits, floors aside.
type Baseline struct {
	// Solver is "degree" or "weighted-degree", whichever did better.
	Solver     string         `json:"solver"`
	Allocation uic.Allocation `json:"allocation"`
	Spent      float64        `json:"spent"`
	Welfare    uic.Estimate   `json:"welfare"`
	// Added is the part of that welfare which its new seeds add to the fixed ones.
	Added uic.Estimate `json:"added"`
	// Gain is how much more welfare the explained allocation has.
	Gain uic.Estimate `json:"gain"`
	// Scenarios repeat the comparison of the same two allocations under other probabilities.
	Scenarios []BaselineScenario `json:"scenarios,omitempty"`
}

// BaselineScenario is the comparison with a [Baseline] if the arcs had other probabilities.
type BaselineScenario struct {
	// Name is "half" or "double" for the given probabilities so scaled, "constant" for
	// their mean on every arc, or "1/in-degree".
	Name string `json:"name"`
	// Added and Gain are as in the Baseline.
	Added uic.Estimate `json:"added"`
	Gain  uic.Estimate `json:"gain"`
}

// chooseBaseline returns nil, with a warning, if the degree rules cannot serve the problem.
func (x *explainer) chooseBaseline(ctx context.Context, problem uic.Problem, allocation uic.Allocation) (*Result, error) {
	problem.Floors = nil
	problem.GroupFloors = nil
	problem.Objective = uic.TotalWelfare
	var err error
	problem.Budgets, problem.SpendByItem, err = compiled.ImpliedLimits(problem, allocation)
	if err != nil {
		return nil, err
	}
	// Rules that so many worlds cannot tell apart are equally good as a baseline.
	const mostWorlds = 512
	scoring := x.settings.Scoring
	baseline, err := BestDegree(ctx, problem, &Settings{
		Simulations: min(x.Simulations, mostWorlds), Seed: scoring.Seed, Workers: scoring.Workers, MemoryLimit: scoring.MemoryLimit,
	})
	if err != nil {
		x.Warnings = append(x.Warnings, "there is no comparison with seeding by degree: "+err.Error())
	}
	return baseline, ctx.Err()
}

// compareWithBaseline scores the baseline in the worlds of the curve.
func (x *explainer) compareWithBaseline(ctx context.Context, baseline *Result, curve *curveWorlds) error {
	offers, err := x.problem.Resolve(baseline.Allocation)
	if err != nil {
		return err
	}
	x.Degree = &Baseline{Solver: baseline.Solver, Allocation: baseline.Allocation, Spent: baseline.Spent, Welfare: x.Outcome.Welfare, Added: x.Added}
	if slices.Equal(offers, x.whole) {
		return nil
	}
	hazards, err := curve.simulator.FindHazards(ctx, offers)
	if err != nil {
		return err
	}
	payoffs, err := curve.simulator.NewEvaluator(diffusion.Metrics{}).Score(ctx, x.Simulations, offers)
	if err != nil {
		return err
	}
	welfare := payoffs[0].Welfare
	x.Degree.Welfare = curve.estimate(welfare, hazards)
	x.Degree.Added = curve.estimate(welfare.Minus(curve.fixed), hazards)
	x.Degree.Gain = curve.estimate(curve.anchor.Series.Minus(welfare), hazards)
	return nil
}

const (
	// scenarioAdoptions is the work for each allocation in a scenario at an effort of 1, beyond the fewest worlds.
	scenarioAdoptions = 5e5
	// scenarioArcs is the largest graph that is copied with other probabilities at an effort of 1, which takes some seconds.
	scenarioArcs = 1e7
	// scenarioBytesPerArc is the most that such a copy needs while it is built.
	scenarioBytesPerArc = 48
)

// tryOtherProbabilities repeats the comparison with the baseline under each scenario that the diffusion model allows.
func (x *explainer) tryOtherProbabilities(ctx context.Context, problem uic.Problem) error {
	offers, err := x.problem.Resolve(x.Degree.Allocation)
	if err != nil || slices.Equal(offers, x.whole) {
		return err
	}
	const skipped = "the lead over seeding by degree was not tried under other probabilities"
	arcs := float64(problem.Graph.Info().Arcs)
	if arcs > x.settings.Effort*scenarioArcs {
		x.Warnings = append(x.Warnings, fmt.Sprintf("%s, as the network is large; raise the effort (--effort) to %v for that", skipped, math.Ceil(arcs/scenarioArcs)))
		return nil
	}
	// One worker's share keeps the result the same for any number of them.
	if err := x.limit.Check("a copy of the network", x.limit.Overhead()+x.problem.Bytes(1)+scenarioBytesPerArc*arcs, "use a smaller network"); err != nil {
		x.Warnings = append(x.Warnings, skipped+": "+err.Error())
		return nil
	}
	scenarios := (*csr.Graph)(problem.Graph).Scenarios()
	task := progress.Start(ctx, "trying other probabilities", int64(len(scenarios)))
	defer task.Finish()
	for _, scenario := range scenarios {
		other, err := scenario.Build(ctx)
		if err != nil {
			return err
		}
		problem.Graph = (*graph.Graph)(other)
		// Linear threshold refuses probabilities into a node that add up to more than 1.
		if numbered, refused := compiled.New(problem); refused == nil {
			if err := x.addScenario(progress.With(ctx, nil), scenario.Name, numbered.Model, offers); err != nil {
				return err
			}
		}
		task.Add(1)
	}
	return nil
}

func (x *explainer) addScenario(ctx context.Context, name string, model diffusion.Model, baseline []diffusion.Offer) error {
	simulator, err := x.newSimulator(ctx, model, rng.Scenarios, diffusion.MinSimulations)
	if err != nil {
		return err
	}
	evaluator := simulator.NewEvaluator(diffusion.Metrics{})
	payoffs, err := evaluator.Score(ctx, diffusion.MinSimulations, x.whole, baseline, x.problem.Fixed)
	if err != nil {
		return err
	}
	ours, theirs, fixed := payoffs[0], payoffs[1], payoffs[2]
	affordable := x.settings.Effort * scenarioAdoptions / max(ours.MeanWork(), theirs.MeanWork(), 1)
	worlds := max(int(min(affordable, float64(x.Simulations))), diffusion.MinSimulations)
	if err := evaluator.Extend(ctx, worlds, payoffs...); err != nil {
		return err
	}
	hazards := make([]*diffusion.Hazards, 2)
	for a := range hazards {
		if hazards[a], err = simulator.FindHazards(ctx, payoffs[a].Seeds); err != nil {
			return err
		}
	}
	estimator := simulator.NewEstimator(worlds)
	x.Degree.Scenarios = append(x.Degree.Scenarios, BaselineScenario{
		Name:  name,
		Added: estimateOf(estimator.Welfare(theirs.Welfare.Minus(fixed.Welfare), hazards[1])),
		Gain:  estimateOf(estimator.Welfare(ours.Welfare.Minus(theirs.Welfare), hazards...)),
	})
	return nil
}

package uic

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/render/tabular"
)

// Settings controls a simulation. Nil means the zero value.
type Settings struct {
	// Simulations is the number of diffusions, at least 2. Zero means 5,000. With
	// RelativeError it is their maximum, and zero means the one described there.
	Simulations int
	// Seed names the random worlds. Zero means 1.
	Seed uint64
	// Workers is the number of goroutines. Zero means one per core. It never
	// changes the result. Fewer run if the memory limit has no room for them all.
	Workers int
	// MemoryLimit is in bytes. Zero means $WELMAX_MEMORY, or else the
	// machine's memory.
	MemoryLimit int64
	// RelativeError, such as 0.001, stops the simulation once the standard error of
	// the welfare is at most that share of it. Zero means a fixed number of diffusions.
	//
	// It runs at least 1,000 diffusions, or as few as 32 if they make a million
	// adoptions. It gives up, with a warning, after a million diffusions, or after
	// 5,000 if they have made 100 million adoptions and would need over 400 million.
	RelativeError float64
	// ByNode also estimates each node's probability of adopting each item.
	ByNode bool
}

func (s *Settings) check() error {
	switch {
	case s.Simulations < 0 || s.Simulations == 1:
		return fmt.Errorf("simulations is %d; a standard error needs at least 2", s.Simulations)
	case s.Workers < 0:
		return fmt.Errorf("workers is %d; give a positive number, or 0 for every core", s.Workers)
	case !(s.RelativeError >= 0 && s.RelativeError < 1):
		return fmt.Errorf("the relative error is %v; give a share below 1, such as 0.001, or 0 for none", s.RelativeError)
	}
	return nil
}

// simulation is a compiled problem with all that its settings resolve to.
type simulation struct {
	problem   *compiled.Problem
	settings  Settings
	limit     memory.Limit
	plan      diffusion.Plan
	simulator *diffusion.Simulator
}

func newSimulation(ctx context.Context, problem Problem, settings *Settings) (*simulation, error) {
	run := &simulation{settings: *cmp.Or(settings, &Settings{})}
	if err := run.settings.check(); err != nil {
		return nil, err
	}
	var err error
	if run.problem, err = compiled.New(problem); err != nil {
		return nil, err
	}
	if run.limit, err = memory.Resolve(run.settings.MemoryLimit); err != nil {
		return nil, err
	}
	if err := run.problem.CheckMemory(run.limit); err != nil {
		return nil, err
	}
	asked := parallel.Workers(run.settings.Workers)
	run.settings.Workers = run.problem.WorkersWithin(run.problem.Room(run.limit), asked, diffusion.DiffusionScratch)
	run.plan = diffusion.Plan{Simulations: run.settings.Simulations, RelativeError: run.settings.RelativeError}
	run.simulator = newSimulator(run.problem.Model, run.settings.Seed, run.settings.Workers)
	return run, run.simulator.Stratify(ctx, run.plan)
}

// Simulate estimates the outcome of an allocation on top of the problem's
// fixed seeds. Calls with the same Seed meet the same worlds, whatever the
// allocation, and no solver has seen those worlds.
//
// Under noise, the worlds are stratified by how they rank the items and bundles,
// which removes nearly all of the noise's variance. Each standard error allows for
// outcomes too rare to have occurred in the sample; see [Estimate].
func Simulate(ctx context.Context, problem Problem, allocation Allocation, settings *Settings) (*Outcome, error) {
	run, err := newSimulation(ctx, problem, settings)
	if err != nil {
		return nil, err
	}
	defer run.limit.Hold()()
	seeds, err := run.problem.Resolve(problem.Fixed, allocation)
	if err != nil {
		return nil, err
	}
	settings = &run.settings
	if settings.ByNode {
		run.plan.ByNode, err = run.problem.NewNodeCounts(run.limit)
		if err != nil {
			return nil, err
		}
	}
	summary, err := run.simulator.Estimate(ctx, seeds, run.plan)
	if err != nil {
		return nil, err
	}
	outcome := newOutcome(problem.Items.Names(), summary)
	outcome.Groups = newGroupOutcomes(run.problem, seeds, func(m int) Estimate { return estimateOf(summary.Metrics[m]) })
	if settings.ByNode {
		outcome.ByNode, err = newNodeAdoption(problem, run.plan.ByNode, summary)
	}
	outcome.Warnings = append(run.problem.WaveWarnings(allocation), run.warnings(summary.Welfare, summary.Simulations)...)
	return outcome, err
}

// warnings says where an estimate of welfare is less than was asked for, or than it seems.
func (run *simulation) warnings(welfare diffusion.Estimate, simulations int) []string {
	warnings := run.precisionWarnings(welfare, simulations)
	if tastes := run.problem.Tastes; tastes != nil {
		return slices.Concat(tastes.Warnings, warnings)
	}
	return warnings
}

func (run *simulation) precisionWarnings(welfare diffusion.Estimate, simulations int) []string {
	wanted := run.settings.RelativeError
	switch {
	case welfare.Mean() == 0 && !welfare.Exact():
		return []string{fmt.Sprintf("none of the %s simulations gave any welfare, so an outcome rarer than that would have been missed, "+
			"and the standard error may not cover it; if such an outcome matters, ask for more simulations", tabular.Format(simulations))}
	case wanted > 0 && welfare.RelativeError() > wanted:
		return []string{fmt.Sprintf("scoring stopped at its maximum of %s simulations with a standard error of %.3g%% of the welfare; "+
			"for %g%%, ask for about %s simulations", tabular.Format(simulations), 100*welfare.RelativeError(),
			100*wanted, tabular.Format(roundUp(welfare.Needed(simulations, wanted*welfare.Mean()))))}
	}
	return nil
}

// roundUp keeps two significant digits of a number of at least 1.
func roundUp(x float64) float64 {
	unit := math.Pow10(max(0, int(math.Log10(x))-1))
	return math.Ceil(x/unit) * unit
}

func estimateOf(e diffusion.Estimate) Estimate { return Estimate{e.Mean(), e.StdErr()} }

func newOutcome(items []string, summary diffusion.Summary) *Outcome {
	outcome := &Outcome{
		Items:       items,
		Welfare:     estimateOf(summary.Welfare),
		Adopters:    byItem(items, summary.Adopters),
		Simulations: summary.Simulations,
	}
	for step, adopters := range summary.Steps {
		outcome.Steps = append(outcome.Steps, Step{Time: step + 1, Adopters: byItem(items, adopters)})
	}
	return outcome
}

func byItem(items []string, estimates []diffusion.Estimate) map[string]Estimate {
	named := map[string]Estimate{}
	for i, name := range items {
		named[name] = estimateOf(estimates[i])
	}
	return named
}

func newSimulator(model diffusion.Model, seed uint64, workers int) *diffusion.Simulator {
	seed = cmp.Or(seed, 1)
	provenance.Seed(seed)
	return diffusion.NewSimulator(model, rng.New(seed, rng.Evaluation), workers)
}

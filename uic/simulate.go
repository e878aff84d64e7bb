package uic

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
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
	// changes the result.
	Workers int
	// MemoryLimit is in bytes. Zero means $WELMAX_MEMORY, or else the
	// machine's memory.
	MemoryLimit int64
	// RelativeError, such as 0.001, stops the simulation once the standard error of
	// the welfare is at most that share of it. Zero means a fixed number of diffusions.
	//
	// So as not to stop on luck it runs at least 1,000 diffusions, or as few as 32
	// if they make a million adoptions. It gives up, with a warning, after a million
	// diffusions, or after 5,000 if they have made 100 million adoptions.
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

func newSimulation(problem Problem, settings *Settings) (*simulation, error) {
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
	workers := parallel.Workers(run.settings.Workers)
	run.plan = diffusion.Plan{Simulations: run.settings.Simulations, RelativeError: run.settings.RelativeError}
	run.simulator = newSimulator(run.problem.Model, run.settings.Seed, workers)
	return run, run.problem.CheckMemory(run.limit, workers)
}

// Simulate estimates the outcome of an allocation on top of the problem's
// fixed seeds. Calls with the same Seed meet the same worlds, whatever the
// allocation, and no solver has seen those worlds.
func Simulate(ctx context.Context, problem Problem, allocation Allocation, settings *Settings) (*Outcome, error) {
	run, err := newSimulation(problem, settings)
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
		run.plan.ByNode, err = run.problem.NewNodeCounts(run.limit, parallel.Workers(settings.Workers))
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
		outcome.ByNode, err = newNodeAdoption(problem, run.plan.ByNode, summary.Simulations)
	}
	if reached := summary.RelativeError(); settings.RelativeError > 0 && reached > settings.RelativeError {
		outcome.Warnings = append(outcome.Warnings, fmt.Sprintf(
			"scoring stopped at its maximum of %s simulations with a standard error of %.3g%% of the welfare; "+
				"for %g%%, ask for about %s simulations", tabular.Format(summary.Simulations), 100*reached,
			100*settings.RelativeError, tabular.Format(roundUp(summary.Needed(settings.RelativeError)))))
	}
	return outcome, err
}

// roundUp keeps two significant digits of a number of at least 1.
func roundUp(x float64) float64 {
	unit := math.Pow10(max(0, int(math.Log10(x))-1))
	return math.Ceil(x/unit) * unit
}

func estimateOf(sum stats.Sum) Estimate { return Estimate{sum.Mean(), sum.StdErr()} }

func newOutcome(items []string, summary diffusion.Summary) *Outcome {
	outcome := &Outcome{
		Items:       items,
		Welfare:     Estimate{summary.Welfare.Mean(), summary.Welfare.StdErr()},
		Adopters:    map[string]Estimate{},
		Simulations: summary.Simulations,
		Steps:       steps(summary.Timeline, items, summary.Simulations),
	}
	for i, name := range items {
		outcome.Adopters[name] = Estimate{summary.Adopters[i].Mean(), summary.Adopters[i].StdErr()}
	}
	return outcome
}

func newSimulator(model diffusion.Model, seed uint64, workers int) *diffusion.Simulator {
	seed = cmp.Or(seed, 1)
	provenance.Seed(seed)
	return diffusion.NewSimulator(model, rng.New(seed, rng.Evaluation), workers)
}

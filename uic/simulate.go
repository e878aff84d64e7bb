package uic

import (
	"cmp"
	"context"
	"fmt"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
)

// Settings controls a simulation. Nil means the zero value.
type Settings struct {
	// Simulations is the number of diffusions, at least 2. Zero means 5,000.
	Simulations int
	// Seed names the random worlds. Zero means 1.
	Seed uint64
	// Workers is the number of goroutines. Zero means one per core. It never
	// changes the result.
	Workers int
	// MemoryLimit is in bytes. Zero means $WELMAX_MEMORY, or else the
	// machine's memory.
	MemoryLimit int64
}

// Simulate estimates the outcome of an allocation on top of the problem's
// fixed seeds. Calls with the same Seed meet the same worlds, whatever the
// allocation, and no solver has seen those worlds.
func Simulate(ctx context.Context, problem Problem, allocation Allocation, settings *Settings) (*Outcome, error) {
	if settings == nil {
		settings = &Settings{}
	}
	count := cmp.Or(settings.Simulations, diffusion.DefaultSimulations)
	if count < 2 {
		return nil, fmt.Errorf("simulations is %d; a standard error needs at least 2", count)
	}
	if settings.Workers < 0 {
		return nil, fmt.Errorf("workers is %d; give a positive number, or 0 for every core", settings.Workers)
	}
	model, seeds, err := problem.resolve(allocation)
	if err != nil {
		return nil, err
	}
	limit, err := memory.Resolve(settings.MemoryLimit)
	if err != nil {
		return nil, err
	}
	workers := parallel.Workers(settings.Workers)
	if err := model.CheckMemory(limit, workers); err != nil {
		return nil, err
	}
	summary, err := newSimulator(model, settings.Seed, workers).Summarise(ctx, seeds, count)
	if err != nil {
		return nil, err
	}
	outcome := &Outcome{
		Items:       problem.Items.Names(),
		Welfare:     Estimate{summary.Welfare.Mean(), summary.Welfare.StdErr()},
		Adopters:    map[string]Estimate{},
		Simulations: count,
	}
	for i, name := range outcome.Items {
		outcome.Adopters[name] = Estimate{summary.Adopters[i].Mean(), summary.Adopters[i].StdErr()}
	}
	outcome.Steps = steps(summary.Timeline, outcome.Items, count)
	return outcome, nil
}

func newSimulator(model diffusion.Model, seed uint64, workers int) *diffusion.Simulator {
	seed = cmp.Or(seed, 1)
	provenance.Seed(seed)
	return diffusion.NewSimulator(model, rng.New(seed, rng.Evaluation), workers)
}

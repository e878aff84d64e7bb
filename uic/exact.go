package uic

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
)

const maxExactWorlds = 1 << 22

// Exact computes the outcome of an allocation by visiting every possible
// world. It serves tiny problems: noise must be absent or [Discrete], and the
// arcs that the seeds can reach, other than those of probability 0 or 1, may
// make up at most 2²² worlds together with it.
func Exact(ctx context.Context, problem Problem, allocation Allocation) (*Outcome, error) {
	model, err := compiled.New(problem)
	if err != nil {
		return nil, err
	}
	seeds, err := model.Resolve(problem.Fixed, allocation)
	if err != nil {
		return nil, err
	}
	noiseWorlds := model.Catalog.CountWorlds()
	if math.IsInf(noiseWorlds, 1) {
		return nil, errors.New("exact welfare cannot enumerate continuous noise; use uic.Discrete noise, or uic.Simulate")
	}
	arcs := model.Live.Enumerate(seeds, model.Hops)
	if arcs.Count()*noiseWorlds > maxExactWorlds {
		return nil, fmt.Errorf("%d uncertain arcs and %.0f outcomes of the noise make over %d worlds, "+
			"too many for exact welfare; use uic.Simulate", arcs.Choices(), noiseWorlds, maxExactWorlds)
	}
	outcome := &Outcome{Items: problem.Items.Names(), Adopters: map[string]Estimate{}}
	process := model.NewProcess()
	recorder := diffusion.NewRecorder(len(outcome.Items))
	metrics := model.Groups.Metrics()
	meter := model.NewMeter(metrics)
	means := make([]float64, len(metrics.List))
	if len(means) > 0 {
		process.OnEnd = meter.Add
	}
	for world := range model.Catalog.Worlds(maxExactWorlds) {
		for probability := range arcs.Worlds() {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			weight := probability / noiseWorlds
			outcome.Welfare.Mean += weight * recorder.Run(process, seeds, world, arcs, weight)
			for m := range means {
				means[m] += weight * meter.Value(m)
			}
			meter.Reset()
		}
	}
	outcome.Groups = newGroupOutcomes(model, seeds, func(m int) Estimate { return Estimate{Mean: means[m]} })
	for t, totals := range recorder.Timeline.Totals(len(recorder.Timeline), len(outcome.Items)) {
		step := Step{Time: t + 1, Adopters: map[string]Estimate{}}
		for i, name := range outcome.Items {
			step.Adopters[name] = Estimate{Mean: totals[i].Sum}
		}
		outcome.Steps = append(outcome.Steps, step)
	}
	for _, name := range outcome.Items {
		outcome.Adopters[name] = Estimate{}
		if last := len(outcome.Steps) - 1; last >= 0 {
			outcome.Adopters[name] = outcome.Steps[last].Adopters[name]
		}
	}
	outcome.Warnings = append(model.WaveWarnings(allocation), outcome.Warnings...)
	return outcome, nil
}

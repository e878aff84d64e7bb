package groupbound

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
)

// Simulator estimates measures by forward diffusions, in blocks whose noise is stratified.
// The blocks are independent, and each one's mean is unbiased (step 11).
type Simulator struct {
	model    diffusion.Model
	measures []Measure
	workers  int
	scratch  *parallel.Local[scratch]
}

type scratch struct {
	process *diffusion.Process
	meter   *diffusion.Meter
	arcs    liveedge.Forward
	worlds  [itemset.MaxStrata]itemset.World
}

// NewSimulator returns a simulator of some measures.
func NewSimulator(model diffusion.Model, measures []Measure, workers int) *Simulator {
	metrics := diffusion.Metrics{GroupOf: model.Groups.Of}
	for _, measure := range measures {
		metrics.List = append(metrics.List, measure.Metric)
	}
	return &Simulator{model: model, measures: measures, workers: workers, scratch: parallel.NewLocal(workers, func() *scratch {
		s := &scratch{process: model.NewProcess(), meter: model.NewMeter(metrics), arcs: model.Live.NewForward()}
		s.process.OnEnd = s.meter.Add
		return s
	})}
}

// Sample holds each measure's mean in each block of worlds.
type Sample map[Measure]diffusion.Series

// Mean returns the estimate of a measure.
func (s Sample) Mean(measure Measure) float64 { return s[measure].Moments().Mean() }

// Run simulates the seeds in about that many worlds. Calls with the same stream and number meet the same worlds.
func (s *Simulator) Run(ctx context.Context, seeds []diffusion.Offer, random rng.Stream, worlds int) (Sample, error) {
	// A lower bound gives away ln(1/δ) blocks, so they must be many. Their values must also fit in some tens of megabytes.
	const minBlocks, maxValues = 2048, 1 << 22
	size := min(max(worlds/minBlocks, 1), itemset.MaxStrata)
	blocks := max(min(worlds/size, maxValues/len(s.measures)), 2)
	series := make([]diffusion.Series, len(s.measures))
	sample := Sample{}
	for m, measure := range s.measures {
		series[m] = make(diffusion.Series, blocks)
		sample[measure] = series[m]
	}
	task := progress.Start(ctx, "simulating by group", int64(blocks))
	defer task.Finish()
	return sample, parallel.For(ctx, s.workers, blocks, func(worker, k int) error {
		meter := s.runBlock(s.scratch.Get(worker), seeds, random.Sub(uint64(k)), size)
		for m, measure := range s.measures {
			series[m][k] = meter.Value(m) / float64(size) / measure.Size
		}
		task.Add(1)
		return nil
	})
}

func (s *Simulator) runBlock(r *scratch, seeds []diffusion.Offer, random rng.Stream, size int) *diffusion.Meter {
	if s.model.Catalog.Noisy() || r.worlds[size-1] == nil {
		s.model.Catalog.DrawStratified(r.worlds[:size], random.Sub(0))
	}
	r.meter.Reset()
	for k, world := range r.worlds[:size] {
		r.arcs.Enter(random.Sub(uint64(1 + k)))
		r.process.Run(seeds, world, r.arcs)
	}
	return r.meter
}

// Lower returns a value that a measure reaches, except with the given probability. No world of the
// sample may have had a part in choosing the seeds. Its first blocks are a pilot, which only sets the stake.
func (s Sample) Lower(measure Measure, risk float64) float64 {
	// maxStake keeps one block without any value from taking all the capital.
	const pilotShare, maxStake = 16, 0.9
	values := s[measure]
	pilot, rest := values[:len(values)/pilotShare], values[len(values)/pilotShare:]
	logRisk := math.Log(1 / risk)
	// A measure that the pilot never saw is at least as rare as one block in the pilot.
	relativeVariance := float64(len(pilot) + 1)
	if sum := pilot.Moments(); sum.Mean() > 0 {
		relativeError := sum.StdErr() / sum.Mean()
		relativeVariance = relativeError * relativeError * float64(len(pilot))
	}
	stake := min(math.Sqrt(2*logRisk/(relativeVariance*float64(len(rest)))), maxStake)
	return stats.BettingLower(rest, stake, logRisk)
}

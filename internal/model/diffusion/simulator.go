package diffusion

import (
	"context"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Simulator runs diffusions in numbered random worlds. World k is the same for
// every allocation, so differences between allocations are measured precisely.
type Simulator struct {
	model   Model
	worlds  rng.Stream
	workers int
	runners *parallel.Local[runner]
}

// runner is one worker's scratch space.
type runner struct {
	process *Process
	coins   *coins
	world   itemset.World
}

// NewSimulator returns a simulator whose worlds follow from the stream.
func NewSimulator(model Model, worlds rng.Stream, workers int) *Simulator {
	return &Simulator{model: model, worlds: worlds, workers: workers, runners: parallel.NewLocal(workers, func() *runner {
		return &runner{process: NewProcess(model.Graph.Nodes()), coins: newCoins(model.Graph)}
	})}
}

// enter moves a worker's runner to world k.
func (s *Simulator) enter(worker, k int) *runner {
	r, stream := s.runners.Get(worker), s.worlds.Sub(uint64(k))
	r.coins.enter(stream.Sub(0))
	r.world = s.model.Catalog.Draw(r.world, stream.Sub(1))
	r.process.OnStep = nil
	return r
}

// Welfares sets welfares[k] to the welfare of the seeds in world first+k.
func (s *Simulator) Welfares(ctx context.Context, seeds []Offer, first int, welfares []float64) error {
	const worldsPerJob = 8
	return parallel.For(ctx, s.workers, (len(welfares)+worldsPerJob-1)/worldsPerJob, func(worker, job int) error {
		for k := job * worldsPerJob; k < min((job+1)*worldsPerJob, len(welfares)) && ctx.Err() == nil; k++ {
			r := s.enter(worker, first+k)
			welfares[k] = r.process.Run(seeds, r.world, r.coins)
		}
		return nil
	})
}

// Trace runs world 0 and shows each step to onStep, with the live arcs.
func (s *Simulator) Trace(seeds []Offer, onStep func(adopted []Offer, world itemset.World, arcs Arcs)) float64 {
	r := s.enter(0, 0)
	r.process.OnStep = func(_ int, adopted []Offer) { onStep(adopted, r.world, r.coins) }
	return r.process.Run(seeds, r.world, r.coins)
}

// Summary is what many diffusions of one allocation gave.
type Summary struct {
	Welfare  stats.Sum
	Adopters []stats.Sum
	Timeline Timeline
}

// Summarise runs the seeds in the first count worlds.
func (s *Simulator) Summarise(ctx context.Context, seeds []Offer, count int) (Summary, error) {
	task := progress.Start(ctx, "simulating", int64(count))
	defer task.Finish()
	items := s.model.Catalog.Len()
	// The split must not depend on the workers, or the rounding would.
	parts := make([]Summary, min(count, 256))
	err := parallel.For(ctx, s.workers, len(parts), func(worker, p int) error {
		part := Summary{Adopters: make([]stats.Sum, items)}
		recorder := NewRecorder(items)
		from, to := parallel.Span(count, len(parts), p)
		for k := from; k < to && ctx.Err() == nil; k++ {
			r := s.enter(worker, k)
			part.Welfare.Add(recorder.Run(r.process, seeds, r.world, r.coins, 1))
			for item, adopters := range recorder.Adopters {
				part.Adopters[item].Add(float64(adopters))
			}
		}
		part.Timeline = recorder.Timeline
		parts[p] = part
		task.Add(int64(to - from))
		return nil
	})
	if err != nil {
		return Summary{}, err
	}
	total := Summary{Adopters: make([]stats.Sum, items)}
	for _, part := range parts {
		total.Welfare.Merge(part.Welfare)
		for item := range items {
			total.Adopters[item].Merge(part.Adopters[item])
		}
		total.Timeline.merge(part.Timeline)
	}
	return total, nil
}

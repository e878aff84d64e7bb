package diffusion

import (
	"context"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
)

// DefaultSimulations is the number of diffusions behind an estimate in the paper.
const DefaultSimulations = 5000

// Simulator runs Monte Carlo diffusions in numbered possible worlds. World k is
// the same for every allocation, and these common random numbers measure the
// differences between allocations precisely.
type Simulator struct {
	model     Model
	worlds    rng.Stream
	workers   int
	scratches *parallel.Local[scratch]
	// metrics are what a Summary holds of the model's groups.
	metrics Metrics
}

// scratch is one worker's scratch space.
type scratch struct {
	process *Process
	arcs    liveedge.Forward
	world   itemset.World
}

// NewSimulator returns a simulator whose worlds follow from the stream.
func NewSimulator(model Model, worlds rng.Stream, workers int) *Simulator {
	scratches := parallel.NewLocal(workers, func() *scratch {
		return &scratch{process: model.NewProcess(), arcs: model.Live.NewForward()}
	})
	return &Simulator{model: model, worlds: worlds, workers: workers, scratches: scratches, metrics: model.Groups.Metrics()}
}

// enter moves a worker's scratch to world k.
func (s *Simulator) enter(worker, k int) *scratch {
	r, stream := s.scratches.Get(worker), s.worlds.Sub(uint64(k))
	r.arcs.Enter(stream.Sub(0))
	r.world = s.model.Catalog.Draw(r.world, stream.Sub(1))
	r.process.OnStep = nil
	r.process.OnEnd = nil
	return r
}

// eachWorld shares the worlds from first up to end among the workers.
func (s *Simulator) eachWorld(ctx context.Context, first, end int, do func(worker, k int)) error {
	const worldsPerJob = 8
	return parallel.For(ctx, s.workers, (end-first+worldsPerJob-1)/worldsPerJob, func(worker, job int) error {
		from := first + job*worldsPerJob
		for k := from; k < min(from+worldsPerJob, end) && ctx.Err() == nil; k++ {
			do(worker, k)
		}
		return nil
	})
}

// Welfares sets welfares[k] to the welfare of the seeds in world first+k. It
// serves callers that score one allocation after another in the same memory.
func (s *Simulator) Welfares(ctx context.Context, seeds []Offer, first int, welfares []float64) error {
	return s.eachWorld(ctx, first, first+len(welfares), func(worker, k int) {
		r := s.enter(worker, k)
		welfares[k-first] = r.process.Run(seeds, r.world, r.arcs)
	})
}

// Trace runs world 0 and shows each step to onStep, with the live arcs.
func (s *Simulator) Trace(seeds []Offer, onStep func(adopted []Offer, world itemset.World, arcs liveedge.World)) float64 {
	r := s.enter(0, 0)
	r.process.OnStep = func(_ int, adopted []Offer) { onStep(adopted, r.world, r.arcs) }
	return r.process.Run(seeds, r.world, r.arcs)
}

package diffusion

import (
	"context"
	"math"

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
	// strata divide the noise. There is only one until Stratify is called.
	strata *itemset.Strata
}

// scratch is one worker's scratch space.
type scratch struct {
	process *Process
	arcs    liveedge.Forward
	// drawn is the noise of the current world. Diffusions run in world, which is the
	// same, or else the mean of all noise with that ranking.
	drawn, world itemset.World
	stratum      int
}

// NewSimulator returns a simulator whose worlds follow from the stream.
func NewSimulator(model Model, worlds rng.Stream, workers int) *Simulator {
	scratches := parallel.NewLocal(workers, func() *scratch {
		return &scratch{process: model.NewProcess(), arcs: model.Live.NewForward()}
	})
	return &Simulator{
		model: model, worlds: worlds, workers: workers, scratches: scratches,
		metrics: model.Groups.Metrics(), strata: itemset.OneStratum(model.Catalog),
	}
}

// Stratify removes most of the noise's variance from all later estimates, as
// [itemset.Strata] explains. The plan says how precisely the strata must be known.
func (s *Simulator) Stratify(ctx context.Context, plan Plan) error {
	if !s.model.Catalog.Noisy() {
		return nil
	}
	// No world has this number, so the strata are independent of the worlds.
	random := s.worlds.Sub(math.MaxUint64 - 1)
	points, wanted := plan.integration()
	for {
		strata, err := s.model.Catalog.Stratify(ctx, itemset.Integration{
			Points: points, Random: random.Sub(uint64(points)), Workers: s.workers, SharedRanking: s.model.sharesRanking(),
		})
		if err != nil {
			return err
		}
		s.strata = strata
		// Items that are rarely worth adopting need more points.
		if points == maxIntegrationPoints || strata.RelativeError() <= wanted {
			return nil
		}
		points = min(4*points, maxIntegrationPoints)
	}
}

// enter moves a worker's scratch to world k.
func (s *Simulator) enter(worker, k int) *scratch {
	r := s.scratches.Get(worker)
	stream := s.worlds.Sub(uint64(k))
	r.arcs.Enter(stream.Sub(0))
	r.drawn = s.model.Catalog.Draw(r.drawn, stream.Sub(1))
	r.stratum, r.world = s.strata.Condition(r.drawn)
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

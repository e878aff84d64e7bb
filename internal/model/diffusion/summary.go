package diffusion

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/itemset"
)

// The stopping rule measures work in adoptions, not in time, so that it stops
// at the same diffusion on any machine. uic.Settings states these numbers.
const (
	// minSimulations is the least from which a standard error is believed.
	minSimulations = 32
	// Cheap diffusions go on to safeSimulations, which will have met any event of
	// probability 1%, unless they reach minAdoptions first.
	safeSimulations = 1000
	minAdoptions    = 1e6
	// maxSimulations reaches 0.1% where welfare varies by as much as its mean, as under strong noise.
	maxSimulations = 1_000_000
	// maxAdoptions is a few seconds of work. It never stops short of DefaultSimulations.
	maxAdoptions = 1e8
	// Each round makes the sample larger by a factor between these, so that rounds
	// are few and a poor early estimate of the variance wastes little.
	minGrowth, maxGrowth = 1.1, 4
	// maxParts is enough jobs in a round to keep any number of workers busy.
	maxParts = 256
)

// Plan says how many diffusions to run, and what to record beyond a Summary.
type Plan struct {
	// Simulations is their number, or with RelativeError their maximum. Zero means the default.
	Simulations int
	// RelativeError, if above zero, is the standard error at which to stop, as a share of the welfare.
	RelativeError float64
	// ByNode, if not nil, receives every adoption.
	ByNode *NodeCounts
}

// Summary is what many diffusions of one allocation gave.
type Summary struct {
	Simulations int
	Welfare     stats.Sum
	Adopters    []stats.Sum
	Timeline    Timeline
	// Metrics has an estimate of each metric that the model's groups declare.
	Metrics []stats.Sum
}

// RelativeError returns the standard error of the welfare as a share of it.
func (s *Summary) RelativeError() float64 {
	if s.Welfare.Mean() == 0 {
		return 0 // No utility is negative, so every diffusion gave 0.
	}
	return s.Welfare.StdErr() / s.Welfare.Mean()
}

// Needed estimates how many diffusions in all reach a relative error.
func (s *Summary) Needed(relativeError float64) float64 {
	excess := s.RelativeError() / relativeError
	return float64(s.Simulations) * excess * excess
}

// meanAdoptions is the work of one diffusion, at least 1.
func (s *Summary) meanAdoptions() float64 {
	total := 0.0
	for _, adopters := range s.Adopters {
		total += adopters.Mean()
	}
	return max(total, 1)
}

func (s *Summary) merge(other Summary) {
	s.Simulations += other.Simulations
	s.Welfare.Merge(other.Welfare)
	for item, adopters := range other.Adopters {
		s.Adopters[item].Merge(adopters)
	}
	for m, metric := range other.Metrics {
		s.Metrics[m].Merge(metric)
	}
	s.Timeline.merge(other.Timeline)
}

// nextCount returns how many diffusions there should be after the next round.
// It is no more than the summary has once the plan is fulfilled.
func (p Plan) nextCount(s *Summary) int {
	if p.RelativeError == 0 {
		return cmp.Or(p.Simulations, DefaultSimulations)
	}
	maximum := float64(p.Simulations)
	if p.Simulations == 0 {
		maximum = min(max(maxAdoptions/s.meanAdoptions(), DefaultSimulations), maxSimulations)
	}
	done := float64(s.Simulations)
	if done == 0 {
		return int(min(minSimulations, maximum))
	}
	wanted := max(min(safeSimulations, minAdoptions/s.meanAdoptions()), s.Needed(p.RelativeError))
	if wanted <= done {
		return s.Simulations
	}
	return int(min(math.Ceil(max(wanted, minGrowth*done)), maxGrowth*done, maximum))
}

// Summarise runs the seeds in the first count worlds.
func (s *Simulator) Summarise(ctx context.Context, seeds []Offer, count int) (Summary, error) {
	return s.Estimate(ctx, seeds, Plan{Simulations: count})
}

// Estimate runs the seeds in worlds 0, 1, 2 and so on until the plan is
// fulfilled. It decides only between rounds, so the workers change nothing.
func (s *Simulator) Estimate(ctx context.Context, seeds []Offer, plan Plan) (Summary, error) {
	total := s.newSummary()
	for count := plan.nextCount(&total); count > total.Simulations; count = plan.nextCount(&total) {
		if err := s.extend(ctx, &total, seeds, count, plan.ByNode); err != nil {
			return Summary{}, err
		}
	}
	return total, nil
}

func (s *Simulator) newSummary() Summary {
	return Summary{Adopters: make([]stats.Sum, s.model.Catalog.Len()), Metrics: make([]stats.Sum, len(s.metrics.List))}
}

// extend adds worlds to a summary until it has count of them.
func (s *Simulator) extend(ctx context.Context, total *Summary, seeds []Offer, count int, byNode *NodeCounts) error {
	first, added := total.Simulations, count-total.Simulations
	label := "simulating"
	if first > 0 {
		label = fmt.Sprintf("simulating (standard error %.2g%% so far)", 100*total.RelativeError())
	}
	task := progress.Start(ctx, label, int64(added))
	defer task.Finish()
	// The split must not depend on the workers, or the rounding would.
	parts := make([]Summary, min(added, maxParts))
	err := parallel.For(ctx, s.workers, len(parts), func(worker, p int) error {
		part := s.newSummary()
		recorder := NewRecorder(len(part.Adopters))
		meter := s.model.NewMeter(s.metrics)
		onEnd := endObserver(meter, byNode)
		from, to := parallel.Span(added, len(parts), p)
		for k := from; k < to && ctx.Err() == nil; k++ {
			r := s.enter(worker, first+k)
			r.process.OnEnd = onEnd
			part.Welfare.Add(recorder.Run(r.process, seeds, r.world, r.arcs, 1))
			for item, adopters := range recorder.Adopters {
				part.Adopters[item].Add(float64(adopters))
			}
			for m := range part.Metrics {
				part.Metrics[m].Add(meter.Value(m))
			}
			meter.Reset()
		}
		part.Simulations = to - from
		part.Timeline = recorder.Timeline
		parts[p] = part
		task.Add(int64(to - from))
		return nil
	})
	for _, part := range parts {
		total.merge(part)
	}
	return err
}

// endObserver returns the Process.OnEnd that serves a meter and any counts, or nil if neither needs one.
func endObserver(meter *Meter, byNode *NodeCounts) func(int32, itemset.Option) {
	metered := len(meter.metrics.List) > 0
	switch {
	case metered && byNode != nil:
		return func(v int32, held itemset.Option) {
			meter.Add(v, held)
			byNode.add(v, held)
		}
	case metered:
		return meter.Add
	case byNode != nil:
		return byNode.add
	}
	return nil
}

// NodeCounts counts, by node and item, the diffusions that ended with the node
// holding the item. Whole numbers add up alike in any order, so workers share it.
type NodeCounts struct {
	items  int
	counts []uint32
}

// NewNodeCounts returns counts of zero, if they fit within the limit beside that many workers.
func (m Model) NewNodeCounts(limit memory.Limit, workers int) (*NodeCounts, error) {
	const bytesPerCount = 4
	size := m.Graph.Nodes() * m.Catalog.Len()
	err := limit.Check("counting each node's adoptions", m.Bytes(workers)+bytesPerCount*float64(size), "use fewer items")
	if err != nil {
		return nil, err
	}
	return &NodeCounts{items: m.Catalog.Len(), counts: make([]uint32, size)}, nil
}

// Of returns the counts of a node, by item.
func (c *NodeCounts) Of(v int32) []uint32 { return c.counts[int(v)*c.items:][:c.items] }

func (c *NodeCounts) add(v int32, held itemset.Option) {
	counts := c.Of(v)
	for item := range held.Set.Items() {
		atomic.AddUint32(&counts[item], 1)
	}
}

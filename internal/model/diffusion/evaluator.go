package diffusion

import (
	"context"
	"sync/atomic"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/stats"
)

// Evaluator scores several allocations on common random numbers: each meets the
// same noise and the same live arcs in world k. It keeps the value from every
// world, so that any two allocations can be subtracted world by world. What the
// two have in common then cancels, and their difference has a much smaller
// standard error than either has alone.
type Evaluator struct {
	simulator *Simulator
	metrics   Metrics
	meters    *parallel.Local[Meter]
}

// NewEvaluator returns an evaluator that reads the welfare and the declared metrics in the simulator's worlds.
func (s *Simulator) NewEvaluator(metrics Metrics) *Evaluator {
	meters := parallel.NewLocal(s.workers, func() *Meter { return s.model.NewMeter(metrics) })
	return &Evaluator{simulator: s, metrics: metrics, meters: meters}
}

// Payoff is what one allocation gave in each of the first worlds.
type Payoff struct {
	// Seeds is the allocation, with its fixed seeds.
	Seeds   []Offer
	Welfare Series
	// Metrics has a series for each declared metric, in their order.
	Metrics []Series

	// work is the total of the choices that nodes made.
	work int64
}

// MeanWork returns the mean number of choices that nodes made in a world, which is about that of adoptions.
func (p *Payoff) MeanWork() float64 { return float64(p.work) / float64(max(len(p.Welfare), 1)) }

// Series holds one value for each of the worlds 0, 1, 2 and so on.
type Series []float64

// Minus returns the paired differences from another series of the same worlds.
func (s Series) Minus(other Series) Series { return s.less(1, other) }

// less returns the paired differences from a multiple of another series.
func (s Series) less(factor float64, other Series) Series {
	differences := make(Series, len(s))
	for k, value := range s {
		differences[k] = value - factor*other[k]
	}
	return differences
}

// Moments returns the plain mean of the values, and its standard error. An
// [Estimator] gives errors that are fit to be reported.
func (s Series) Moments() stats.Sum {
	var sum stats.Sum
	for _, value := range s {
		sum.Add(value)
	}
	return sum
}

// Score runs each allocation in the first worlds, and returns their payoffs in the same order.
func (e *Evaluator) Score(ctx context.Context, worlds int, allocations ...[]Offer) ([]*Payoff, error) {
	payoffs := make([]*Payoff, len(allocations))
	for a, seeds := range allocations {
		payoffs[a] = &Payoff{Seeds: seeds}
	}
	return payoffs, e.Extend(ctx, worlds, payoffs...)
}

// Extend runs further worlds until each payoff has that many. A new payoff needs only its Seeds.
func (e *Evaluator) Extend(ctx context.Context, worlds int, payoffs ...*Payoff) error {
	for _, payoff := range payoffs {
		first := len(payoff.Welfare)
		if first >= worlds {
			continue
		}
		payoff.grow(worlds, len(e.metrics.List))
		err := e.simulator.eachWorld(ctx, first, worlds, func(worker, k int) { e.run(worker, k, payoff) })
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *Payoff) grow(worlds, metrics int) {
	added := make(Series, worlds-len(p.Welfare))
	p.Welfare = append(p.Welfare, added...)
	if p.Metrics == nil {
		p.Metrics = make([]Series, metrics)
	}
	for m := range p.Metrics {
		p.Metrics[m] = append(p.Metrics[m], added...)
	}
}

// run fills in a payoff's values for world k.
func (e *Evaluator) run(worker, k int, payoff *Payoff) {
	r := e.simulator.enter(worker, k)
	meter := e.meters.Get(worker)
	if len(payoff.Metrics) > 0 {
		meter.Reset()
		r.process.OnEnd = meter.Add
	}
	payoff.Welfare[k] = r.process.Run(payoff.Seeds, r.world, r.arcs)
	atomic.AddInt64(&payoff.work, int64(r.process.decided))
	for m, series := range payoff.Metrics {
		series[k] = meter.Value(m)
	}
}

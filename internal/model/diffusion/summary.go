package diffusion

import (
	"context"
	"fmt"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Summary is what many diffusions of one allocation gave.
type Summary struct {
	Simulations int
	Welfare     Estimate
	// Adopters goes by item.
	Adopters []Estimate
	// Steps holds each item's adopters by the end of each step.
	Steps [][]Estimate
	// Metrics has an estimate of each metric that the model's groups declare.
	Metrics []Estimate
}

// Summarise runs the seeds in the first count worlds.
func (s *Simulator) Summarise(ctx context.Context, seeds []Offer, count int) (Summary, error) {
	return s.Estimate(ctx, seeds, Plan{Simulations: count})
}

// Estimate runs the seeds in worlds 0, 1, 2 and so on until the plan is
// fulfilled. It decides only between rounds, so the workers change nothing.
func (s *Simulator) Estimate(ctx context.Context, seeds []Offer, plan Plan) (Summary, error) {
	hazards, err := s.FindHazards(ctx, seeds)
	if err != nil {
		return Summary{}, err
	}
	total := s.newTally()
	label := "simulating"
	for count := plan.firstCount(); count > total.worlds; {
		if err := s.extend(ctx, label, total, seeds, count, plan.ByNode); err != nil {
			return Summary{}, err
		}
		welfare := total.weighting(s.strata).estimate(total.column(welfareColumn), hazards.toWelfare(count))
		label = fmt.Sprintf("simulating (standard error %.2g%% so far)", 100*welfare.RelativeError())
		count = plan.nextCount(count, total.work, welfare.Needed(count, plan.RelativeError*welfare.mean))
	}
	return s.summarise(total, hazards), nil
}

// tally holds the moments of all that a Summary needs, by stratum of the noise.
type tally struct {
	worlds int
	work   float64
	// sums has a row for each stratum, which is nil until that has a world. Its
	// columns are the welfare, each item's adopters, and the metrics.
	sums      [][]stats.Sum
	columns   int
	timelines []Timeline
}

const welfareColumn, firstItemColumn = 0, 1

func (s *Simulator) newTally() *tally {
	strata := len(s.strata.List)
	return &tally{
		sums:      make([][]stats.Sum, strata),
		columns:   firstItemColumn + s.model.Catalog.Len() + len(s.metrics.List),
		timelines: make([]Timeline, strata),
	}
}

func (t *tally) row(stratum int) []stats.Sum {
	if t.sums[stratum] == nil {
		t.sums[stratum] = make([]stats.Sum, t.columns)
	}
	return t.sums[stratum]
}

func (t *tally) column(column int) []stats.Sum {
	byStratum := make([]stats.Sum, len(t.sums))
	for stratum := range t.sums {
		byStratum[stratum] = t.row(stratum)[column]
	}
	return byStratum
}

func (t *tally) weighting(strata *itemset.Strata) weighting {
	counts := make([]int, len(t.sums))
	for stratum, sum := range t.column(welfareColumn) {
		counts[stratum] = sum.Count()
	}
	return newWeighting(strata, counts)
}

func (t *tally) merge(other *tally) {
	t.worlds += other.worlds
	t.work += other.work
	for stratum, row := range other.sums {
		for column, sum := range row {
			t.row(stratum)[column].Merge(sum)
		}
		t.timelines[stratum].merge(other.timelines[stratum])
	}
}

// parts returns into how many jobs a round is split. It must not depend on the workers,
// or the rounding would. Many jobs keep any number of workers busy, but each has a tally of its own.
func (t *tally) parts(worlds int) int {
	const least, most, cellsInAll = 16, 256, 1 << 16
	return min(max(cellsInAll/(len(t.sums)*t.columns), least), most, worlds)
}

// extend adds worlds to a tally until it has count of them.
func (s *Simulator) extend(ctx context.Context, label string, total *tally, seeds []Offer, count int, byNode *NodeCounts) error {
	first := total.worlds
	task := progress.Start(ctx, label, int64(count-first))
	defer task.Finish()
	parts := make([]*tally, total.parts(count-first))
	err := parallel.For(ctx, s.workers, len(parts), func(worker, p int) error {
		part := s.newTally()
		recorder := NewRecorder(s.model.Catalog.Len())
		meter := s.model.NewMeter(s.metrics)
		onEnd := endObserver(meter, byNode)
		from, to := parallel.Span(count-first, len(parts), p)
		for k := from; k < to && ctx.Err() == nil; k++ {
			r := s.enter(worker, first+k)
			r.process.OnEnd = onEnd
			part.run(seeds, r, recorder, meter)
		}
		parts[p] = part
		task.Add(int64(to - from))
		return nil
	})
	if err != nil {
		return err
	}
	for _, part := range parts {
		total.merge(part)
	}
	return nil
}

// run adds one diffusion, in the world that a worker has entered.
func (t *tally) run(seeds []Offer, r *scratch, recorder *Recorder, meter *Meter) {
	row := t.row(r.stratum)
	recorder.Timeline = t.timelines[r.stratum]
	row[welfareColumn].Add(recorder.Run(r.process, seeds, r.world, r.arcs, 1))
	t.timelines[r.stratum] = recorder.Timeline
	for item, adopters := range recorder.Adopters {
		row[firstItemColumn+item].Add(float64(adopters))
	}
	metrics := row[firstItemColumn+len(recorder.Adopters):]
	for m := range metrics {
		metrics[m].Add(meter.Value(m))
	}
	meter.Reset()
	t.worlds++
	t.work += float64(r.process.decided)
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

func (s *Simulator) summarise(t *tally, hazards *Hazards) Summary {
	w := t.weighting(s.strata)
	summary := Summary{Simulations: t.worlds}
	toWelfare := hazards.toWelfare(t.worlds)
	summary.Welfare = w.estimate(t.column(welfareColumn), toWelfare)
	items := s.model.Catalog.Len()
	for item := range items {
		summary.Adopters = append(summary.Adopters, w.estimate(t.column(firstItemColumn+item), hazards.toAdopters(t.worlds, itemset.Only(item))))
	}
	toAdopters := hazards.toAdopters(t.worlds, s.model.Catalog.All())
	for m, metric := range s.metrics.List {
		// No outcome can move a group's total further than all its members can.
		group := s.model.Groups.List[metric.Group-1]
		h := toAdopters.atMost(float64(group.Nodes))
		if metric.Quantity == Welfare {
			h = toWelfare.atMost(group.Weight * hazards.utility)
			h.absent = h.absent || group.Weight == 0
		}
		summary.Metrics = append(summary.Metrics, w.estimate(t.column(firstItemColumn+items+m), h))
	}
	summary.Steps = t.steps(w, hazards, summary.Adopters)
	return summary
}

// steps estimates each item's adopters by the end of each step, given those at the very end.
func (t *tally) steps(w weighting, hazards *Hazards, final []Estimate) [][]Estimate {
	longest := 0
	for _, timeline := range t.timelines {
		longest = max(longest, len(timeline))
	}
	totals := make([]Timeline, len(t.timelines))
	for stratum, timeline := range t.timelines {
		totals[stratum] = timeline.Totals(longest, len(final))
	}
	steps := make([][]Estimate, longest)
	byStratum := make([]stats.Sum, len(totals))
	for item := range final {
		h := hazards.toAdopters(t.worlds, itemset.Only(item))
		for step := range steps {
			for stratum := range byStratum {
				total := totals[stratum][step][item]
				byStratum[stratum] = stats.SumOf(t.row(stratum)[welfareColumn].Count(), total.Sum, total.Squares)
			}
			if step == 0 {
				// Only seeds adopt in the first step, whatever the arcs.
				steps[step] = append(steps[step], w.estimate(byStratum, hazard{size: 1, certain: true, absent: h.absent}))
				continue
			}
			estimate := w.estimate(byStratum, h)
			// A timeline keeps no third moments, so the final count's allowance stands in for its own.
			estimate.rare = max(estimate.rare, final[item].rare)
			steps[step] = append(steps[step], estimate)
		}
	}
	return steps
}

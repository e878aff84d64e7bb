package groupbound

import (
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/bound"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// Request describes the allocations to bound.
type Request struct {
	*job.Job
	Goal Goal
	Work effort.Fair
	// Anchors are good seeds. They only help to choose where wide RR sets are cut, and how many nodes to suggest.
	Anchors []int32
	// Risk is the probability that any of the relaxation's answers is wrong.
	Risk   float64
	Random rng.Stream
}

// Relaxation holds RR sets for each measure of a goal, and bounds what any allocation can show on them.
type Relaxation struct {
	request Request
	rows    []*row
	// nodes lists those that are in any set. The first are tracked: prices are fitted to them alone.
	nodes   []int32
	tracked int
	// Samples counts the RR sets.
	Samples int
}

// noiseShare of the risk goes to each of the two tables of values, and the rest to step 8.
const noiseShare = 0.05

// New draws the RR sets.
func New(ctx context.Context, r Request) (*Relaxation, error) {
	x := &Relaxation{request: r}
	measures := slices.Clone(r.Goal.Objective)
	for range measures {
		x.rows = append(x.rows, &row{objective: true})
	}
	for _, floor := range r.Goal.Floors {
		if floor.Least > 0 {
			measures = append(measures, floor.Measure)
			x.rows = append(x.rows, &row{floor: floor.Least})
		}
	}
	if err := x.setTables(ctx, measures); err != nil {
		return nil, err
	}
	// The rows of the objective must serve two optima: that with the floors and that without.
	objectives, floors := len(r.Goal.Objective), len(measures)-len(r.Goal.Objective)
	risk := (1 - 2*noiseShare) * r.Risk / float64(len(measures)+min(floors, 1)*objectives)
	task := progress.Start(ctx, "sampling by group", int64(len(measures)))
	defer task.Finish()
	d := newDrawer(r)
	raw := make([]*rawSets, len(measures))
	for k, row := range x.rows {
		// The objective and the floors share the work equally.
		entries := r.Work.Entries / float64(objectives) / float64(1+min(floors, 1))
		if !row.objective {
			entries = r.Work.Entries / float64(floors) / 2
		}
		var err error
		raw[k], err = d.draw(ctx, measures[k], entries, risk, r.Random.Sub(uint64(k)))
		if err != nil {
			return nil, err
		}
		row.slack = raw[k].scale * row.table.Top().Proved * math.Log(1/risk) / float64(raw[k].count)
		x.Samples += raw[k].count
		task.Add(1)
	}
	return x, x.reduce(ctx, raw)
}

func (x *Relaxation) setTables(ctx context.Context, measures []Measure) error {
	r := x.request
	request := bound.Request{
		Samples: rrset.NewCollection(r.Source, rrset.Rule{}, 0), Fixed: r.Fixed, Limits: r.Limits,
		Delta: noiseShare * r.Risk, Effort: r.Effort, Random: r.Stream(rng.NoiseBound).Sub(math.MaxUint64),
	}
	utility, err := bound.UtilityTable(ctx, request)
	if err != nil {
		return err
	}
	var adoption bound.Table
	if len(r.GroupFloors) > 0 {
		request.Random = r.Stream(rng.NoiseBound).Sub(math.MaxUint64 - 1)
		adoption = bound.AdoptionTable(request)
	}
	for k, measure := range measures {
		if personal(r.Model, measure) {
			x.rows[k].tastes = r.Tastes
		}
		switch measure.Quantity {
		case diffusion.Welfare:
			x.rows[k].table = utility
		case diffusion.AnyAdopters:
			x.rows[k].table = adoption
		case diffusion.ItemAdopters:
			x.rows[k].table = bound.ItemTable(measure.Item, r.Catalog.Len())
		}
	}
	return nil
}

func (x *Relaxation) reduce(ctx context.Context, raw []*rawSets) error {
	x.nodes, x.tracked = track(x.request.Job, raw)
	nodes := x.request.Graph.Nodes()
	numbers := make([]int32, nodes)
	for number, v := range x.nodes {
		numbers[v] = int32(number)
	}
	workers := x.request.Source.Workers
	positions := parallel.NewLocal(workers, func() *[]int32 { return new(make([]int32, nodes)) })
	return parallel.For(ctx, workers, len(raw), func(worker, k int) error {
		x.rows[k].reduce(raw[k], numbers, x.tracked, *positions.Get(worker))
		raw[k] = nil
		return nil
	})
}

// Solution is what the relaxation proves, and what it suggests.
type Solution struct {
	// Upper bounds the objective of every allocation within the limits. It is 0 if OutOfReach is set.
	Upper bound.Bound
	// OutOfReach is set if no allocation meets the floors.
	OutOfReach bool
	// Promising lists nodes that good allocations are likely to seed, the likeliest first.
	Promising []int32
}

// ByGroup is the method of the upper bounds of this package.
const ByGroup bound.Method = "by group"

// The prices take rounds steps of falling size, as shares of the highest price. Before each,
// the multipliers take stepsPerRound at a falling rate, and they take finalSteps at the end.
const (
	rounds, stepsPerRound, finalSteps = 32, 12, 300
	firstStep, lastStep               = 0.3, 0.01
	firstRate, middleRate, lastRate   = 0.3, 0.03, 0.002
)

// Solve bounds the objective, over the allocations that meet the floors or else over all.
func (x *Relaxation) Solve(ctx context.Context, withFloors bool) (Solution, error) {
	task := progress.Start(ctx, "bounding the optimum by group", rounds)
	defer task.Finish()
	rows := slices.DeleteFunc(slices.Clone(x.rows), func(r *row) bool { return !r.objective && !withFloors })
	ceiling := math.Inf(1)
	for _, r := range rows {
		if r.objective {
			ceiling = min(ceiling, r.scale*r.table.Top().Proved)
		}
	}
	d := &descent{master: newMaster(rows, newSeller(x.request.Limits, x.nodes), x.tracked), refuted: ceiling, gap: maxGap}
	usage := make([]float64, x.tracked)
	for round := range rounds {
		progress := float64(round) / (rounds - 1)
		seeds := d.meanSeeds(between(firstRate, middleRate, progress))
		for seed, share := range seeds {
			usage[seed/d.items] += progress * share
		}
		err := parallel.For(ctx, x.request.Source.Workers, len(rows), func(_, k int) error {
			rows[k].stepPrices(seeds, between(firstStep, lastStep, progress))
			return nil
		})
		if err != nil {
			return Solution{}, err
		}
		task.Add(1)
	}
	// Only a proof at the final prices can be verified.
	d.refuted, d.gap, d.proof = ceiling, maxGap, nil
	for step := 0; step < finalSteps && ctx.Err() == nil; step++ {
		d.step(between(middleRate, lastRate, float64(step)/finalSteps))
	}
	solution := Solution{Promising: x.promising(usage, d.revenue)}
	upper := d.verify(ceiling)
	solution.OutOfReach = d.refutes(0, len(x.nodes))
	solution.Upper = bound.Bound{Proved: upper, Estimate: withoutMargins(rows, upper), Method: ByGroup}
	return solution, ctx.Err()
}

// between interpolates geometrically.
func between(first, last, progress float64) float64 { return first * math.Pow(last/first, progress) }

// meanSeeds takes the steps of one round, and returns how often each seed was chosen in them.
func (d *descent) meanSeeds(rate float64) []float64 {
	seeds := make([]float64, len(d.isChosen))
	// Refuting goes on for long only when the floors are out of reach.
	const maxSteps = 4 * stepsPerRound
	for steps, answers := 0, 0; answers < stepsPerRound; steps++ {
		if !d.step(rate) && steps < maxSteps {
			continue
		}
		for _, e := range d.chosen {
			seeds[e.seed] += 1.0 / stepsPerRound
		}
		answers++
	}
	return seeds
}

// withoutMargins returns about what an upper bound would be without its sampling margins.
func withoutMargins(rows []*row, upper float64) float64 {
	sum, count := 0.0, 0.0
	for _, r := range rows {
		if top := r.table.Top(); r.objective && top.Proved > 0 {
			sum += max(r.target(upper), 0) * top.Estimate / top.Proved
			count++
		}
	}
	return sum / max(count, 1)
}

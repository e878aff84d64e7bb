package solvers

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/uic"
)

// ExplainSettings controls [Explain]. Nil means the zero value.
type ExplainSettings struct {
	// Scoring controls the simulation of the allocation itself, as in uic.Simulate.
	// Its Seed, Workers and MemoryLimit serve the comparisons too.
	Scoring uic.Settings
	// Effort scales the work that goes into the comparisons. Zero means 1, which
	// is 200 million simulated adoptions: some seconds.
	Effort float64
}

// Explanation says what an allocation achieves, and what each part of it is worth.
type Explanation struct {
	// Outcome is that of the whole allocation, with each node's adoption in ByNode.
	Outcome *uic.Outcome `json:"-"`
	// Spent is what the new seeds cost. Without costs, that is their number.
	Spent float64 `json:"spent"`
	// Seeds lists the new seeds, the best value for their cost first.
	Seeds SeedValues `json:"seeds"`
	// Curve is the welfare of the first of those seeds, from none to all.
	Curve SpendCurve `json:"curve"`
	// Degree compares with seeding by degree. It is nil if that cannot be done.
	Degree *Baseline `json:"degree,omitempty"`
	// Simulations is the number of possible worlds that all comparisons share.
	Simulations int `json:"simulations"`
	// Warnings each state a cause and its cure.
	Warnings []string `json:"warnings,omitempty"`

	// costed says whether any node has a cost of its own, and sum is the problem's Spend.
	costed bool
	sum    float64
}

// SeedValues lists new seeds.
type SeedValues []SeedValue

// SeedValue is one item given to one node.
type SeedValue struct {
	Node  string  `json:"node"`
	Label string  `json:"label,omitempty"`
	Item  string  `json:"item"`
	Cost  float64 `json:"cost"`
	// Loss is the welfare lost if this seed alone is dropped, or nil if the effort
	// did not reach to it. Losses do not add up to the welfare, as seeds overlap.
	Loss *uic.Estimate `json:"loss,omitempty"`
}

// SpendCurve is welfare against the sum spent. Solving afresh for a smaller sum may do better.
type SpendCurve []SpendPoint

// SpendPoint is the allocation cut down to its first Seeds.
type SpendPoint struct {
	Seeds   int          `json:"seeds"`
	Spent   float64      `json:"spent"`
	Welfare uic.Estimate `json:"welfare"`
	// Return is the welfare gained for each unit spent since the point before.
	Return uic.Estimate `json:"return"`
}

// Baseline is another allocation within the same limits, floors aside.
type Baseline struct {
	Allocation uic.Allocation `json:"allocation"`
	Spent      float64        `json:"spent"`
	Welfare    uic.Estimate   `json:"welfare"`
	// Gain is how much more welfare the explained allocation has.
	Gain uic.Estimate `json:"gain"`
}

// Explain simulates an allocation, whoever made it, and compares it on common
// random numbers with itself less each seed, with its most valuable seeds alone,
// and with seeding by [Degree]. If the problem has neither budgets nor sums,
// Degree may spend on each item what the allocation does.
func Explain(ctx context.Context, problem uic.Problem, allocation uic.Allocation, settings *ExplainSettings) (*Explanation, error) {
	given := *cmp.Or(settings, &ExplainSettings{})
	if !(given.Effort >= 0) || math.IsInf(given.Effort, 1) {
		return nil, fmt.Errorf("the effort is %v; give a positive number, such as 1", given.Effort)
	}
	x, err := newExplainer(problem, allocation)
	if err != nil {
		return nil, err
	}
	given.Scoring.ByNode = true
	x.Outcome, err = uic.Simulate(ctx, problem, allocation, &given.Scoring)
	if err != nil {
		return nil, err
	}
	limit, err := memory.Resolve(given.Scoring.MemoryLimit)
	if err != nil {
		return nil, err
	}
	defer limit.Hold()()
	problem.Floors = nil
	problem.GroupFloors = nil
	problem.Objective = uic.TotalWelfare
	problem.Budgets, problem.SpendByItem, err = compiled.ImpliedLimits(problem, allocation)
	if err != nil {
		return nil, err
	}
	rival, err := Degree(ctx, problem, &Settings{Workers: given.Scoring.Workers, MemoryLimit: given.Scoring.MemoryLimit})
	if err != nil {
		x.Warnings = append(x.Warnings, "there is no comparison with seeding by degree: "+err.Error())
	}
	if err := x.compare(ctx, rival, given); err != nil {
		return nil, err
	}
	return &x.Explanation, nil
}

// explainer builds an Explanation.
type explainer struct {
	Explanation
	problem   *compiled.Problem
	seeds     []explainedSeed
	evaluator *diffusion.Evaluator
	task      *progress.Task
	// whole is the welfare of the whole allocation in each world of the comparisons.
	whole diffusion.Series
}

type explainedSeed struct {
	SeedValue
	offer diffusion.Offer
	// neighbours counts the node and its out-neighbours.
	neighbours float64
}

func newExplainer(problem uic.Problem, allocation uic.Allocation) (*explainer, error) {
	numbered, err := compiled.New(problem)
	if err != nil {
		return nil, err
	}
	byItem, seedsErr := numbered.NewSeeds(allocation)
	costs, costsErr := numbered.NodeCosts()
	labels, labelsErr := numbered.NodeLabels()
	if err := cmp.Or(seedsErr, costsErr, labelsErr); err != nil {
		return nil, err
	}
	x := &explainer{problem: numbered}
	x.costed = costs != nil
	x.sum = problem.Spend
	for item, name := range problem.Items.Names() {
		for _, v := range byItem[item] {
			x.Spent += costs.Of(v)
			x.seeds = append(x.seeds, explainedSeed{
				SeedValue:  SeedValue{Node: numbered.Graph.Name(v), Label: labels[v], Item: name, Cost: costs.Of(v)},
				offer:      diffusion.Offer{Node: v, Items: itemset.Only(item)},
				neighbours: float64(1 + numbered.Graph.Out().Degree(v)),
			})
		}
	}
	return x, nil
}

// compare runs all comparisons. The rival may be nil.
func (x *explainer) compare(ctx context.Context, rival *Result, settings ExplainSettings) error {
	work := planComparisons(x.Outcome, len(x.seeds), cmp.Or(settings.Effort, 1))
	x.Simulations = work.worlds
	x.task = progress.Start(ctx, "explaining the seeds", int64(work.allocations()*work.worlds))
	defer x.task.Finish()
	worlds := rng.New(cmp.Or(settings.Scoring.Seed, 1), rng.Evaluation)
	x.evaluator = diffusion.NewSimulator(x.problem.Model, worlds, parallel.Workers(settings.Scoring.Workers)).NewEvaluator(diffusion.Metrics{})
	var err error
	if x.whole, err = x.run(ctx, x.offers(x.seeds)); err != nil {
		return err
	}
	if err := x.valueSeeds(ctx, work.losses); err != nil {
		return err
	}
	if err := x.traceCurve(ctx, work.points); err != nil || rival == nil {
		return err
	}
	offers, err := x.problem.Resolve(rival.Allocation)
	if err != nil {
		return err
	}
	welfares, err := x.run(ctx, offers)
	x.Degree = &Baseline{
		Allocation: rival.Allocation,
		Spent:      rival.Spent,
		Welfare:    x.estimate(welfares),
		Gain:       x.estimate(x.whole.Minus(welfares)),
	}
	return err
}

// offers joins some of the new seeds to the fixed ones.
func (x *explainer) offers(seeds []explainedSeed) []diffusion.Offer {
	added := make([]diffusion.Offer, len(seeds))
	for s, seed := range seeds {
		added[s] = seed.offer
	}
	return diffusion.Merge(x.problem.Fixed, added)
}

// valueSeeds measures the loss of the count dearest seeds, and ranks all by value for cost.
func (x *explainer) valueSeeds(ctx context.Context, count int) error {
	slices.SortStableFunc(x.seeds, func(a, b explainedSeed) int {
		return cmp.Or(cmp.Compare(b.Cost, a.Cost), cmp.Compare(b.neighbours, a.neighbours))
	})
	for s := range count {
		without, err := x.run(ctx, x.offers(slices.Concat(x.seeds[:s], x.seeds[s+1:])))
		if err != nil {
			return err
		}
		x.seeds[s].Loss = new(x.estimate(x.whole.Minus(without)))
	}
	value := func(seed explainedSeed) float64 { return seed.Loss.Mean / seed.Cost }
	if count < len(x.seeds) {
		value = func(seed explainedSeed) float64 { return seed.neighbours / seed.Cost }
		x.Warnings = append(x.Warnings, fmt.Sprintf("the welfare lost was measured for %d of the %d seeds, the dearest first, "+
			"so seeds are ranked by degree for cost; for all, raise the effort (--effort) to %v",
			count, len(x.seeds), effortForAll(x.Outcome, len(x.seeds))))
	}
	slices.SortStableFunc(x.seeds, func(a, b explainedSeed) int { return cmp.Compare(value(b), value(a)) })
	x.Seeds = make(SeedValues, len(x.seeds))
	for s, seed := range x.seeds {
		x.Seeds[s] = seed.SeedValue
	}
	return nil
}

// traceCurve simulates no new seeds, and then that many evenly spaced prefixes of the ranking.
func (x *explainer) traceCurve(ctx context.Context, points int) error {
	before, err := x.run(ctx, x.problem.Fixed)
	if err != nil {
		return err
	}
	point := SpendPoint{Welfare: x.estimate(before)}
	x.Curve = SpendCurve{point}
	for p := range points {
		from, to := parallel.Span(len(x.seeds), points, p)
		welfares, err := x.run(ctx, x.offers(x.seeds[:to]))
		if err != nil {
			return err
		}
		cost := 0.0
		for _, seed := range x.seeds[from:to] {
			cost += seed.Cost
		}
		gain := x.estimate(welfares.Minus(before))
		point = SpendPoint{
			Seeds:   to,
			Spent:   point.Spent + cost,
			Welfare: x.estimate(welfares),
			Return:  uic.Estimate{Mean: gain.Mean / cost, StdErr: gain.StdErr / cost},
		}
		x.Curve = append(x.Curve, point)
		before = welfares
	}
	x.Curve[points].Welfare = x.Outcome.Welfare
	return nil
}

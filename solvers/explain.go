package solvers

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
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
	// Effort scales the number of worlds behind the seeds' values, the curve and the
	// baseline. Zero means 1, which takes about as long as a search.
	Effort float64
}

// Explanation says what an allocation achieves, and what each part of it is worth.
type Explanation struct {
	// Outcome is that of the whole allocation, with each node's adoption in ByNode.
	Outcome *uic.Outcome `json:"-"`
	// Spent is what the new seeds cost. Without costs, that is their number.
	Spent float64 `json:"spent"`
	// Added is the welfare that the new seeds add to that of the fixed ones alone.
	Added uic.Estimate `json:"added"`
	// Seeds lists the new seeds, the best value for their cost first.
	Seeds SeedValues `json:"seeds"`
	// Curve is the welfare of the first of those seeds, from none to all.
	Curve SpendCurve `json:"curve"`
	// Degree compares with the seeds of [BestDegree]. It is nil if that cannot be done.
	Degree *Baseline `json:"degree,omitempty"`
	// Simulations is the number of possible worlds behind each seed's value, the curve and the baseline.
	Simulations int `json:"simulations"`
	// Warnings each state a cause and its cure.
	Warnings []string `json:"warnings,omitempty"`

	// fixed says whether the problem has fixed seeds.
	fixed bool
	// floored says whether it has floors, which the baseline does not keep.
	floored bool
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

// Explain simulates an allocation, whoever made it, and compares it on common random
// numbers with itself less each seed, with its most valuable seeds alone, and with the
// seeds of [BestDegree], also under other probabilities. If the problem has no
// budgets, that baseline may use for each item what the allocation does.
func Explain(ctx context.Context, problem uic.Problem, allocation uic.Allocation, settings *ExplainSettings) (*Explanation, error) {
	given := *cmp.Or(settings, &ExplainSettings{})
	if !(given.Effort >= 0) || math.IsInf(given.Effort, 1) {
		return nil, fmt.Errorf("the effort is %v; give a positive number, such as 1", given.Effort)
	}
	given.Effort = cmp.Or(given.Effort, 1)
	given.Scoring.ByNode = true
	x, err := newExplainer(problem, allocation, given)
	if err != nil {
		return nil, err
	}
	x.Outcome, err = uic.Simulate(ctx, problem, allocation, &given.Scoring)
	if err != nil {
		return nil, err
	}
	x.chooseWorlds()
	if err := x.compare(ctx, problem, allocation); err != nil {
		return nil, err
	}
	return &x.Explanation, nil
}

// compare runs all the comparisons.
func (x *explainer) compare(ctx context.Context, problem uic.Problem, allocation uic.Allocation) error {
	defer progress.Start(ctx, "explaining the seeds", 0).Finish()
	defer x.limit.Hold()()
	if err := x.valueSeeds(ctx); err != nil {
		return err
	}
	curve, err := x.traceCurve(ctx)
	if err != nil {
		return err
	}
	baseline, err := x.chooseBaseline(ctx, problem, allocation)
	if err != nil || baseline == nil {
		return err
	}
	if err := x.compareWithBaseline(ctx, baseline, curve); err != nil {
		return err
	}
	return x.tryOtherProbabilities(ctx, problem)
}

// explainer builds an Explanation.
type explainer struct {
	Explanation
	problem  *compiled.Problem
	settings ExplainSettings
	limit    memory.Limit
	seeds    []explainedSeed
	// whole is the allocation with the fixed seeds, and hazards are its own.
	whole   []diffusion.Offer
	hazards *diffusion.Hazards
}

type explainedSeed struct {
	SeedValue
	offer diffusion.Offer
	// neighbours counts the node and its out-neighbours.
	neighbours float64
}

func newExplainer(problem uic.Problem, allocation uic.Allocation, settings ExplainSettings) (*explainer, error) {
	numbered, err := compiled.New(problem)
	if err != nil {
		return nil, err
	}
	byItem, seedsErr := numbered.NewSeeds(allocation)
	costs, costsErr := numbered.NodeCosts()
	labels, labelsErr := numbered.NodeLabels()
	limit, limitErr := memory.Resolve(settings.Scoring.MemoryLimit)
	if err := cmp.Or(seedsErr, costsErr, labelsErr, limitErr); err != nil {
		return nil, err
	}
	x := &explainer{problem: numbered, settings: settings, limit: limit}
	x.fixed = len(numbered.Fixed) > 0
	x.floored = len(problem.Floors)+len(problem.GroupFloors) > 0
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
	x.whole = diffusion.Merge(numbered.Fixed, offersOf(x.seeds))
	return x, nil
}

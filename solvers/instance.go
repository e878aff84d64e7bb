package solvers

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
)

// instance is a compiled problem with the settings, and the result so far.
type instance struct {
	*compiled.Problem
	*compiled.Limits
	settings Settings
	// source draws RR sets, which only eligible nodes may cover.
	source rrset.Source
	// counted is set if the problem gives budgets, and not only sums.
	counted bool
	// unproved is set once a ranking has had to give up its guarantee.
	unproved bool
	// itemOrder lists the items that have a budget, by falling truncated utility.
	itemOrder []int
	// byDegree is made on first use.
	byDegree  []int32
	simulator *diffusion.Simulator
	result    Result
}

// plan lists each item's new seeds.
type plan [][]int32

// method is the part of a solver that differs from the others. It sets the
// result's guarantee.
type method func(context.Context, *instance) (plan, error)

// solve runs a method that knows nothing of floors or of sums to spend.
func solve(ctx context.Context, name string, problem uic.Problem, settings *Settings, choose method) (*Result, error) {
	if problem.Spend != 0 || len(problem.SpendByItem) > 0 {
		return nil, fmt.Errorf("%s counts seeds and cannot keep to a sum to spend; use search, or give budgets instead", name)
	}
	return solveWithCosts(ctx, name, problem, settings, choose)
}

// solveWithCosts runs a method that knows nothing of floors.
func solveWithCosts(ctx context.Context, name string, problem uic.Problem, settings *Settings, choose method) (*Result, error) {
	if len(problem.Floors) > 0 {
		return nil, fmt.Errorf("%s cannot keep floors on adopters; use search, or drop the floors", name)
	}
	return run(ctx, name, problem, settings, choose)
}

func run(ctx context.Context, name string, problem uic.Problem, settings *Settings, choose method) (*Result, error) {
	started := time.Now()
	defer progress.Start(ctx, name, 0).Finish()
	in, err := newInstance(problem, settings)
	if err != nil {
		return nil, err
	}
	defer in.source.Memory.Hold()()
	chosen := in.emptyPlan()
	if len(in.itemOrder) == 0 {
		in.warn("every budget is 0, so no seed was added; give an item a positive budget")
		in.result.Guarantee = Guarantee{Ratio: 1, Confidence: 1, Reason: "there is nothing to choose"}
	}
	if len(in.itemOrder) > 0 || len(problem.Floors) > 0 {
		chosen, err = choose(ctx, in)
	}
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	result := in.result
	result.Solver = name
	result.Items = problem.Items.Names()
	result.Allocation = in.allocation(chosen)
	result.Spent = in.ledger(chosen).Total
	result.Elapsed = time.Since(started)
	return &result, nil
}

func newInstance(problem uic.Problem, settings *Settings) (*instance, error) {
	in := &instance{counted: len(problem.Budgets) > 0}
	var err error
	in.settings, err = settings.withDefaults()
	if err != nil {
		return nil, err
	}
	in.Problem, err = compiled.New(problem)
	if err != nil {
		return nil, err
	}
	in.Limits, err = in.NewLimits()
	if err != nil {
		return nil, err
	}
	limit, err := memory.Resolve(in.settings.MemoryLimit)
	if err != nil {
		return nil, err
	}
	in.source = rrset.NewSource(in.Model, rrset.Resources{Workers: parallel.Workers(in.settings.Workers), Memory: limit})
	in.source.Worth = in.eligibility()
	in.result.Warnings = slices.Clone(in.Warnings)
	for item, budget := range in.Budgets {
		if budget > 0 {
			in.itemOrder = append(in.itemOrder, item)
		}
	}
	truncated := in.Catalog.Truncated()
	slices.SortStableFunc(in.itemOrder, func(a, b int) int { return cmp.Compare(truncated[b], truncated[a]) })
	provenance.Seed(in.settings.Seed)
	in.simulator = in.newSimulator(rng.Comparison)
	return in, in.CheckMemory(in.source.Memory, 1)
}

// eligibility is 1 for each node that may be a new seed and 0 for the others, or nil if all may.
func (in *instance) eligibility() []int32 {
	if !in.Restricted() {
		return nil
	}
	worth := make([]int32, in.Graph.Nodes())
	for v := range worth {
		if in.Eligible(int32(v)) {
			worth[v] = 1
		}
	}
	return worth
}

func (in *instance) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(in.result.Warnings, warning) {
		in.result.Warnings = append(in.result.Warnings, warning)
	}
}

func (in *instance) stream(purpose rng.Purpose) rng.Stream { return rng.New(in.settings.Seed, purpose) }

func (in *instance) newSimulator(purpose rng.Purpose) *diffusion.Simulator {
	return diffusion.NewSimulator(in.Model, in.stream(purpose), in.source.Workers)
}

func (in *instance) name(item int) string { return in.Catalog.Items()[item].Name }

func (in *instance) largestBudget() int { return slices.Max(in.Budgets) }

func (in *instance) totalBudget() int {
	total := 0
	for _, budget := range in.Budgets {
		total += budget
	}
	return total
}

// ledger returns what a plan uses of the limits.
func (in *instance) ledger(p plan) *compiled.Ledger {
	ledger := in.NewLedger()
	for item, nodes := range p {
		for _, v := range nodes {
			ledger.Add(item, v)
		}
	}
	return ledger
}

func (in *instance) emptyPlan() plan { return make(plan, len(in.Budgets)) }

// seeds returns a plan together with the fixed seeds.
func (in *instance) seeds(p plan) []diffusion.Offer {
	var added []diffusion.Offer
	for item, nodes := range p {
		for _, v := range nodes {
			added = append(added, diffusion.Offer{Node: v, Items: itemset.Only(item)})
		}
	}
	return diffusion.Merge(in.Fixed, added)
}

func (in *instance) allocation(p plan) uic.Allocation {
	allocation := uic.Allocation{}
	for item, nodes := range p {
		names := []string{}
		for _, v := range slices.Concat(in.FixedNodes(item), nodes) {
			names = append(names, in.Graph.Name(v))
		}
		allocation[in.name(item)] = names
	}
	return allocation
}

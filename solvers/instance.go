package solvers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
)

// instance is a checked problem in numbers rather than names, with the result so far.
type instance struct {
	diffusion.Model
	settings  Settings
	resources rrset.Resources
	fixed     []diffusion.Offer
	// fixedAt holds the same seeds by node.
	fixedAt map[int32]itemset.Set
	budgets []int
	// turns lists the items that have a budget, by falling truncated utility.
	turns     []int
	odds      func() *rrset.Odds
	simulator *diffusion.Simulator
	result    Result
}

// everyItem is the key of a budget or floor for the items that have none of their own.
const everyItem = "*"

// plan lists each item's new seeds.
type plan [][]int32

// method is the part of a solver that differs from the others. It sets the
// result's guarantee.
type method func(context.Context, *instance) (plan, error)

// solve runs a method that knows nothing of floors.
func solve(ctx context.Context, name string, problem uic.Problem, settings *Settings, choose method) (*Result, error) {
	if len(problem.Floors) > 0 {
		return nil, fmt.Errorf("%s cannot keep floors on adopters; use search, or drop the floors", name)
	}
	return run(ctx, name, problem, settings, choose)
}

func run(ctx context.Context, name string, problem uic.Problem, settings *Settings, choose method) (*Result, error) {
	started := time.Now()
	in, err := newInstance(problem, settings)
	if err != nil {
		return nil, err
	}
	chosen := in.emptyPlan()
	if len(in.turns) == 0 {
		in.warn("every budget is 0, so no seed was added; give an item a positive budget")
		in.result.Guarantee = Guarantee{Ratio: 1, Confidence: 1, Reason: "there is nothing to choose"}
	}
	if len(in.turns) > 0 || len(problem.Floors) > 0 {
		chosen, err = choose(ctx, in)
	}
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	result := in.result
	result.Solver, result.Items, result.Allocation = name, problem.Items.Names(), in.allocation(chosen)
	result.Elapsed = time.Since(started)
	return &result, nil
}

func newInstance(problem uic.Problem, settings *Settings) (*instance, error) {
	in := &instance{Model: diffusion.Model{Graph: (*csr.Graph)(problem.Graph), Catalog: (*itemset.Catalog)(problem.Items)}}
	var err error
	if in.settings, err = settings.withDefaults(); err != nil {
		return nil, err
	}
	if in.fixed, err = in.Resolve(problem.Fixed); err != nil {
		return nil, err
	}
	in.fixedAt = map[int32]itemset.Set{}
	for _, seed := range in.fixed {
		in.fixedAt[seed.Node] = seed.Items
	}
	if err = in.setBudgets(problem.Budgets); err != nil {
		return nil, err
	}
	in.resources.Workers = parallel.Workers(in.settings.Workers)
	if in.resources.Memory, err = memory.Resolve(in.settings.MemoryLimit); err != nil {
		return nil, err
	}
	provenance.Seed(in.settings.Seed)
	in.odds = sync.OnceValue(func() *rrset.Odds { return rrset.NewOdds(in.Graph) })
	in.simulator = in.newSimulator(rng.Comparison)
	return in, in.CheckMemory(in.resources.Memory, in.resources.Workers)
}

func (in *instance) setBudgets(budgets uic.Budgets) error {
	if len(budgets) == 0 {
		return errors.New("the problem has no Budgets; set them, as with uic.Each(10)")
	}
	for _, name := range slices.Sorted(maps.Keys(budgets)) {
		if _, err := in.Catalog.Index(name); err != nil && name != everyItem {
			return fmt.Errorf("budgets: %w", err)
		}
		if budgets[name] < 0 {
			return fmt.Errorf("the budget of %q is %d; give 0 or more seeds", name, budgets[name])
		}
	}
	for i, item := range in.Catalog.Items() {
		placed := len(in.fixedNodes(i))
		budget, named := budgets[item.Name]
		if !named && placed == 0 {
			budget = budgets[everyItem]
		}
		if free := in.Graph.Nodes() - placed; budget > free {
			in.warn("the budget of %q is %d, but only %d nodes can take it; lower it to silence this", item.Name, budget, free)
			budget = free
		}
		if in.budgets = append(in.budgets, budget); budget > 0 {
			in.turns = append(in.turns, i)
		}
	}
	truncated := in.Catalog.Truncated()
	slices.SortStableFunc(in.turns, func(a, b int) int { return cmp.Compare(truncated[b], truncated[a]) })
	return nil
}

func (in *instance) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(in.result.Warnings, warning) {
		in.result.Warnings = append(in.result.Warnings, warning)
	}
}

func (in *instance) stream(purpose rng.Purpose) rng.Stream { return rng.New(in.settings.Seed, purpose) }

func (in *instance) newSimulator(purpose rng.Purpose) *diffusion.Simulator {
	return diffusion.NewSimulator(in.Model, in.stream(purpose), in.resources.Workers)
}

func (in *instance) name(item int) string { return in.Catalog.Items()[item].Name }

func (in *instance) totalBudget() int {
	total := 0
	for _, budget := range in.budgets {
		total += budget
	}
	return total
}

func (in *instance) fixedNodes(item int) []int32 {
	var nodes []int32
	for _, seed := range in.fixed {
		if seed.Items.Has(item) {
			nodes = append(nodes, seed.Node)
		}
	}
	return nodes
}

func (in *instance) emptyPlan() plan { return make(plan, len(in.budgets)) }

// seeds returns a plan together with the fixed seeds.
func (in *instance) seeds(p plan) []diffusion.Offer {
	var added []diffusion.Offer
	for item, nodes := range p {
		for _, v := range nodes {
			added = append(added, diffusion.Offer{Node: v, Items: itemset.Only(item)})
		}
	}
	return diffusion.Merge(in.fixed, added)
}

func (in *instance) allocation(p plan) uic.Allocation {
	allocation := uic.Allocation{}
	for item, nodes := range p {
		names := []string{}
		for _, v := range slices.Concat(in.fixedNodes(item), nodes) {
			names = append(names, in.Graph.Name(v))
		}
		allocation[in.name(item)] = names
	}
	return allocation
}

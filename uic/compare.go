package uic

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
)

// Alternative is an allocation to compare with, under a name for readers.
type Alternative struct {
	// Name may be empty, and the alternative is then known by its position.
	Name       string
	Allocation Allocation
}

// Comparisons sets one allocation beside some alternatives.
type Comparisons struct {
	// Welfare is that of the allocation itself, and Seeds the number of its new seeds.
	Welfare Estimate `json:"welfare"`
	Seeds   int      `json:"seeds"`
	// Against has an entry for each alternative, in the order given.
	Against []Comparison `json:"against"`
	// Simulations is the number of possible worlds, each of which served every allocation.
	Simulations int `json:"simulations"`
	// Warnings each state a cause and its cure.
	Warnings []string `json:"warnings,omitempty"`
}

// Comparison sets an allocation beside one alternative.
type Comparison struct {
	// Name and Welfare are those of the alternative.
	Name    string   `json:"name"`
	Welfare Estimate `json:"welfare"`
	// Difference is the allocation's welfare less the alternative's. Its standard
	// error comes from the differences within each world.
	Difference Estimate `json:"difference"`
	// Seeds is the number of the alternative's new seeds. A node counts once for each item that it gets.
	Seeds int `json:"seeds"`
	// Shared lists by item the new seeds that both allocations have.
	Shared Allocation `json:"shared"`
}

// Differs reports whether the difference is more than two standard errors from
// zero. For allocations of equal welfare, that happens about one time in twenty.
func (c Comparison) Differs() bool { return math.Abs(c.Difference.Mean) > 2*c.Difference.StdErr }

// Compare estimates how much more welfare an allocation has than each alternative,
// all on top of the problem's fixed seeds. Every allocation meets the same possible
// worlds, those of [Simulate]. With these common random numbers, the luck of a world
// cancels in the difference, the more so the more seeds two allocations share.
//
// The settings are those of Simulate, but for ByNode. With RelativeError, the difference
// from an alternative that shares most seeds is measured four times as precisely as the
// welfare, within the same maximum. Compare does not check the problem's budgets.
func Compare(ctx context.Context, problem Problem, allocation Allocation, alternatives []Alternative, settings *Settings) (*Comparisons, error) {
	if len(alternatives) == 0 {
		return nil, errors.New("there is nothing to compare the allocation with; give at least one alternative")
	}
	run, err := newSimulation(ctx, problem, settings)
	if err != nil {
		return nil, err
	}
	defer run.limit.Hold()()
	ours, err := run.problem.Resolve(problem.Fixed, allocation)
	if err != nil {
		return nil, err
	}
	allocations := [][]diffusion.Offer{ours}
	named := []map[string][]string{allocation}
	result := &Comparisons{Seeds: sharedSeeds(run.problem, ours, ours).count()}
	for a, alternative := range alternatives {
		name := cmp.Or(alternative.Name, fmt.Sprint("alternative ", a+1))
		theirs, err := run.problem.Resolve(problem.Fixed, alternative.Allocation)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		allocations = append(allocations, theirs)
		named = append(named, alternative.Allocation)
		result.Against = append(result.Against, Comparison{
			Name:   name,
			Seeds:  sharedSeeds(run.problem, theirs, theirs).count(),
			Shared: sharedSeeds(run.problem, ours, theirs),
		})
	}
	compared, err := run.simulator.Compare(ctx, allocations, run.plan)
	if err != nil {
		return nil, err
	}
	result.Simulations = compared.Simulations
	result.Warnings = append(run.problem.WaveWarnings(named...), run.warnings(compared.Welfare[0], compared.Simulations)...)
	result.Welfare = estimateOf(compared.Welfare[0])
	for a := range result.Against {
		result.Against[a].Welfare = estimateOf(compared.Welfare[a+1])
		result.Against[a].Difference = estimateOf(compared.Lead[a+1])
	}
	return result, nil
}

// sharedSeeds lists the seeds, other than the fixed ones, that are in both lists. Each list is in node order.
func sharedSeeds(problem *compiled.Problem, ours, theirs []diffusion.Offer) Allocation {
	shared := Allocation{}
	for _, seed := range ours {
		at, found := slices.BinarySearchFunc(theirs, seed.Node, func(offer diffusion.Offer, v int32) int { return cmp.Compare(offer.Node, v) })
		if !found {
			continue
		}
		for _, item := range problem.Catalog.Names(seed.Items & theirs[at].Items &^ problem.FixedAt[seed.Node]) {
			shared[item] = append(shared[item], problem.Graph.Name(seed.Node))
		}
	}
	return shared
}

// count returns the number of seeds, a node counting once for each of its items.
func (a Allocation) count() (seeds int) {
	for _, nodes := range a {
		seeds += len(nodes)
	}
	return seeds
}

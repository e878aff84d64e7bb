// Package plan shares an order of nodes among the items, within a problem's limits.
package plan

import (
	"cmp"
	"slices"
	"sync"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Plan lists each item's new seeds, without the fixed ones.
type Plan [][]int32

// Builder makes plans for one problem.
type Builder struct {
	*compiled.Problem
	*compiled.Limits
	// ItemOrder lists the items that have a budget, by falling truncated utility.
	ItemOrder []int

	byDegree func() []int32
}

// NewBuilder returns a Builder.
func NewBuilder(problem *compiled.Problem, limits *compiled.Limits) *Builder {
	b := &Builder{Problem: problem, Limits: limits, byDegree: sync.OnceValue(problem.Graph.ByDegree)}
	for item, budget := range limits.Budgets {
		if budget > 0 {
			b.ItemOrder = append(b.ItemOrder, item)
		}
	}
	truncated := problem.Common().Truncated()
	slices.SortStableFunc(b.ItemOrder, func(i, j int) int { return cmp.Compare(truncated[j], truncated[i]) })
	return b
}

// Empty returns the plan without seeds.
func (b *Builder) Empty() Plan { return make(Plan, len(b.Budgets)) }

// ItemName returns the user's name for an item.
func (b *Builder) ItemName(item int) string { return b.Catalog.Items()[item].Name }

// Seeds returns a plan together with the fixed seeds.
func (b *Builder) Seeds(p Plan) []diffusion.Offer {
	var added []diffusion.Offer
	for item, nodes := range p {
		for _, v := range nodes {
			added = append(added, diffusion.Offer{Node: v, Items: itemset.Only(item)})
		}
	}
	return diffusion.Merge(b.Fixed, added)
}

// Allocation returns the same by name, each item's fixed seeds first.
func (b *Builder) Allocation(p Plan) map[string][]string {
	allocation := map[string][]string{}
	for item, nodes := range p {
		names := []string{}
		for _, v := range slices.Concat(b.FixedNodes(item), nodes) {
			names = append(names, b.Graph.Name(v))
		}
		allocation[b.ItemName(item)] = names
	}
	return allocation
}

// Spent returns what a plan costs.
func (b *Builder) Spent(p Plan) (total float64) {
	for _, v := range slices.Concat(p...) {
		total += b.Cost(v)
	}
	return total
}

// NodesToOffer returns how long an order must be to exhaust the limits.
func (b *Builder) NodesToOffer() int {
	if b.Shared() {
		return b.Graph.Nodes()
	}
	return b.TotalBudget()
}

// Complete extends a ranking that ran out of gains to enough eligible nodes for
// a total of seeds, by falling degree, the fixed seeds last.
func (b *Builder) Complete(ranked []int32, total int) []int32 {
	if len(ranked) >= total {
		return ranked
	}
	return b.Extend(ranked, b.byDegree(), total)
}

// Extend is Complete with any order of all nodes.
func (b *Builder) Extend(ranked, all []int32, total int) []int32 {
	order := slices.Clone(ranked)
	listed := map[int32]bool{}
	for _, v := range ranked {
		listed[v] = true
	}
	for _, v := range all {
		if len(order) >= total {
			return order
		}
		if !listed[v] && b.FixedAt[v] == 0 && b.Eligible(v) {
			order = append(order, v)
		}
	}
	if len(order) < total {
		for _, seed := range b.Fixed {
			if !listed[seed.Node] && b.Eligible(seed.Node) {
				order = append(order, seed.Node)
			}
		}
	}
	return order
}

// Package groupbound certifies allocations for problems with maximin, group floors or
// group budgets. The steps in its comments are those of the proof in docs/certificate.md:
//
//	step 8, measures and their RR sets   goal.go, sets.go
//	step 9, a cut for each measure       row.go
//	step 10, refuting a value            master.go, seeds.go, relaxation.go
//	step 11, the allocation's measures   lower.go
package groupbound

import (
	"math"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
)

// Measure is the expectation of a metric, divided by a size. A group's share is its
// adopters over its nodes, and the total welfare has the size 1.
type Measure struct {
	diffusion.Metric
	Size float64
}

// Floor is the least value that a measure may have.
type Floor struct {
	Measure
	Least float64
}

// Goal asks for the highest least value of some measures, among the allocations that meet some floors.
type Goal struct {
	Objective []Measure
	// Floors has the problem's floors by item, and then those by group.
	Floors []Floor
}

// Welfare is the measure of the total welfare.
var Welfare = Measure{Size: 1}

// Share returns the measure of the share of a group, given by its number.
func Share(groups *diffusion.Groups, group int) Measure {
	return Measure{diffusion.Metric{Quantity: diffusion.AnyAdopters, Group: group}, float64(groups.List[group-1].Nodes)}
}

// NewGoal states a problem's objective and floors as measures.
func NewGoal(groups *diffusion.Groups, limits *compiled.Limits) Goal {
	var goal Goal
	for k, group := range groups.List {
		if limits.Maximin && group.Weight > 0 {
			goal.Objective = append(goal.Objective, Measure{diffusion.Metric{Group: k + 1}, group.Weight})
		}
	}
	if !limits.Maximin {
		goal.Objective = []Measure{Welfare}
	}
	for k, item := range limits.Floors.Items {
		adopters := Measure{diffusion.Metric{Quantity: diffusion.ItemAdopters, Item: item}, 1}
		goal.Floors = append(goal.Floors, Floor{adopters, limits.Floors.Adopters[k]})
	}
	for _, floor := range limits.GroupFloors {
		goal.Floors = append(goal.Floors, Floor{Share(groups, floor.Group), floor.Share})
	}
	return goal
}

// Value returns the objective, given the value of each measure.
func (g Goal) Value(of func(Measure) float64) float64 {
	least := math.Inf(1)
	for _, measure := range g.Objective {
		least = min(least, of(measure))
	}
	return least
}

// RootWeight returns how much a node counts in the measure's metric.
func (m Measure) RootWeight(model diffusion.Model, v int32) float64 {
	switch {
	case m.Group != diffusion.Everyone && int(model.Groups.Of[v]) != m.Group:
		return 0
	case m.Quantity == diffusion.Welfare:
		return model.Weight(v)
	}
	return 1
}

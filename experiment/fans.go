package experiment

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// BestConnectedFans is a solver, and the baseline for a problem with tastes by node. It gives each item
// to those of its fans who have the highest out-degree for their cost. A node is a fan of the item
// for which it has the highest utility, unless that is negative. A node without tastes is no fan.
func BestConnectedFans(ctx context.Context, problem uic.Problem, settings *solvers.Settings) (*solvers.Result, error) {
	if problem.Tastes == nil || problem.Tastes.ByGroup() {
		return nil, errors.New("fans are found from the tastes of nodes; give the problem some, as from learn.FitTastes")
	}
	task, err := solvers.NewTask(problem, settings)
	if err != nil {
		return nil, err
	}
	favourites := favouriteItems(problem)
	// The items take turns, so that they share any common budget.
	for added := true; added && ctx.Err() == nil; {
		added = false
		for _, item := range task.Items() {
			score := func(v int) float64 {
				if favourites[task.Graph.Name(v)] != item {
					return -1
				}
				return float64(task.Graph.OutDegree(v)) / task.Cost(v)
			}
			if v := task.Best(item, score); v >= 0 && score(v) >= 0 {
				added = task.Add(item, v) || added
			}
		}
	}
	result, err := task.Result(ctx)
	if err == nil {
		result.Solver = "best-connected fans"
	}
	return result, err
}

// favouriteItems maps each fan to their item. Ties go to the item that is listed first.
func favouriteItems(problem uic.Problem) map[string]string {
	items := problem.Items.List()
	columns := problem.Tastes.Items()
	favourites := map[string]string{}
	for node, own := range problem.Tastes.All() {
		best := math.Inf(-1)
		for _, item := range items {
			utility := item.Utility
			if column := slices.Index(columns, item.Name); column >= 0 && !math.IsNaN(own[column]) {
				utility = own[column]
			}
			if utility > best && utility >= 0 {
				best = utility
				favourites[node] = item.Name
			}
		}
	}
	return favourites
}

package uictest

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/welmax/welmax/uic"
)

// Optimum returns the highest exact value of a problem's objective within all its limits
// and floors. It is −1 if no allocation meets the floors.
func Optimum(t testing.TB, problem uic.Problem) float64 {
	t.Helper()
	best := -1.0
	for allocation := range Feasible(problem) {
		outcome := Must(uic.Exact(context.Background(), problem, allocation))(t)
		if meetsFloors(problem, outcome) && GroupShortfall(problem, outcome) == 0 {
			best = max(best, Value(problem, outcome))
		}
	}
	return best
}

func meetsFloors(problem uic.Problem, outcome *uic.Outcome) bool {
	for _, item := range outcome.Items {
		floor, named := problem.Floors[item]
		if !named {
			floor = problem.Floors["*"]
		}
		if outcome.Adopters[item].Mean < floor {
			return false
		}
	}
	return true
}

// Feasible yields every allocation of new seeds that keeps a problem's limits,
// floors aside. Each lasts until the next.
func Feasible(problem uic.Problem) iter.Seq[uic.Allocation] {
	items, nodes := problem.Items.Names(), problem.Graph.Names()
	return func(yield func(uic.Allocation) bool) {
		allocation := uic.Allocation{}
		// Limits that are broken stay broken when seeds are added.
		var extend func(firstPair int) bool
		extend = func(firstPair int) bool {
			more := yield(allocation)
			for pair := firstPair; more && pair < len(items)*len(nodes); pair++ {
				item, node := items[pair/len(nodes)], nodes[pair%len(nodes)]
				if slices.Contains(problem.Fixed[item], node) {
					continue
				}
				before := allocation[item]
				allocation[item] = append(before, node)
				if brokenLimit(problem, allocation) == nil {
					more = extend(pair + 1)
				}
				allocation[item] = before
			}
			return more
		}
		extend(0)
	}
}

// CheckLimits fails the test if the new seeds of an allocation break a budget or
// a sum, are listed twice, or are not eligible.
func CheckLimits(t testing.TB, problem uic.Problem, allocation uic.Allocation) {
	t.Helper()
	if err := brokenLimit(problem, allocation); err != nil {
		t.Errorf("allocation %v: %v", allocation, err)
	}
}

// Spent returns what the new seeds of an allocation cost.
func Spent(problem uic.Problem, allocation uic.Allocation) float64 {
	total := 0.0
	for _, item := range problem.Items.Names() {
		total += cost(problem, newSeeds(problem, item, allocation))
	}
	return total
}

// spendRounding is the relative error allowed in a sum of costs.
const spendRounding = 1e-9

// brokenLimit follows the documentation of uic.Problem, not package compiled.
func brokenLimit(problem uic.Problem, allocation uic.Allocation) error {
	for item := range allocation {
		seeds := newSeeds(problem, item, allocation)
		for s, node := range seeds {
			if slices.Contains(problem.Exclude, node) || problem.Allow != nil && !slices.Contains(problem.Allow, node) {
				return fmt.Errorf("seed %s of %s is not eligible", node, item)
			}
			if slices.Contains(seeds[:s], node) {
				return fmt.Errorf("seed %s of %s is listed twice", node, item)
			}
		}
		if budget := maxSeeds(problem, item); len(seeds) > budget {
			return fmt.Errorf("%s has %d seeds, over its budget of %d", item, len(seeds), budget)
		}
		sum, limited := limitOf(problem, problem.SpendByItem, item)
		if spent := cost(problem, seeds); limited && spent > sum*(1+spendRounding) {
			return fmt.Errorf("the seeds of %s cost %v, over its sum of %v", item, spent, sum)
		}
	}
	if problem.Spend > 0 && Spent(problem, allocation) > problem.Spend*(1+spendRounding) {
		return fmt.Errorf("the seeds cost %v, over the sum of %v", Spent(problem, allocation), problem.Spend)
	}
	return brokenGroupBudget(problem, allocation)
}

func newSeeds(problem uic.Problem, item string, allocation uic.Allocation) []string {
	isFixed := func(node string) bool { return slices.Contains(problem.Fixed[item], node) }
	return slices.DeleteFunc(slices.Clone(allocation[item]), isFixed)
}

func cost(problem uic.Problem, nodes []string) float64 {
	total := 0.0
	for _, node := range nodes {
		price, given := problem.Costs[node]
		if !given {
			price = 1
		}
		total += price
	}
	return total
}

func maxSeeds(problem uic.Problem, item string) int {
	if len(problem.Budgets) > 0 {
		budget, _ := limitOf(problem, problem.Budgets, item)
		return budget
	}
	_, hasSum := limitOf(problem, problem.SpendByItem, item)
	if hasSum || (problem.Spend > 0 || onlyGroupBudgets(problem)) && len(problem.Fixed[item]) == 0 {
		return math.MaxInt
	}
	return 0
}

// limitOf looks an item up, with "*" for those that have no fixed seeds.
func limitOf[T any](problem uic.Problem, limits map[string]T, item string) (limit T, given bool) {
	limit, given = limits[item]
	if !given && len(problem.Fixed[item]) == 0 {
		limit, given = limits["*"]
	}
	return limit, given
}

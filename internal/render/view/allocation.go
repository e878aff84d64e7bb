package view

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/render/tabular"
)

// shownSeeds is how many of an item's seeds a reader sees. The table's CSV has them all.
const shownSeeds = 50

// Allocation lists each item's seeds: the given items first, then any others by name.
func Allocation(seeds map[string][]string, items ...string) Page {
	table := &tabular.Table{Title: "Allocation", Columns: []string{"item", "seeds", "nodes"}}
	for _, item := range ordered(seeds, items) {
		nodes := seeds[item]
		cell := tabular.Shown{Value: nodes}
		if len(nodes) > shownSeeds {
			cell.Text = fmt.Sprintf("%s and %d more", strings.Join(nodes[:shownSeeds], ", "), len(nodes)-shownSeeds)
		}
		table.Add(item, len(nodes), cell)
	}
	if len(table.Rows) == 0 {
		return Nothing("seeds")
	}
	return Page{table}
}

func ordered[V any](byItem map[string]V, first []string) []string {
	rest := slices.DeleteFunc(slices.Sorted(maps.Keys(byItem)), func(item string) bool { return slices.Contains(first, item) })
	return slices.Concat(first, rest)
}

// Outcome reports the fields of a uic.Outcome.
func Outcome[E fmt.Stringer](items []string, welfare E, adopters map[string]E, simulations int) Page {
	facts := &tabular.Table{Title: "Outcome", Note: "Exact values."}
	if simulations > 0 {
		facts.Note = "Mean ± standard error over " + tabular.Format(simulations) + " simulations."
	}
	facts.Add("welfare", welfare)
	for _, item := range ordered(adopters, items) {
		facts.Add("adopters of "+item, adopters[item])
	}
	return Page{facts}
}

// Limits reports the budgets, fixed seeds and floors of a uic.Problem.
func Limits(budgets map[string]int, fixed map[string][]string, floors map[string]float64) Page {
	named := slices.Concat(ordered(budgets, nil), ordered(fixed, nil), ordered(floors, nil))
	slices.Sort(named)
	table := &tabular.Table{Title: "Budgets", Columns: []string{"item", "new seeds", "fixed seeds", "floor on adopters"}}
	for _, item := range slices.Compact(named) {
		row := []any{item, nil, unlessZero(len(fixed[item])), unlessZero(floors[item])}
		if budget, given := budgets[item]; given {
			row[1] = budget
		}
		if item == "*" {
			row[0] = "each item without a budget or fixed seeds"
		}
		table.Add(row...)
	}
	if len(table.Rows) == 0 {
		return nil
	}
	return Page{Compact(table)}
}

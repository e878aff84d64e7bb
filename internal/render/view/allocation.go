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
	for _, item := range Ordered(seeds, items) {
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

// Ordered returns the given items, and then the map's others by name.
func Ordered[V any](byItem map[string]V, first []string) []string {
	isFirst := func(item string) bool { return slices.Contains(first, item) }
	return slices.Concat(first, slices.DeleteFunc(slices.Sorted(maps.Keys(byItem)), isFirst))
}

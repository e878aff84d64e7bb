package view

import (
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/render/tabular"
)

// Share is a cell with a percentage rounded down, so that it never claims too much.
func Share(share float64, decimals int, prefix string) tabular.Shown {
	const slack = 1e-9 // Keeps 0.29, which times 100 is just under 29, from showing as 28%.
	unit := math.Pow10(decimals)
	return tabular.Shown{Value: share, Text: prefix + tabular.Exact(math.Floor(share*100*unit+slack)/unit) + "%"}
}

// UnlessZero is a cell that is empty for the zero value.
func UnlessZero[T comparable](value T) any {
	if value == *new(T) {
		return nil
	}
	return value
}

// Bundle names items that are held together.
func Bundle(items []string) string { return strings.Join(items, " + ") }

// Title is "kind: name", or the kind alone if there is no name.
func Title(kind, name string) string { return strings.TrimSuffix(kind+": "+name, ": ") }

// Compact returns the table without its empty columns.
func Compact(table *tabular.Table) *tabular.Table {
	var filled []int
	for c := range table.Columns {
		isFilled := func(row []any) bool { return tabular.Format(tabular.At(row, c)) != "" }
		if slices.ContainsFunc(table.Rows, isFilled) {
			filled = append(filled, c)
		}
	}
	return table.Select(filled)
}

// Count is a number with a noun whose plural ends in s, such as "1 seed" or "1,200 seeds".
func Count(number int, noun string) string {
	if number == 1 {
		return "1 " + noun
	}
	return tabular.Format(number) + " " + noun + "s"
}

// Amount is a cell for a sum of money, which shows its cents however large it is.
func Amount(sum float64) tabular.Shown {
	const cents = 100
	if sum < 1 {
		return tabular.Shown{Value: sum, Text: tabular.Format(sum)}
	}
	return tabular.Shown{Value: sum, Text: tabular.Exact(math.Round(sum*cents) / cents)}
}

// Without returns the table without the named columns.
func Without(table *tabular.Table, names ...string) *tabular.Table {
	var kept []int
	for c, name := range table.Columns {
		if !slices.Contains(names, name) {
			kept = append(kept, c)
		}
	}
	return table.Select(kept)
}

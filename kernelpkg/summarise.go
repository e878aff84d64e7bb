package kernelpkg

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/welmax/welmax/internal/render/tabular"
)

// GroupedTable is a table whose rows are grouped, ready to be summarised.
type GroupedTable struct {
	table *Table
	by    []string
}

// GroupBy groups the rows that agree in the named columns. With none, all rows form one group.
func (t *Table) GroupBy(columns ...string) GroupedTable {
	return GroupedTable{t, slices.Clone(columns)}
}

// Summarise returns a table with a row for each group, in order of appearance.
// It has the columns that the rows are grouped by, and then one for each summary.
func (g GroupedTable) Summarise(summaries ...Summary) *Table {
	summarised := g.table.clone()
	by, _ := summarised.find(g.by...)
	sources := make([]int, len(summaries))
	columns := slices.Clone(g.by)
	for i, summary := range summaries {
		switch {
		case summary.reduce == nil:
			summarised.err = errors.New("a summary is empty; make one with Mean, Count or the like")
		case slices.Contains(columns, summary.name):
			summarised.err = fmt.Errorf("the summary would have two columns called %q; leave one out", summary.name)
		case summary.column != nil:
			places, _ := summarised.find(*summary.column)
			sources[i] = places[0]
		}
		columns = append(columns, summary.name)
	}
	if summarised.err != nil {
		return summarised
	}
	groups := levelsOf(summarised.Rows, by...).split(summarised.Rows)
	summarised.Columns = columns
	summarised.Rows = nil
	for _, rows := range groups {
		var cells []any
		for _, place := range by {
			cells = append(cells, tabular.At(rows[0], place))
		}
		for i, summary := range summaries {
			cells = append(cells, summary.reduce(valuesIn(rows, sources[i])))
		}
		summarised.Add(cells...)
	}
	return summarised
}

func valuesIn(rows [][]any, column int) []any {
	values := make([]any, len(rows))
	for r, row := range rows {
		values[r] = tabular.At(row, column)
	}
	return values
}

// Summary reduces a group of rows to one cell. Summaries of a column skip its cells that are not numbers.
type Summary struct {
	name string
	// column is nil for a summary of whole rows.
	column *string
	reduce func(values []any) any
}

// Mean is the mean of a column, under the column's own name, with a standard error that takes the
// rows to be independent. If some rows have no number, the cell says how many had one.
func Mean(column string) Summary { return Summary{column, &column, tabular.Mean} }

// Count is the number of rows, under the name "count".
func Count() Summary { return Summary{"count", nil, func(values []any) any { return len(values) }} }

// Min is the lowest cell of a column, under the name "min COLUMN".
func Min(column string) Summary { return extreme("min", column, slices.MinFunc) }

// Max is the highest cell of a column, under the name "max COLUMN".
func Max(column string) Summary { return extreme("max", column, slices.MaxFunc) }

func extreme(name, column string, pick func([]any, func(a, b any) int) any) Summary {
	return Summary{name + " " + column, &column, func(values []any) any {
		values = slices.DeleteFunc(values, func(value any) bool { return !tabular.CellOf(value).Numeric() })
		if len(values) == 0 {
			return nil
		}
		return pick(values, func(a, b any) int { return compareCells(a, b, 1) })
	}}
}

// Sum is the total of a column, under the name "sum COLUMN".
func Sum(column string) Summary { return statistic("sum", column, 1, floats.Sum) }

// Median is the median of a column, under the name "median COLUMN".
func Median(column string) Summary {
	return statistic("median", column, 1, func(x []float64) float64 {
		slices.Sort(x)
		return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
	})
}

// StdDev is the sample standard deviation of a column, under the name "sd COLUMN".
func StdDev(column string) Summary {
	return statistic("sd", column, 2, func(x []float64) float64 { return stat.StdDev(x, nil) })
}

// statistic gives an empty cell for fewer than least numbers, and a duration for durations.
func statistic(name, column string, least int, compute func([]float64) float64) Summary {
	return Summary{name + " " + column, &column, func(values []any) any {
		cells := tabular.Numbers(values)
		if len(cells) < least {
			return nil
		}
		numbers := make([]float64, len(cells))
		for i, cell := range cells {
			numbers[i] = cell.Value
		}
		if cells[0].Kind == tabular.Seconds {
			return time.Duration(compute(numbers) * float64(time.Second))
		}
		return compute(numbers)
	}}
}

// SortBy returns the rows in ascending order of the first column, then of the next, and so on.
// Numbers come before text, and empty cells last. Rows that tie keep their order.
func (t *Table) SortBy(columns ...string) *Table { return t.sorted(columns, 1) }

// SortByDescending is [Table.SortBy] in descending order, still with numbers first and empty cells last.
func (t *Table) SortByDescending(columns ...string) *Table { return t.sorted(columns, -1) }

func (t *Table) sorted(columns []string, direction int) *Table {
	sorted := t.clone()
	places, ok := sorted.find(columns...)
	if !ok {
		return sorted
	}
	slices.SortStableFunc(sorted.Rows, func(a, b []any) (order int) {
		for _, place := range places {
			order = cmp.Or(order, compareCells(tabular.At(a, place), tabular.At(b, place), direction))
		}
		return order
	})
	return sorted
}

func compareCells(first, second any, direction int) int {
	a, b := tabular.CellOf(first), tabular.CellOf(second)
	// Kinds rise from empty through text to numbers.
	byKind := cmp.Compare(min(b.Kind, tabular.Integer), min(a.Kind, tabular.Integer))
	if a.Numeric() {
		return cmp.Or(byKind, direction*cmp.Compare(a.Value, b.Value))
	}
	return cmp.Or(byKind, direction*strings.Compare(a.Text, b.Text))
}

// repetitionColumn tells apart the rows that figures and pivots average.
const repetitionColumn = "repetition"

// overRepetitions averages a column over the rows that agree in the columns by, if
// these differ in their repetition. Otherwise it returns t and reports false.
func (t *Table) overRepetitions(by []string, column string) (means *Table, averaged bool) {
	by = slices.Compact(slices.Sorted(slices.Values(by)))
	if !slices.Contains(t.Columns, repetitionColumn) || slices.Contains(by, column) ||
		t.distinct(by) == len(t.Rows) || t.distinct(append(slices.Clone(by), repetitionColumn)) != len(t.Rows) {
		return t, false
	}
	return t.GroupBy(by...).Summarise(Mean(column)), true
}

func (t *Table) repetitionsNote() string {
	return tabular.RepetitionsNote(t.distinct([]string{repetitionColumn}))
}

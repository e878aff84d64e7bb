package kernelpkg

import (
	"errors"
	"slices"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/solvers"
)

// Tabular is a value that lays itself out as a table: the Seeds, Curve or Degree
// of a solvers.Explanation, or the ByNode of a uic.Outcome.
type Tabular interface {
	Cells() (columns []string, rows [][]any)
}

// Tabulate returns all the rows of a value as a table, to filter, draw or save.
// For the results of a sweep it is [TableOf].
func Tabulate(value Tabular) *Table {
	if results, swept := value.(*experiment.Results); swept {
		return TableOf(results)
	}
	table := &Table{}
	if value != nil {
		table.Columns, table.Rows = value.Cells()
	}
	if table.Columns == nil {
		table.err = errors.New("there is nothing to tabulate; pass a part of what solvers.Explain returns")
	}
	return table
}

// Spending draws welfare against the sum spent, as the seeds are bought in order
// of their value for cost. Where the line flattens, further seeds add little.
func Spending(explanation *solvers.Explanation) *Figure {
	if explanation == nil || len(explanation.Curve) == 0 {
		return faulty(errors.New("the explanation is empty; get one from solvers.Explain"))
	}
	title, axis := "Welfare against the number of seeds", "seeds"
	if slices.ContainsFunc(explanation.Seeds, func(seed solvers.SeedValue) bool { return seed.Cost != 1 }) {
		title = "Welfare against the sum spent"
		axis = "spent"
	}
	table := NewTable(title, "allocation", axis, "welfare")
	for _, point := range explanation.Curve {
		table.Add("these seeds", point.Spent, point.Welfare)
	}
	if degree := explanation.Degree; degree != nil {
		table.Add("seeding by degree", degree.Spent, degree.Welfare)
	}
	return Lines(table, axis, "welfare", "allocation").Captioned(
		"The seeds are added in the order of their table. Where the line flattens, further seeds add little. " +
			"A plan made for a smaller budget may do better than the line.")
}

package kernelpkg

import (
	"errors"
	"slices"

	"github.com/welmax/welmax/experiment"
)

// Data is what figures are drawn from: one row for each point.
type Data interface {
	*Table | *experiment.Results
}

// TableOf returns data as a table of its own, to filter, pivot or extend. The
// columns of a sweep's results are those of [experiment.Results.Cells].
func TableOf[D Data](data D) *Table {
	results, swept := any(data).(*experiment.Results)
	if !swept {
		return any(data).(*Table).clone()
	}
	if results == nil {
		return &Table{err: errors.New("the results are nil; get them from experiment.Run")}
	}
	table := &Table{keys: []string{"network", "configuration", "budget", "solver"}}
	table.Columns, table.Rows = results.Cells()
	if slices.ContainsFunc(results.Rows, func(row experiment.Row) bool { return row.Cached }) {
		table.remarks = map[string]string{"seconds": "Includes cached timings, measured in an earlier run."}
	}
	return table
}

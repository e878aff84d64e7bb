package experiment

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

// Cells returns the results as a tidy table, for kernelpkg. The columns are
// network, configuration, budget, solver, repetition if the sweep has any, welfare,
// difference if it has a baseline, "adopters of ITEM" for each item, spent if any run has
// costs, seconds, samples, guarantee, certificate, "floors met", status, cached, warnings and allocation.
func (r *Results) Cells() (columns []string, rows [][]any) {
	table := r.full()
	return table.Columns, table.Rows
}

func (r *Results) full() *tabular.Table {
	if r == nil {
		r = &Results{}
	}
	var items []string
	table := &tabular.Table{Columns: []string{"network", "configuration", "budget", "solver", "repetition", "welfare", "difference"}}
	for _, row := range r.Rows {
		for _, item := range row.Items {
			if !slices.Contains(items, item) {
				items = append(items, item)
				table.Columns = append(table.Columns, "adopters of "+item)
			}
		}
	}
	table.Columns = append(table.Columns,
		"spent", "seconds", "samples", "guarantee", "certificate", "floors met", "status", "cached", "warnings", "allocation")
	for _, row := range r.Rows {
		table.Add(row.cells(items)...)
	}
	if !slices.ContainsFunc(r.Rows, func(row Row) bool { return row.Spent > 0 }) {
		table = view.Without(table, "spent")
	}
	if r.repetitions() == 0 {
		table = view.Without(table, "repetition")
	}
	if r.Baseline == "" {
		table = view.Without(table, "difference")
	}
	return table
}

func (row Row) cells(items []string) []any {
	// A run without a result shows its status where a reader looks for numbers.
	ifDone := func(value any) any {
		if row.Status != Done {
			return tabular.Shown{Text: string(row.Status)}
		}
		return value
	}
	var difference any
	if row.Difference != nil {
		difference = *row.Difference
	}
	cells := []any{
		row.Network, row.Configuration, row.Budget.cell(), row.Solver, row.Repetition, ifDone(row.Welfare), ifDone(difference),
	}
	for _, item := range items {
		var adopters any
		if row.Status == Done && slices.Contains(row.Items, item) {
			adopters = row.Adopters[item]
		}
		cells = append(cells, adopters)
	}
	var spent, seconds, samples, guarantee, certificate, floorsMet, allocation any
	seconds = time.Duration(row.Seconds * float64(time.Second))
	if row.Cached {
		seconds = tabular.Shown{Value: seconds, Text: tabular.Format(seconds) + " (cached)"}
	}
	if row.Spent > 0 {
		spent = view.Amount(row.Spent)
	}
	if row.Samples > 0 {
		samples = row.Samples
	}
	if row.Guarantee.Ratio > 0 {
		guarantee = view.Share(row.Guarantee.Ratio, 1, "")
	}
	if row.Certificate != nil {
		certificate = view.Share(row.Certificate.Ratio, 1, "")
	}
	if row.Floors != nil {
		floorsMet = row.Floors.Met
	}
	if row.Allocation != nil {
		text, _ := json.Marshal(row.Allocation) // Strings always encode.
		allocation = string(text)
	}
	status := strings.TrimSuffix(string(row.Status)+": "+row.Reason, ": ")
	return append(cells, spent, ifDone(seconds), samples, guarantee, certificate, floorsMet,
		status, row.Cached, strings.Join(row.Warnings, " | "), allocation)
}

// brief is the table for readers, with the means over any repetitions. A network
// or configuration that all rows share moves to its title.
func (r *Results) brief() *tabular.Table {
	full := r.full()
	if repetitions := r.repetitions(); repetitions > 0 {
		means := r.means()
		full = means.full()
		if !slices.ContainsFunc(means.Rows, func(row Row) bool { return row.Repetition < repetitions }) {
			full = view.Without(full, "repetition")
		} else if c := slices.Index(full.Columns, "repetition"); c >= 0 {
			full.Columns[c] = "finished repetitions"
		}
	}
	var kept []int
	var shared []string
	for c, name := range full.Columns[:slices.Index(full.Columns, "status")] {
		differs := func(row []any) bool { return row[c] != full.Rows[0][c] }
		if c > 1 || len(full.Rows) == 0 || slices.ContainsFunc(full.Rows, differs) {
			kept = append(kept, c)
		} else {
			shared = append(shared, fmt.Sprint(name, " ", full.Rows[0][c]))
		}
	}
	table := view.Compact(full.Select(kept))
	table.Title = strings.TrimSuffix("Sweep: "+strings.Join(shared, "; "), ": ")
	table.Note = r.note(table.Columns)
	return table
}

// note says what the numbers in the table for readers mean.
func (r *Results) note(columns []string) string {
	simulations := tabular.Format(r.Simulations)
	note := fmt.Sprintf("Mean ± standard error over the same %s simulations.", simulations)
	if repetitions := r.repetitions(); repetitions > 1 {
		note = fmt.Sprintf("Mean ± standard error over %d repetitions, which includes each solver's own randomness. "+
			"Each repetition scores all solvers in the same %s simulations. %s", repetitions, simulations, tabular.RepetitionsNote(repetitions))
		if slices.Contains(columns, "certificate") {
			note += " A certificate is the lowest of its repetitions."
		}
	}
	if r.Baseline != "" {
		note += fmt.Sprintf(" The difference is a solver's welfare less that of %s, paired by simulation.", r.Baseline)
	}
	return note
}

// boldHighestWelfare marks the best solver of each problem in the table for readers.
func boldHighestWelfare(table *tabular.Table) {
	solver, welfare := slices.Index(table.Columns, "solver"), slices.Index(table.Columns, "welfare")
	if solver < 0 || welfare < 0 {
		return
	}
	byProblem := map[string][]*any{}
	for _, row := range table.Rows {
		problem := fmt.Sprintf("%#v", row[:solver])
		byProblem[problem] = append(byProblem[problem], &row[welfare])
	}
	for _, cells := range byProblem {
		tabular.BoldBest(cells, false)
	}
}

// Remarks gives each failure's reason and each warning once, with the solver that it concerns.
func (r *Results) Remarks() []string {
	if r == nil {
		return nil
	}
	var remarks []string
	add := func(remark string) {
		if !slices.Contains(remarks, remark) {
			remarks = append(remarks, remark)
		}
	}
	for _, row := range r.Rows {
		if row.Reason != "" {
			add(fmt.Sprintf("%s %s: %s.", row.Solver, row.Status, row.Reason))
		}
		for _, warning := range row.Warnings {
			add(fmt.Sprintf("%s: %s.", row.Solver, warning))
		}
	}
	return append(remarks, r.Warnings...)
}

func init() { view.Register((*Results).page) }

func (r *Results) page() view.Page {
	if r == nil || len(r.Rows) == 0 {
		return view.Nothing("results")
	}
	return view.Page{r.brief()}.Warn(r.Remarks()...)
}

// HTML returns the table that a notebook shows, with the reasons for any failures.
func (r *Results) HTML() string { return r.page().HTML() }

// String is HTML as text.
func (r *Results) String() string { return r.page().String() }

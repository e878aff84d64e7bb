package experiment

import (
	"cmp"
	"slices"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/uic"
)

// repetitions is how many the sweep has, or zero if it was not repeated.
func (r *Results) repetitions() (last int) {
	for _, row := range r.Rows {
		last = max(last, row.Repetition)
	}
	return last
}

// means has one row for all the repetitions of a run, whose Repetition is how many of them finished.
func (r *Results) means() *Results {
	var runs [][]Row
	index := map[[4]string]int{}
	for _, row := range r.Rows {
		run := [4]string{row.Network, row.Configuration, row.Budget.String(), row.Solver}
		if _, seen := index[run]; !seen {
			index[run] = len(runs)
			runs = append(runs, nil)
		}
		runs[index[run]] = append(runs[index[run]], row)
	}
	means := *r
	means.Rows = nil
	for _, run := range runs {
		means.Rows = append(means.Rows, meanRow(run))
	}
	return &means
}

// meanRow averages the finished repetitions. Of what is claimed about them, it keeps the weakest.
func meanRow(run []Row) Row {
	done := slices.DeleteFunc(slices.Clone(run), func(row Row) bool { return row.Status != Done })
	if len(done) == 0 {
		row := run[0]
		row.Repetition = 0
		return row
	}
	meanOf := func(value func(Row) any) uic.Estimate {
		values := make([]any, len(done))
		for i, row := range done {
			values[i] = value(row)
		}
		mean := tabular.MeanOf(tabular.Numbers(values))
		return uic.Estimate{Mean: mean.Mean, StdErr: mean.StdErr}
	}
	mean := done[0]
	mean.Repetition = len(done)
	mean.Welfare = meanOf(func(row Row) any { return row.Welfare })
	mean.Adopters = map[string]uic.Estimate{}
	for _, item := range mean.Items {
		mean.Adopters[item] = meanOf(func(row Row) any { return row.Adopters[item] })
	}
	mean.Spent = meanOf(func(row Row) any { return row.Spent }).Mean
	mean.Seconds = meanOf(func(row Row) any { return row.Seconds }).Mean
	mean.Samples = int(meanOf(func(row Row) any { return row.Samples }).Mean)
	for _, row := range done {
		mean.Cached = mean.Cached || row.Cached
		mean.Difference = cmp.Or(mean.Difference, row.Difference)
		mean.Guarantee.Ratio = min(mean.Guarantee.Ratio, row.Guarantee.Ratio)
		if mean.Certificate != nil && (row.Certificate == nil || row.Certificate.Ratio < mean.Certificate.Ratio) {
			mean.Certificate = row.Certificate
		}
		if row.Floors != nil && !row.Floors.Met {
			mean.Floors = row.Floors
		}
	}
	if mean.Difference != nil {
		difference := meanOf(func(row Row) any { return row.Difference })
		mean.Difference = &difference
	}
	return mean
}

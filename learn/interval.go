package learn

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

// Interval is a figure from the whole log, with its spread over the replicates.
type Interval struct {
	// Name is an item, the items of a bundle joined by " + ", or "welfare".
	Name     string
	Estimate float64
	// StdErr is the standard deviation of Values.
	StdErr float64
	// Low and High are the percentiles of Values that enclose the share Confidence.
	Low, High, Confidence float64
	// Values holds the figure for each replicate.
	Values []float64
}

func newInterval(name string, estimate float64, values []float64, confidence float64) Interval {
	sorted := slices.Sorted(slices.Values(values))
	// The k-th of n values has a share k/(n+1) of the distribution below it, on average.
	outside := min(max(0, int(float64(len(values)+1)*(1-confidence)/2+1e-9)-1), (len(values)-1)/2)
	deviation := stat.StdDev(values, nil)
	if math.IsNaN(deviation) {
		deviation = math.Inf(1) // Some replicate never makes this choice.
	}
	return Interval{name, estimate, deviation, sorted[outside], sorted[len(sorted)-1-outside], confidence, values}
}

func intervalPage(title string, intervals ...Interval) view.Page {
	table := &tabular.Table{Title: title, Columns: []string{"", "estimate", "standard error", "low", "high"}}
	for _, i := range intervals {
		table.Add(i.Name, tabular.Fixed(i.Estimate, 3), tabular.Fixed(i.StdErr, 3),
			tabular.Fixed(i.Low, 3), tabular.Fixed(i.High, 3))
		table.Note = fmt.Sprintf("Low and high enclose %.4g%% of %d bootstrap replicates.", 100*i.Confidence, len(i.Values))
	}
	return view.Page{table}
}

func (i Interval) String() string {
	return fmt.Sprintf("%.3f (%.4g%% interval %.3f to %.3f)", i.Estimate, 100*i.Confidence, i.Low, i.High)
}

// HTML returns the interval as a table, for a notebook.
func (i Interval) HTML() string { return intervalPage("", i).HTML() }

func (u *Uncertainty) page() view.Page {
	if u == nil {
		return view.Nothing("bootstrap")
	}
	return intervalPage("Utilities and their uncertainty", u.Utilities...).Warn(u.Warnings...)
}

func (u *Uncertainty) String() string { return u.page().String() }

// HTML returns the intervals as a table, for a notebook.
func (u *Uncertainty) HTML() string { return u.page().HTML() }

package learn

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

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
	// Low and High bound an interval at the level Confidence. It joins the percentile interval of
	// Values with its reflection about Estimate, so that it allows for both skew and bias.
	Low, High, Confidence float64
	// Values holds the figure for each replicate.
	Values []float64
	// Warnings say why the interval may be too narrow.
	Warnings []string
}

func newInterval(name string, estimate float64, values []float64, confidence float64) Interval {
	sorted := slices.Sorted(slices.Values(values))
	// The k-th of n values has a share k/(n+1) of the distribution below it, on average.
	outside := min(max(0, int(float64(len(values)+1)*(1-confidence)/2+1e-9)-1), (len(values)-1)/2)
	deviation := stat.StdDev(values, nil)
	if math.IsNaN(deviation) {
		deviation = math.Inf(1) // Some replicate never makes this choice.
	}
	low, high := sorted[outside], sorted[len(sorted)-1-outside]
	margin := max(estimate-low, high-estimate)
	if !math.IsInf(low, -1) {
		low = estimate - margin
		high = estimate + margin
	}
	return Interval{
		Name: name, Estimate: estimate, StdErr: deviation, Low: low, High: high,
		Confidence: confidence, Values: values,
	}
}

// widen makes the interval allow for a further, independent standard error.
func (i *Interval) widen(stdErr float64) {
	further := stdErr * distuv.UnitNormal.Quantile((1+i.Confidence)/2)
	i.Low = i.Estimate - math.Hypot(i.Estimate-i.Low, further)
	i.High = i.Estimate + math.Hypot(i.High-i.Estimate, further)
}

func intervalPage(title string, intervals ...Interval) view.Page {
	table := &tabular.Table{Title: title, Columns: []string{"", "estimate", "standard error", "low", "high"}}
	for _, i := range intervals {
		table.Add(i.Name, tabular.Fixed(i.Estimate, 3), tabular.Fixed(i.StdErr, 3),
			tabular.Fixed(i.Low, 3), tabular.Fixed(i.High, 3))
		table.Note = fmt.Sprintf("Low and high enclose at least %.4g%% of %d bootstrap replicates. They cover the "+
			"sampling error of the log, and take the choice model and its settings as given.", 100*i.Confidence, len(i.Values))
	}
	return view.Page{table}
}

func (i Interval) String() string {
	return fmt.Sprintf("%.3f (%.4g%% interval %.3f to %.3f)", i.Estimate, 100*i.Confidence, i.Low, i.High)
}

// HTML returns the interval as a table, for a notebook.
func (i Interval) HTML() string { return intervalPage("", i).Warn(i.Warnings...).HTML() }

func (u *Uncertainty) page() view.Page {
	if u == nil {
		return view.Nothing("bootstrap")
	}
	return intervalPage("Utilities and their uncertainty", u.Utilities...).Warn(u.Warnings...)
}

func (u *Uncertainty) String() string { return u.page().String() }

// HTML returns the intervals as a table, for a notebook.
func (u *Uncertainty) HTML() string { return u.page().HTML() }

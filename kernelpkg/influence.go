package kernelpkg

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/learn"
)

// Calibration plots the probabilities that each model gives to groups of arcs
// against those that the held-out items show. [Show] draws it for a fit too.
func Calibration(fit *learn.Influence) *Figure {
	hasPoints := func(m learn.HeldOut) bool { return len(m.Calibration) > 0 }
	if fit == nil || !slices.ContainsFunc(fit.Models, hasPoints) {
		return faulty(errors.New("there is no calibration; it needs learn.FitInfluence with its checks, " +
			"and a log with items enough to hold some out"))
	}
	// A logarithmic axis has no place for zero, and what lies below this is as good as zero.
	const minDrawn = 1e-4
	table := NewTable("Calibration on held-out items", "model", "predicted", "observed")
	low, high := math.Inf(1), 0.0
	raised := false
	for _, m := range fit.Models {
		for _, point := range m.Calibration {
			if point.Predicted < minDrawn {
				continue
			}
			raised = raised || point.Observed.Mean < minDrawn
			point.Observed.Mean = max(point.Observed.Mean, minDrawn)
			table.Add(string(m.Model), point.Predicted, point.Observed)
			low = min(low, point.Predicted)
			high = max(high, point.Predicted)
		}
	}
	if low < high {
		table.Add("perfect", low, low).Add("perfect", high, high)
	}
	caption := "Each point is a group of arcs of like probability. " +
		"Below the line of perfect calibration, a model promises too much."
	if raised {
		caption += fmt.Sprintf(" Observations under %g are drawn there.", minDrawn)
	}
	return Lines(table, "predicted", "observed", "model").LogX().LogY().
		Axes("probability under the model", "probability on held-out items").Captioned(caption)
}

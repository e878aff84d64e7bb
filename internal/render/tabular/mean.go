package tabular

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/welmax/welmax/internal/base/stats"
)

// Numbers returns the values that are numbers, as cells.
func Numbers(values []any) (numbers []Cell) {
	for _, value := range values {
		if cell := CellOf(value); cell.Numeric() {
			numbers = append(numbers, cell)
		}
	}
	return numbers
}

// MeanOf returns the mean of independent observations with its standard error.
//
// The spread of the observations includes their own errors, so the standard error is their standard
// deviation over the root of their number. A few observations may lie close together by chance, so it is
// never taken to be less than their own errors imply, as in the random-effects model of DerSimonian and Laird.
func MeanOf(observations []Cell) Estimate {
	var means stats.Sum
	variances := 0.0
	for _, cell := range observations {
		means.Add(cell.Value)
		variances += cell.StdErr * cell.StdErr
	}
	return Estimate{means.Mean(), max(means.StdErr(), math.Sqrt(variances)/float64(len(observations)))}
}

// RepetitionsNote says how many standard errors make a 95% interval. The
// usual two are too few where the error itself rests on a few repetitions.
func RepetitionsNote(repetitions int) string {
	return fmt.Sprintf("With %d repetitions, a 95%% interval reaches %.1f standard errors to each side.",
		repetitions, stats.StudentQuantile(float64(repetitions-1)))
}

// Mean returns a cell with the mean of at least one value. If only some are numbers, its text says
// how many. If none is, as when every run timed out, it is the first value.
func Mean(values []any) any {
	numbers := Numbers(values)
	isConstant := !slices.ContainsFunc(numbers, func(cell Cell) bool { return cell != numbers[0] || cell.StdErr != 0 })
	if len(numbers) == 0 || len(values) == 1 || isConstant && len(numbers) == len(values) {
		return values[0]
	}
	var mean any = MeanOf(numbers)
	var remark string
	if numbers[0].Kind == Seconds {
		mean = time.Duration(CellOf(mean).Value * float64(time.Second))
		for _, cell := range numbers {
			// A remark on any timing, such as that it was cached, holds for the mean too.
			if after, found := strings.CutPrefix(cell.shown, formatSeconds(cell.Value)); found {
				remark = after
			}
		}
	}
	if len(numbers) < len(values) {
		remark += fmt.Sprintf(" (%d of %d)", len(numbers), len(values))
	}
	if remark != "" {
		return Shown{mean, Format(mean) + remark}
	}
	return mean
}

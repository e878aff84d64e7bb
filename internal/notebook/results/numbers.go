package results

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/render/tabular"
)

const digits = `-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?`

var (
	number   = regexp.MustCompile(digits)
	estimate = regexp.MustCompile(digits + ` ± ` + digits)
)

// rounded is a number as a text gives it, with the most that rounding may have moved it.
type rounded struct{ value, slack float64 }

func numbersIn(text string) (numbers []rounded) {
	for _, written := range number.FindAllString(text, -1) {
		value, _ := strconv.ParseFloat(strings.ReplaceAll(written, ",", ""), 64) // One out of range is infinite.
		mantissa, exponent, _ := strings.Cut(written, "e")
		_, decimals, _ := strings.Cut(mantissa, ".")
		power, _ := strconv.Atoi(exponent) // Without an exponent it is 0.
		numbers = append(numbers, rounded{value, math.Pow10(power-len(decimals)) / 2})
	}
	return numbers
}

// allAmong reports whether each number could be a rounding of one of the others.
func allAmong(numbers, others []rounded) bool {
	for _, a := range numbers {
		if !slices.ContainsFunc(others, func(b rounded) bool { return math.Abs(a.value-b.value) <= max(a.slack, b.slack) }) {
			return false
		}
	}
	return true
}

// distanceInText is the largest distance between the estimates of two passages that differ in nothing else, or nil.
func distanceInText(old, fresh string) *float64 {
	olds, freshes := estimate.FindAllString(old, -1), estimate.FindAllString(fresh, -1)
	if len(olds) != len(freshes) || estimate.ReplaceAllString(old, "") != estimate.ReplaceAllString(fresh, "") {
		return nil
	}
	cell := func(text string) tabular.Cell {
		numbers := numbersIn(text)
		return tabular.Cell{Kind: tabular.Estimated, Value: at(numbers, 0).value, StdErr: at(numbers, 1).value}
	}
	var largest *float64
	for i := range olds {
		if olds[i] == freshes[i] {
			continue
		}
		errors := distance(cell(olds[i]), cell(freshes[i]))
		if errors == nil {
			return nil
		}
		if largest == nil || *errors > *largest {
			largest = errors
		}
	}
	return largest
}

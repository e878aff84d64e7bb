package adoptionlog

import (
	"math"
	"slices"
	"strconv"
	"time"
)

const (
	// minUnixSeconds falls in 1973. No log counts so many periods.
	minUnixSeconds = 1e8
	// maxUnixSeconds falls in the year 5138, and as milliseconds in 1973.
	maxUnixSeconds = 1e11
	secondsPerDay  = 24 * 60 * 60
)

// IsUnix reports whether a number is large enough to be a Unix time.
func IsUnix(number float64) bool { return number >= minUnixSeconds }

// ReadAsUnix reports whether numbers are Unix times, as it takes them to be if
// most pass IsUnix. It then turns any milliseconds,
// microseconds and nanoseconds among them into seconds.
func ReadAsUnix(numbers []float64) bool {
	large := 0
	for _, number := range numbers {
		if IsUnix(number) {
			large++
		}
	}
	if 2*large <= len(numbers) {
		return false
	}
	for row, number := range numbers {
		numbers[row] = UnixSeconds(number)
	}
	return true
}

// UnixSeconds tells the unit of a Unix time by its size, and returns it in seconds.
func UnixSeconds(number float64) float64 {
	for math.Abs(number) >= maxUnixSeconds {
		number /= 1000
	}
	return number
}

// plausibleRange bounds the dates that are not stray. A placeholder such as
// 1970-01-01 or a mistyped year would otherwise make its user an item's first
// adopter, and a cause of all the others.
func plausibleRange(times []float64) (earliest, latest float64) {
	const (
		// tailShare is left out at each end to find the bulk of the log.
		tailShare = 0.01
		// A date is stray if it is further from the bulk than this many times its length,
		maxSpans = 3
		// and than this, so that a burst of a few days keeps its slow tail.
		minMargin = 365 * secondsPerDay
	)
	sorted := slices.Clone(times)
	slices.Sort(sorted)
	tail := int(tailShare * float64(len(sorted)))
	low, high := sorted[tail], sorted[len(sorted)-1-tail]
	margin := max(maxSpans*(high-low), minMargin)
	return low - margin, high + margin
}

// FormatTime writes a time for people: its day in UTC if it is dated.
func FormatTime(t float64, dated bool) string {
	if dated {
		return time.Unix(int64(t), 0).UTC().Format(time.DateOnly)
	}
	return strconv.FormatFloat(t, 'f', -1, 64)
}

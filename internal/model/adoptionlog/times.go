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
		// From so many rows on, at least one is left out.
		minRowsForTail = 20
		// A date is stray if it is further from the bulk than this many times its length,
		maxSpans = 3
		// and than this, so that a burst of a few days keeps its slow tail.
		minMargin = 365 * secondsPerDay
	)
	sorted := slices.DeleteFunc(slices.Clone(times), isPlaceholder)
	if len(sorted) == 0 {
		return math.Inf(-1), math.Inf(1)
	}
	slices.Sort(sorted)
	tail := int(tailShare * float64(len(sorted)))
	if len(sorted) >= minRowsForTail {
		tail = max(tail, 1)
	}
	low, high := sorted[tail], sorted[len(sorted)-1-tail]
	margin := max(maxSpans*(high-low), minMargin)
	return low - margin, high + margin
}

// placeholders are what programs store for a date that they lack.
var placeholders = []time.Time{
	{},
	time.Date(1899, time.December, 31, 0, 0, 0, 0, time.UTC),
	time.Unix(0, 0),
	time.Date(9999, time.December, 31, 0, 0, 0, 0, time.UTC),
}

// isPlaceholder allows a day each way, for time zones and for spreadsheets' two origins.
func isPlaceholder(t float64) bool {
	return slices.ContainsFunc(placeholders, func(p time.Time) bool {
		return math.Abs(t-float64(p.Unix())) <= secondsPerDay
	})
}

// FormatTime writes a time for people: its day in UTC if it is dated.
func FormatTime(t float64, dated bool) string {
	if dated {
		return time.Unix(int64(t), 0).UTC().Format(time.DateOnly)
	}
	return strconv.FormatFloat(t, 'f', -1, 64)
}

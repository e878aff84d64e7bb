package adoptionlog

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Period is the length of the steps into which time is cut.
type Period struct {
	length float64
	unit   periodUnit
}

type periodUnit struct {
	// One of seconds and months is set, or neither for the unit of plain numbers.
	seconds, months float64
	// origin is the Unix time at which a period starts.
	origin float64
}

var (
	periodSpelling = regexp.MustCompile(`^([\d.]*)\s*([a-z]*)$`)

	second  = periodUnit{seconds: 1}
	minute  = periodUnit{seconds: 60}
	hour    = periodUnit{seconds: 60 * 60}
	day     = periodUnit{seconds: secondsPerDay}
	week    = periodUnit{seconds: 7 * secondsPerDay, origin: 4 * secondsPerDay} // 5 January 1970 was a Monday.
	month   = periodUnit{months: 1}
	quarter = periodUnit{months: 3}
	year    = periodUnit{months: 12}

	periodUnits = map[string]periodUnit{
		"": {}, "s": second, "second": second, "min": minute, "minute": minute, "h": hour, "hour": hour,
		"d": day, "day": day, "w": week, "week": week, "mo": month, "month": month, "quarter": quarter,
		"y": year, "year": year,
	}
)

// ParsePeriod reads a length such as "month", "2 weeks", "6h", or a bare number
// for times that are plain numbers.
func ParsePeriod(text string) (Period, error) {
	invalid := fmt.Errorf("the period is %q; give hour, day, week, month, quarter or year, a multiple such as 6h "+
		"or 2weeks, or a number if the log's times are plain numbers", text)
	parts := periodSpelling.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if parts == nil || parts[0] == "" {
		return Period{}, invalid
	}
	unit, known := periodUnits[parts[2]]
	if singular := strings.TrimSuffix(parts[2], "s"); !known && len(singular) > 1 {
		unit, known = periodUnits[singular]
	}
	length := 1.0
	if parts[1] != "" {
		length, _ = strconv.ParseFloat(parts[1], 64) // A failure leaves 0 or infinity.
	}
	if !known || length <= 0 || math.IsInf(length, 0) || unit.months > 0 && length != math.Trunc(length) {
		return Period{}, invalid
	}
	return Period{length, unit}, nil
}

// Check reports whether the period suits a log of dates, or one of plain numbers.
func (p Period) Check(dated bool) error {
	switch plain := p.unit == (periodUnit{}); {
	case dated && plain:
		return fmt.Errorf("the log's times are dates, so the period %v needs a unit, as in %[1]vd or %[1]vs; "+
			"for that many periods use --periods", p.length)
	case !dated && !plain:
		return fmt.Errorf("the log's times are plain numbers, not dates; give the period as a number, such as %v",
			p.length)
	}
	return nil
}

// Index numbers the period of a time. Calendar periods follow UTC.
func (p Period) Index(t float64) float64 {
	switch {
	case p.unit.months > 0:
		year, month, _ := time.Unix(int64(math.Floor(t)), 0).UTC().Date()
		return math.Floor(float64(12*year+int(month)-1) / (p.length * p.unit.months))
	case p.unit.seconds > 0:
		return math.Floor((t - p.unit.origin) / (p.length * p.unit.seconds))
	}
	return math.Floor(t / p.length)
}

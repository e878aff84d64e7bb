package timefield

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

const secondsPerHour = 60 * 60

// cutClock reads the H:MM, H:MM:SS or H:MM:SS.fff that starts a text.
func cutClock(text string) (seconds float64, rest string, ok bool) {
	rest = text
	for part, limit := range []int{24, 59, 60} {
		if part > 0 {
			if !strings.HasPrefix(rest, ":") {
				return seconds, rest, part == 2
			}
			rest = rest[1:]
		}
		var number string
		number, rest = cutDigits(rest)
		value, err := strconv.Atoi(number)
		if err != nil || len(number) > 2 || value > limit {
			return 0, rest, false
		}
		seconds += float64(value * [...]int{secondsPerHour, 60, 1}[part])
	}
	if len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') {
		var number string
		number, rest = cutDigits(rest[1:])
		fraction, _ := strconv.ParseFloat("0."+number, 64) // It is all digits.
		seconds += fraction
	}
	return seconds, rest, true
}

func cutDigits(text string) (number, rest string) {
	rest = strings.TrimLeft(text, digits)
	return text[:len(text)-len(rest)], rest
}

// IsClock reports whether a field is a time of day alone.
func IsClock(field string) bool {
	_, rest, ok := cutClock(field)
	if !ok {
		return false
	}
	_, err := parseClockSuffix(rest)
	return err == nil
}

// clockSuffix is what may follow a time of day.
type clockSuffix struct {
	// half is "a" or "p" on a clock of twelve hours.
	half string
	// offset is the zone's lead on UTC, in seconds.
	offset float64
	// year is where C's ctime and Twitter put it.
	year string
}

var (
	suffixSpelling = regexp.MustCompile(
		`^(?:([ap])\.? ?m\.?)? *(?:z|utc|gmt)? *(?:([-+])(\d\d?)(?::?(\d\d))?(?: +\(?[a-z][a-z ]*\)?)?)? *(\d{4})?$`)
	zoneName = regexp.MustCompile(`\b[a-z]{1,3}t\b`)
	spaces   = strings.NewReplacer("\u00a0", " ", "\u202f", " ")

	errZoneName = errors.New("has a time zone by name, and such names have several meanings; " +
		"write an offset such as -05:00, or leave the zone out")
)

func parseClockSuffix(text string) (clockSuffix, error) {
	text = strings.ToLower(strings.TrimSpace(spaces.Replace(text)))
	parts := suffixSpelling.FindStringSubmatch(text)
	if parts == nil {
		if zoneName.MatchString(text) {
			return clockSuffix{}, errZoneName
		}
		return clockSuffix{}, errNotTime
	}
	// A part that is absent reads as 0.
	hours, _ := strconv.Atoi(parts[3])
	minutes, _ := strconv.Atoi(parts[4])
	suffix := clockSuffix{half: parts[1], offset: float64(hours*secondsPerHour + minutes*60), year: parts[5]}
	if parts[2] == "-" {
		suffix.offset = -suffix.offset
	}
	return suffix, nil
}

// apply turns a clock's reading into seconds since midnight UTC, and reports whether it can be one.
func (s clockSuffix) apply(seconds float64) (float64, bool) {
	const halfDay = 12 * secondsPerHour
	if s.half != "" && seconds >= halfDay+secondsPerHour {
		return 0, false
	}
	if s.half != "" && seconds >= halfDay {
		seconds -= halfDay
	}
	if s.half == "p" {
		seconds += halfDay
	}
	return seconds - s.offset, true
}

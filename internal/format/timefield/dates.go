// Package timefield reads dates and times of day in the spellings that programs and people use.
package timefield

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/welmax/welmax/internal/format/delimited"
)

// The orders of a date that is all numbers and does not start with a year of four digits.
const (
	DayFirst   = "dmy"
	MonthFirst = "mdy"
	YearFirst  = "ymd"
)

var errNotTime = errors.New("is not a time; write it as 2021-03-14, with or without 13:05:00, " +
	"as a Unix time or as a period's number, or pass --columns")

// Stamp is a date and a time of day, whose day and month may still be open.
type Stamp struct {
	date
	// seconds is the time since midnight UTC of the date.
	seconds float64
}

// date holds three numbers: year, month and day if it is settled, and otherwise as written.
type date struct {
	parts   [3]int
	settled bool
}

// Date returns the start of a day. A year of two digits lies from 1969 to 2068.
func Date(year, month, day int) Stamp {
	return Stamp{date: date{[3]int{fullYear(year), month, day}, true}}
}

// Settled reports whether the date is the same in any order.
func (s Stamp) Settled() bool { return s.settled }

// Unix returns the stamp's time if its date is read in the given order, and whether that date exists.
func (s Stamp) Unix(order string) (float64, bool) {
	year, month, day := s.parts[0], s.parts[1], s.parts[2]
	switch {
	case s.settled:
	case order == DayFirst:
		year, day = fullYear(day), year
	case order == MonthFirst:
		year, month, day = fullYear(day), year, month
	default:
		year = fullYear(year)
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	gotYear, gotMonth, gotDay := t.Date()
	return float64(t.Unix()) + s.seconds, gotYear == year && int(gotMonth) == month && gotDay == day
}

// fullYear reads a year of two digits as POSIX does, from 1969 to 2068.
func fullYear(year int) int {
	switch {
	case year < 69:
		return 2000 + year
	case year < 100:
		return 1900 + year
	}
	return year
}

// Parser reads dates, with or without a time of day. A log repeats few
// days and zones, so it remembers them. Its zero value is ready.
type Parser struct {
	dates    map[string]date
	suffixes map[string]clockSuffix
	// spelling is the rare spelling of the last field, which the next one likely has too.
	spelling *spelling
}

// IsDate reports whether a field is a date, with or without a time of day.
func IsDate(field string) bool {
	if !strings.ContainsAny(field, digits) || delimited.IsNumber(field) {
		return false
	}
	_, err := new(Parser).Parse(field)
	return err == nil
}

// Parse reads a field.
func (p *Parser) Parse(field string) (Stamp, error) {
	if usual, matches := p.spelling.rewrite(field); matches {
		return p.parse(usual)
	}
	parsed, err := p.parse(field)
	if err == nil {
		return parsed, nil
	}
	for _, spelling := range rareSpellings() {
		if usual, matches := spelling.rewrite(field); matches {
			p.spelling = spelling
			return p.parse(usual)
		}
	}
	return parsed, err
}

func (p *Parser) parse(field string) (Stamp, error) {
	var parsed Stamp
	dateText := field
	if colon := strings.IndexByte(field, ':'); colon >= 0 {
		start := len(strings.TrimRight(field[:colon], digits))
		seconds, rest, ok := cutClock(field[start:])
		if !ok {
			return parsed, errNotTime
		}
		suffix, err := remembered(&p.suffixes, rest, parseClockSuffix)
		if err != nil {
			return parsed, err
		}
		if parsed.seconds, ok = suffix.apply(seconds); !ok {
			return parsed, errNotTime
		}
		dateText = field[:start] + suffix.year
	}
	var err error
	parsed.date, err = remembered(&p.dates, dateText, parseDate)
	return parsed, err
}

func remembered[T any](known *map[string]T, text string, parse func(string) (T, error)) (T, error) {
	if value, found := (*known)[text]; found {
		return value, nil
	}
	const maxRemembered = 1 << 16
	if *known == nil || len(*known) >= maxRemembered {
		*known = map[string]T{}
	}
	value, err := parse(text)
	if err == nil {
		(*known)[strings.Clone(text)] = value
	}
	return value, err
}

const digits = "0123456789"

var (
	dateToken  = regexp.MustCompile(`\d+|[^\d\s,./'-]+`)
	monthWords = strings.Fields("january february march april may june july august september october november december")
	dayWords   = strings.Fields("monday tuesday wednesday thursday friday saturday sunday")
	// fillers carry nothing. The last six follow year, month and day in Chinese, Japanese and Korean.
	fillers = strings.Fields("t at of st nd rd th 年 月 日 년 월 일")
)

// Month returns the number of a month's name or abbreviation, or 0.
func Month(name string) int {
	return 1 + findWord(monthWords, strings.ToLower(strings.TrimSuffix(name, ".")))
}

// findWord returns the position of the word that an abbreviation stands for, or -1.
func findWord(words []string, abbreviation string) int {
	return slices.IndexFunc(words, func(word string) bool {
		return len(abbreviation) >= 3 && strings.HasPrefix(word, abbreviation)
	})
}

func parseDate(text string) (date, error) {
	var numbers, widths []int
	month, monthLeads := 0, false
	for _, token := range dateToken.FindAllString(strings.ToLower(text), -1) {
		switch {
		case delimited.IsWhole(token) && len(token) <= 8:
			number, _ := strconv.Atoi(token) // It is short and all digits.
			numbers = append(numbers, number)
			widths = append(widths, len(token))
		case month == 0 && findWord(monthWords, token) >= 0:
			month = 1 + findWord(monthWords, token)
			monthLeads = numbers == nil
		case findWord(dayWords, token) < 0 && !slices.Contains(fillers, token):
			return date{}, errNotTime
		}
	}
	settled := func(year, month, day int) (date, error) { return date{[3]int{year, month, day}, true}, nil }
	// shape has Y for a year in full, n for one or two digits, and C for a whole date run together.
	shape := ""
	for _, width := range widths {
		shape += string("?nn?Y???C"[width])
	}
	if month > 0 {
		switch {
		case shape == "nY", shape == "nn":
			return settled(fullYear(numbers[1]), month, numbers[0])
		case shape == "Yn":
			return settled(numbers[0], month, numbers[1])
		case shape == "Y", shape == "n" && monthLeads && strings.Contains(text, "-"): // Spreadsheets write Mar-21.
			return settled(fullYear(numbers[0]), month, 1)
		}
		return date{}, errNotTime
	}
	switch shape {
	case "Ynn":
		return settled(numbers[0], numbers[1], numbers[2])
	case "nnY", "nnn":
		return date{parts: [3]int(numbers)}, nil
	case "Yn":
		return settled(numbers[0], numbers[1], 1)
	case "nY":
		return settled(numbers[1], numbers[0], 1)
	case "C":
		return settled(numbers[0]/10000, numbers[0]/100%100, numbers[0]%100)
	}
	return date{}, errNotTime
}

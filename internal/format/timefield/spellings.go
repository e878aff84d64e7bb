package timefield

import (
	"fmt"
	"regexp"
	"strconv"
	"sync"
	"time"
)

// spelling is a way to write a time that is read by rewriting it in a usual one.
type spelling struct {
	pattern *regexp.Regexp
	// template takes the pattern's groups. If it is empty, compute takes them as numbers.
	template string
	compute  func(numbers []int) string
}

// rareSpellings are compiled on first use, so that they cost nothing in a program that reads no dates.
var rareSpellings = sync.OnceValue(func() []*spelling {
	match := regexp.MustCompile
	return []*spelling{
		// ISO 8601 without separators, and its likes in the names of files: 20210314T130500Z.
		{pattern: match(`^(\d{8}|\d{4}-\d\d-\d\d)[T _-](\d\d)(\d\d)(\d\d(?:[.,]\d+)?)($|\D.*)`), template: "$1 $2:$3:$4$5"},
		{pattern: match(`^(\d{8}|\d{4}-\d\d-\d\d)[T _-](\d\d)(\d\d)($|[Z+-].*)`), template: "$1 $2:$3$4"},
		// An hour alone: 2021-03-14T13Z, 3/14/2021 1 PM.
		{pattern: match(`^(\d+[-/.]\d\d?[-/.]\d+)[T ](\d\d?)(Z| ?[AaPp][Mm])?$`), template: "$1 $2:00$3"},
		// The logs of web servers, and SAS: [14/Mar/2021:13:05:00 +0000], 14MAR2021:13:05:00.
		{pattern: match(`^\[?(\d\d?/?\pL{3}/?\d{2,4}):(\d\d?:\d\d[^\]]*)\]?$`), template: "$1 $2"},
		// Db2 and Oracle, and names of files: 2021-03-14-13.05.00, 14-MAR-21 01.05.00.000000 PM.
		{pattern: match(`^(\d+[-.]\w+[-.]\d+)[T _-](\d\d?)[.-](\d\d)[.-](\d\d.*)$`), template: "$1 $2:$3:$4"},
		// Exif: 2021:03:14 13:05:00.
		{pattern: match(`^(\d{4}):(\d\d):(\d\d)( .*)$`), template: "$1-$2-$3$4"},
		// Java names the zone after its offset: 2021-03-14T14:05+01:00[Europe/Paris].
		{pattern: match(`^(.*(?:Z|[-+]\d\d:\d\d))\[[\w/+-]+\]$`), template: "$1"},
		// Stata's months: 2021m3.
		{pattern: match(`^(\d{4})[mM](\d\d?)$`), template: "$1-$2"},
		{pattern: match(`^(\d{4})[- ]?[qQ]([1-4])$`), compute: func(n []int) string { return quarter(n[0], n[1]) }},
		{pattern: match(`^[qQ]([1-4])[- /](\d{4})$`), compute: func(n []int) string { return quarter(n[1], n[0]) }},
		{pattern: match(`^(\d{4})-?W(\d\d)(?:-?([1-7]))?$`), compute: isoWeek},
		// .NET's JSON: /Date(1615727100000)/.
		{pattern: match(`^/Date\((\d{1,13})(?:[-+]\d{4})?\)/$`), compute: func(n []int) string {
			return time.UnixMilli(int64(n[0])).UTC().Format(time.RFC3339Nano)
		}},
	}
})

// rewrite returns a field in a usual spelling, if it has this one. The spelling may be nil.
func (s *spelling) rewrite(field string) (usual string, matches bool) {
	if s == nil {
		return "", false
	}
	groups := s.pattern.FindStringSubmatchIndex(field)
	if groups == nil {
		return "", false
	} else if s.compute == nil {
		return string(s.pattern.ExpandString(nil, s.template, field, groups)), true
	}
	var numbers []int
	for _, group := range s.pattern.FindStringSubmatch(field)[1:] {
		number, _ := strconv.Atoi(group) // A group that is absent reads as 0.
		numbers = append(numbers, number)
	}
	return s.compute(numbers), true
}

func quarter(year, number int) string { return fmt.Sprintf("%04d-%02d", year, 3*number-2) }

// isoWeek returns the date of a year, a week and a day from Monday, or "" if the year has no such week.
func isoWeek(numbers []int) string {
	year, week, day := numbers[0], numbers[1], max(numbers[2], 1)
	// 4 January is always in the first week.
	fourth := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC)
	daysFromMonday := (int(fourth.Weekday()) + 6) % 7
	date := fourth.AddDate(0, 0, 7*(week-1)+day-1-daysFromMonday)
	if gotYear, _ := date.ISOWeek(); gotYear != year {
		return ""
	}
	return date.Format(time.DateOnly)
}

package xlsx

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"
)

// numberKind is what a number format shows. A date or a time is stored as a plain count of days.
type numberKind uint8

const (
	plainNumber numberKind = iota
	dateOnly
	dateAndTime
	timeOfDay
	// elapsed is a duration whose hours may pass 24.
	elapsed
)

func (k numberKind) hasDate() bool { return k == dateOnly || k == dateAndTime }

// kindOfBuiltIn follows ECMA-376, part 1, section 18.8.30. Formats from 27 on are East Asian and Thai.
func kindOfBuiltIn(id int) numberKind {
	within := func(low, high int) bool { return id >= low && id <= high }
	switch {
	case id == 22, id == 77:
		return dateAndTime
	case id == 46, id == 79:
		return elapsed
	case within(18, 21), within(32, 35), within(45, 47), within(75, 80):
		return timeOfDay
	case within(14, 17), within(27, 36), within(50, 58), within(71, 81):
		return dateOnly
	}
	return plainNumber
}

var (
	elapsedCode = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	// literalCode matches what a format prints as it is, and its colours, conditions and locales.
	literalCode = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general`)
)

func kindOfFormat(code string) numberKind {
	code = strings.ToLower(code)
	letters := literalCode.ReplaceAllStringFunc(code, elapsedCode.FindString)
	clock := strings.ContainsAny(letters, "hs")
	switch {
	case elapsedCode.MatchString(letters):
		return elapsed
	case strings.Contains(letters, "#"), strings.HasPrefix(letters, "0"): // Any letters are a unit without quotes.
		return plainNumber
	case clock && strings.ContainsAny(letters, "yd"):
		return dateAndTime
	case clock:
		return timeOfDay
	case strings.ContainsAny(letters, "ymd"):
		return dateOnly
	}
	return plainNumber
}

// timeText writes a count of days as a date or a time. It returns "" for a
// plain number, and for a count that no spreadsheet would show as a date.
func (k numberKind) timeText(days float64, from1904 bool) string {
	const millisecondsPerDay, lastDay = 24 * 60 * 60 * 1000, 2_958_465 // That is the end of the year 9999.
	if k == plainNumber || !(days >= 0 && days < lastDay+1) {
		return ""
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if days < 60 {
		epoch = epoch.AddDate(0, 0, 1) // Excel counts a 29 February 1900.
	}
	milliseconds := int64(math.Round(days * millisecondsPerDay))
	moment := time.UnixMilli(epoch.UnixMilli() + milliseconds).UTC()
	switch {
	case k == elapsed:
		return fmt.Sprintf("%02d%s", milliseconds/time.Hour.Milliseconds(), moment.Format(":04:05.999"))
	case days < 1 && (k == timeOfDay || !from1904):
		return moment.Format("15:04:05.999")
	case k == dateOnly && milliseconds%millisecondsPerDay == 0:
		return moment.Format(time.DateOnly)
	}
	return moment.Format("2006-01-02 15:04:05.999")
}

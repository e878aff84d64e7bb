package adoptionfile

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/timefield"
	"github.com/welmax/welmax/internal/model/adoptionlog"
)

// timeColumn gathers what only the whole column can settle: whether day or
// month comes first, and what its numbers mean.
type timeColumn struct {
	parser timefield.Parser
	// order is empty until the option or some date settles it.
	order string
	// orderFrom is the date that settled it, if one did.
	orderFrom example
	// undecided holds the rows that can be read either way, while order is empty. They are stored day first.
	undecided []alternative

	firstUndecided, firstDate, firstNumber example
	// smallNumber is the first number that is too small for a Unix time, but for the placeholder 0.
	smallNumber example
}

// example is a field to quote in a message. Its zero value is none.
type example struct {
	line int
	text string
}

// keep records the field unless there is an example already.
func (e *example) keep(line int, text string) {
	if e.line == 0 {
		*e = example{line, strings.Clone(text)}
	}
}

type alternative struct {
	row        int
	monthFirst float64
}

// readTime returns the time of the row that is about to be added.
func (r *reader) readTime(line int, field string) (float64, error) {
	if !mayBeNumber(field) || !delimited.IsWhole(field) && !delimited.IsNumber(field) {
		return r.readDate(line, field)
	}
	number, err := r.Number(line, field)
	r.times.firstNumber.keep(line, field)
	if number != 0 && !adoptionlog.IsUnix(number) {
		r.times.smallNumber.keep(line, field)
	}
	return number, err
}

// mayBeNumber spares most dates the slow test for a number.
func mayBeNumber(field string) bool {
	return !strings.ContainsAny(field, "/:") && strings.Count(field, "-") < 2
}

func (r *reader) readDate(line int, field string) (float64, error) {
	column := &r.times
	parsed, err := column.parser.Parse(field)
	if err != nil {
		return 0, r.Errorf(line, "%.40q %w", field, err)
	}
	column.firstDate.keep(line, field)
	if !parsed.Settled() && column.order == "" {
		dayFirst, asDayFirst := parsed.Unix(timefield.DayFirst)
		monthFirst, asMonthFirst := parsed.Unix(timefield.MonthFirst)
		switch {
		case asDayFirst && asMonthFirst:
			if dayFirst != monthFirst {
				column.undecided = append(column.undecided, alternative{len(r.builder.Times()), monthFirst})
				column.firstUndecided.keep(line, field)
			}
			return dayFirst, nil
		case asDayFirst:
			r.settleOrder(timefield.DayFirst, line, field)
		case asMonthFirst:
			r.settleOrder(timefield.MonthFirst, line, field)
		default:
			return 0, r.Errorf(line,
				"there is no date %.40q; correct it, or pass --dates ymd if the year comes first", field)
		}
	}
	seconds, exists := parsed.Unix(column.order)
	switch from := column.orderFrom; {
	case exists:
		return seconds, nil
	case parsed.Settled():
		return 0, r.Errorf(line, "there is no date %.40q; correct it or remove the row", field)
	case from.line > 0:
		return 0, r.Errorf(line, "%.40q is no date in the order %s, which %.40q on line %d has; "+
			"write all dates in one order", field, column.order, from.text, from.line)
	}
	return 0, r.Errorf(line, "%.40q is no date in the order %s; correct it, or pass another --dates",
		field, column.order)
}

func (r *reader) settleOrder(order string, line int, field string) {
	column := &r.times
	column.order = order
	column.orderFrom.keep(line, field)
	if order == timefield.MonthFirst {
		for _, other := range column.undecided {
			r.builder.Times()[other.row] = other.monthFirst
		}
	}
	column.undecided = nil
	r.Notef("dates are in the order %s, as %.40q on line %d shows", order, field, line)
}

// readDateParts reads columns of day, month and year, of which the day may be absent.
func (r *reader) readDateParts(row delimited.Row, columns []int) (float64, error) {
	parts := [3]int{0, 0, 1}
	for part := range columns {
		field := row.Field(columns[len(columns)-1-part])
		if part == 1 && field[0] > '9' {
			if month := timefield.Month(field); month > 0 {
				parts[part] = month
				continue
			}
		}
		number, err := r.Number(row.Line, field)
		if err != nil {
			return 0, err
		}
		const maxYear = 9999
		if number != math.Trunc(number) || number < 0 || number > maxYear {
			return 0, r.Errorf(row.Line, "%.40q is no day, month or year; correct it, or %s", field, howToPick)
		}
		parts[part] = int(number)
	}
	seconds, exists := timefield.Date(parts[0], parts[1], parts[2]).Unix("")
	if !exists {
		return 0, r.Errorf(row.Line, "there is no day %d of month %d in %d; correct it, or %s",
			parts[2], parts[1], parts[0], howToPick)
	}
	r.times.firstDate.keep(row.Line, "")
	return seconds, nil
}

// settleTimes puts the finished column in its final unit, and reports whether that is Unix seconds.
func (r *reader) settleTimes() (dated bool, err error) {
	column, times := &r.times, r.builder.Times()
	switch {
	case column.undecided != nil:
		return false, r.Errorf(column.firstUndecided.line,
			"day and month cannot be told apart in %.40q, nor in any other date; "+
				"pass --dates dmy if the day comes first, or --dates mdy if the month does",
			column.firstUndecided.text)
	case column.firstDate.line > 0 && column.smallNumber.line > 0:
		return false, r.Errorf(column.smallNumber.line, "%.40q is a plain number, and %.40q on line %d a date; "+
			"write all times in one way", column.smallNumber.text, column.firstDate.text, column.firstDate.line)
	case column.firstDate.line > 0:
		if column.firstNumber.line > 0 {
			r.Notef("numbers among the dates are Unix times")
			for row, number := range times {
				times[row] = adoptionlog.UnixSeconds(number)
			}
		}
		r.Notef("times are dates, in UTC unless they name an offset")
	case readAsCompactDates(times):
		r.Notef("times are dates with their digits run together, year first")
	case readAsSerialDays(times):
		r.Notef("times are a spreadsheet's serial days, as all lie between those of 1990 and 2070")
	case adoptionlog.ReadAsUnix(times):
		r.Notef("times are Unix times, in seconds or by their size in a finer unit")
	default:
		r.Notef("times are plain numbers")
		return false, nil
	}
	return true, nil
}

// readAsSerialDays turns the numbers that spreadsheets keep for dates into Unix seconds, if all could be such.
func readAsSerialDays(numbers []float64) bool {
	// These are 1 January of 1970, 1990 and 2070.
	const unixEpoch, earliest, latest = 25569, 32874, 62094
	if len(numbers) == 0 || slices.Min(numbers) < earliest || slices.Max(numbers) > latest {
		return false
	}
	for row, days := range numbers {
		numbers[row] = math.Round((days - unixEpoch) * 24 * 60 * 60)
	}
	return true
}

// readAsCompactDates turns numbers such as 20210314 into Unix seconds, if all of them are such.
func readAsCompactDates(numbers []float64) bool {
	const fullLayout = "20060102150405"
	parse := func(number float64) (float64, bool) {
		text := strconv.FormatFloat(number, 'f', -1, 64)
		if len(text) != 8 && len(text) != 12 && len(text) != len(fullLayout) {
			return 0, false
		}
		t, err := time.Parse(fullLayout[:len(text)], text)
		return float64(t.Unix()), err == nil && t.Year() >= 1900 && t.Year() < 2100
	}
	for _, number := range numbers {
		if _, ok := parse(number); !ok {
			return false
		}
	}
	for row, number := range numbers {
		numbers[row], _ = parse(number)
	}
	return len(numbers) > 0
}

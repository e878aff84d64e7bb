package adoptionfile

import (
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/logrows"
	"github.com/welmax/welmax/internal/format/timefield"
	"github.com/welmax/welmax/internal/model/adoptionlog"
)

// findTime goes by the columns' names, else by their cells, else takes the one column that is left.
func findTime(l *layout.Layout) []int {
	dated := datedColumns(l)
	// A date that never changes for a user or an item, beside one that does, is that of the account or the release.
	if varying := slices.DeleteFunc(slices.Clone(dated), func(column int) bool { return isTrait(l, column) }); len(varying) > 0 {
		dated = varying
	}
	if named := findNamedTime(l, dated); named != nil {
		return named
	}
	if len(dated) == 1 {
		return dated
	}
	free := l.Free(func(c layout.Column) bool { return !c.All(timefield.IsClock) })
	if unplaced := l.Unplaced(); len(free) == unplaced {
		return free[len(free)-1:]
	}
	return nil
}

func isTrait(l *layout.Layout, column int) bool {
	return slices.ContainsFunc([]int{l.Of(userRole), l.Of(itemRole)}, func(owner int) bool {
		return l.Column(owner).Repeats() && !l.Varies(column, owner)
	})
}

// datedColumns returns the free columns of dates. Long ids look like Unix times, so numbers in
// the first two columns count only if no other column has dates, and they are recent and seldom repeat.
func datedColumns(l *layout.Layout) []int {
	dated := l.Free(func(c layout.Column) bool {
		mayBeID := c.Position < 2 || strings.HasSuffix(delimited.Key(c.Name), "id")
		return c.Most(looksLikeDate) && (!mayBeID || timeNames.Has(c.Name) || !c.Most(delimited.IsNumber))
	})
	if dated != nil {
		return dated
	}
	return l.Free(func(c layout.Column) bool { return c.All(isRecent) && 2*c.Distinct() > len(c.Cells) })
}

// isRecent reports whether a field is a Unix time, in seconds or milliseconds, from 1995 to 2035.
func isRecent(field string) bool {
	const earliest, latest = 788_918_400, 2_051_222_400
	number, _ := delimited.Number(field)
	return number >= earliest && number < latest || number >= 1000*earliest && number < 1000*latest
}

func findNamedTime(l *layout.Layout, dated []int) []int {
	isDated := func(c layout.Column) bool { return slices.Contains(dated, c.Position) }
	isClock := func(c layout.Column) bool { return c.All(timefield.IsClock) }
	isPeriod := func(c layout.Column) bool { return !c.IsFlag() || !logrows.NamesChoice(c.Name) }
	names := slices.Concat(adoptionNames, timeNames)
	date, clock := l.FindNamed(dateNames, nil), l.FindNamed(clockNames, isClock)
	day, month, year := l.FindNamed(dayNames, nil), l.FindNamed(monthNames, nil), l.FindNamed(yearNames, nil)
	if min(date, clock) != layout.Absent {
		return []int{date, clock}
	}
	if whole := l.FindNamed(names, isDated); whole != layout.Absent {
		return []int{whole}
	}
	if min(month, year) != layout.Absent {
		return present(day, month, year)
	}
	if own := l.FindNamed(adoptionNames, isPeriod); own != layout.Absent {
		return []int{own}
	}
	period := l.FindNamed(timeNames, func(c layout.Column) bool { return dated == nil || !c.Most(looksLikeDate) })
	if periods := present(period, day, month, year); len(periods) == 1 {
		return periods
	}
	return nil
}

func present(columns ...int) []int {
	return slices.DeleteFunc(columns, func(column int) bool { return column == layout.Absent })
}

// addClock adds the time of day that stands beside a date, as it does where spaces are the separator.
func addClock(l *layout.Layout) {
	time := l.Columns(timeRole)
	next := time[0] + 1
	if len(time) > 1 || l.Taken(next) || !l.Column(next).All(timefield.IsClock) {
		return
	}
	l.Assign(timeRole, time[0], next)
	if next == len(l.Header) {
		l.Header = append(slices.Clip(l.Header), "")
	}
}

// doubtTime warns of a second column that could be the time.
func doubtTime(l *layout.Layout) {
	time := l.Columns(timeRole)
	if l.Chosen(timeRole) {
		return
	}
	rivals := slices.DeleteFunc(datedColumns(l), func(column int) bool { return len(time) > 1 || sameDays(l, column, time[0]) })
	if user := l.Column(l.Of(userRole)); l.Unnamed && user.All(isRecent) && !l.Column(time[0]).Most(looksLikeDate) {
		rivals = []int{user.Position}
	}
	if len(rivals) > 0 {
		l.Warnf("the time was taken from %s, but %s holds times too; pass --columns time=%s to confirm that, or time=%s",
			l.Title(time...), l.Title(rivals[0]), l.Paste(time...), l.Paste(rivals[0]))
	}
}

// sameDays reports whether two columns give the same times to within a day, as a date and its Unix time do.
func sameDays(l *layout.Layout, a, b int) bool {
	const day = 24 * 60 * 60
	var parser timefield.Parser
	return slices.ContainsFunc([]string{timefield.DayFirst, timefield.MonthFirst}, func(order string) bool {
		seconds := func(field string) float64 {
			if number, err := delimited.Number(field); err == nil {
				return adoptionlog.UnixSeconds(number)
			}
			stamp, _ := parser.Parse(field) // A field that is no date is far from any.
			unix, _ := stamp.Unix(order)
			return unix
		}
		return delimited.All(l.Sample, func(row delimited.Row) bool {
			return math.Abs(seconds(row.Field(a))-seconds(row.Field(b))) < day
		})
	})
}

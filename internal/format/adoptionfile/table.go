package adoptionfile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/logrows"
	"github.com/welmax/welmax/internal/format/timefield"
)

func (r *reader) readTable(mayBeCascades bool) error {
	l := Detect(r.Preview)
	if l.Refused() && mayBeCascades {
		l.Doubts[len(l.Doubts)-1].Text += "; or pass --format cascades if each line lists users and their times"
	}
	if err := l.Begin(r.Reader); err != nil {
		return err
	}
	t := tableReader{
		reader: r, rules: logrows.New(r.Reader, &l, nil),
		user: l.Of(userRole), item: l.Of(itemRole), mark: l.Of(logrows.Chosen), time: l.Columns(timeRole), clock: layout.Absent,
	}
	if len(t.time) == 2 && l.Column(t.time[1]).All(timefield.IsClock) {
		t.time, t.clock = t.time[:1], t.time[1]
	}
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if err := t.addRow(row); err != nil {
			return err
		}
	}
	if t.declined > 0 && t.mark != layout.Absent {
		r.Notef("rows that %s does not mark, or that have no time, are no adoptions (%d)", l.Title(t.mark), t.declined)
	} else if t.declined > 0 {
		r.Notef("users without a time have not adopted (%d)", t.declined)
	}
	t.rules.Finish()
	return nil
}

// tableReader reads one adoption from each row.
type tableReader struct {
	*reader
	rules *logrows.Rules
	// The columns. All but the user's and the time's may be absent.
	user, item, mark, clock int
	// time is one column; or those of month and year; or of day, month and year.
	time []int
	// declined counts the rows that say that a user did not adopt.
	declined int
}

func (t *tableReader) addRow(row delimited.Row) error {
	if err := t.CheckWidth(row); err != nil {
		return err
	}
	isMissing := func(column int) bool { return t.IsMissing(row, column) || isMissingDate(row.Field(column)) }
	oneItem, untimed := t.item == layout.Absent, slices.ContainsFunc(t.time, isMissing)
	chosen, err := logrows.IsChosen(t.Reader, row, t.mark)
	switch {
	case delimited.IsTotal(row.Field(0)) && (untimed || isMissing(t.user) || isMissing(t.item)):
		t.SkipRow(row.Line, delimited.NotData)
	case err != nil:
		return err
	case !chosen, oneItem && !isMissing(t.user) && (untimed || saysNever(row.Field(t.time[0]))):
		t.declined++
	case untimed || isMissing(t.user) || !oneItem && isMissing(t.item):
		t.SkipRow(row.Line, delimited.Lacking("a user, an item or a time"))
	case t.rules.SkipsReturn(row):
		t.SkipRow(row.Line, logrows.Return)
	default:
		time, err := t.timeOf(row)
		if err != nil {
			return err
		}
		return t.add(row.Line, row.Field(t.user), cmp.Or(row.Field(t.item), onlyItem), time)
	}
	return nil
}

func saysNever(field string) bool {
	return strings.EqualFold(field, "inf") || strings.EqualFold(field, "never")
}

func (t *tableReader) timeOf(row delimited.Row) (float64, error) {
	if len(t.time) > 1 {
		return t.readDateParts(row, t.time)
	}
	field := row.Field(t.time[0])
	if !t.IsMissing(row, t.clock) {
		field += " " + row.Field(t.clock)
	}
	return t.readTime(row.Line, field)
}

// isMissingDate knows how pandas and MySQL write one.
func isMissingDate(field string) bool {
	return field == "NaT" || strings.HasPrefix(field, "0000-00-00")
}

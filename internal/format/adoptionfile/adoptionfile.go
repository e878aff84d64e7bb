// Package adoptionfile reads logs of adoptions: tables with a user, an item and a time in each row.
package adoptionfile

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/model/adoptionlog"
)

// The orders of a date that is all numbers and does not start with a year of four digits.
const (
	DayFirst   = "dmy"
	MonthFirst = "mdy"
	YearFirst  = "ymd"
)

// CheckDateOrder reports whether order is empty or names an order.
func CheckDateOrder(order string) error {
	if !slices.Contains([]string{"", DayFirst, MonthFirst, YearFirst}, order) {
		return fmt.Errorf("the order of dates %q is unknown; use %s, %s or %s", order, DayFirst, MonthFirst, YearFirst)
	}
	return nil
}

// rowsPerCheck is how often the memory limit is checked.
const rowsPerCheck = 1 << 16

type reader struct {
	*delimited.Reader
	builder adoptionlog.Builder
	times   timeColumn
	// respelt is the first name that was a whole number in another spelling.
	respelt example
}

// Read reads a log. An empty dateOrder is detected.
func Read(ctx context.Context, table *delimited.Reader, dateOrder string, limit memory.Limit) (*adoptionlog.Log, error) {
	if err := CheckDateOrder(dateOrder); err != nil {
		return nil, err
	}
	r := &reader{Reader: table, times: timeColumn{order: dateOrder}}
	columns, err := r.pickColumns()
	if err != nil {
		return nil, err
	}
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if err := r.add(row, columns, limit); err != nil {
			return nil, err
		}
	}
	if err := r.Finish(); err != nil {
		return nil, err
	}
	if err := r.checkSize(limit); err != nil {
		return nil, err
	}
	dated, err := r.settleTimes()
	if err != nil {
		return nil, err
	}
	log, err := r.builder.Build(ctx, dated)
	if err != nil {
		return nil, r.Errorf(0, "%w", err)
	}
	if r.respelt.line > 0 {
		r.Notef("names such as %.40q were read as whole numbers", r.respelt.text)
	}
	r.DoubtNames("user", log.Users())
	r.DoubtNames("item", log.Items())
	log.Describe(func(info *adoptionlog.Info) {
		info.Name = r.Name()
		info.Checksum = r.Checksum()
		info.Notes = slices.Concat(r.Notes, info.Notes)
		info.Warnings = r.Warnings
	})
	return log, nil
}

func (r *reader) add(row delimited.Row, c columns, limit memory.Limit) error {
	if err := r.CheckWidth(row, c.header); err != nil {
		return err
	}
	isMissing := func(column int) bool { return r.IsMissing(row, column) || isMissingDate(row.Field(column)) }
	if isMissing(c.user) || isMissing(c.item) || slices.ContainsFunc(c.time, isMissing) {
		reason := delimited.Lacking("a user, an item or a time")
		if delimited.IsTotal(row.Field(0)) {
			reason = delimited.NotData
		}
		r.SkipRow(row.Line, reason)
		return nil
	}
	time, err := r.readTime(row, c)
	if err != nil {
		return err
	}
	if r.builder.Add(r.name(row, c.user), r.name(row, c.item), time)%rowsPerCheck == 0 {
		return r.checkSize(limit)
	}
	return nil
}

// isMissingDate knows how pandas and MySQL write one.
func isMissingDate(field string) bool {
	return field == "NaT" || strings.HasPrefix(field, "0000-00-00")
}

// name returns a user or an item, with 11.0 and 1.1e+001 as 11.
func (r *reader) name(row delimited.Row, column int) string {
	name := row.Field(column)
	if plain, _ := wholenumber.Plain(name); plain != name && !r.Options.ExactNames {
		r.respelt.keep(row.Line, name)
		return plain
	}
	return name
}

func (r *reader) checkSize(limit memory.Limit) error {
	const cure = "keep only some of its items"
	if len(r.builder.Times()) > adoptionlog.MaxRows-rowsPerCheck {
		return r.Errorf(0, "the log has more rows than the limit of %d; %s", adoptionlog.MaxRows-rowsPerCheck, cure)
	}
	return limit.Check("reading the log", r.builder.PeakBytes(), cure)
}

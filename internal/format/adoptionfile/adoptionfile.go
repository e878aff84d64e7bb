// Package adoptionfile reads logs of adoptions: tables with a user, an item and a time in
// each row, tables with one time for each user, and files with one cascade on each line.
package adoptionfile

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/format/timefield"
	"github.com/welmax/welmax/internal/model/adoptionlog"
)

// The formats.
const (
	Table    = "table"
	Cascades = "cascades"
)

// onlyItem is the name of the item in a log that has one.
const onlyItem = "item"

// Options says how to read a log. datasets.AdoptionOptions documents it.
type Options struct {
	Format, DateOrder string
	Table             delimited.Options
}

// CheckFormat reports whether format is empty or names a format.
func CheckFormat(format string) error {
	if !slices.Contains([]string{"", Table, Cascades}, format) {
		return fmt.Errorf("the log format %.40q is unknown; use %s or %s", format, Table, Cascades)
	}
	return nil
}

// CheckDateOrder reports whether order is empty or names an order.
func CheckDateOrder(order string) error {
	if !slices.Contains([]string{"", timefield.DayFirst, timefield.MonthFirst, timefield.YearFirst}, order) {
		return fmt.Errorf("the order of dates %.40q is unknown; use dmy, mdy or ymd", order)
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

// HoldsCascades reports whether a text has one cascade on each line.
func HoldsCascades(p delimited.Preview) bool {
	_, _, certain := detectCascades(p)
	return certain
}

// Read reads a log to the end of its file.
func Read(ctx context.Context, file *textfile.File, options Options) (*adoptionlog.Log, error) {
	if err := cmp.Or(CheckFormat(options.Format), CheckDateOrder(options.DateOrder)); err != nil {
		return nil, err
	}
	detects := options.Format == "" && options.Table.Columns == nil
	listsNodes := (detects || options.Format == Cascades) && layout.SkipNodeList(file) != nil
	table, err := delimited.New(file, options.Table)
	if err != nil {
		return nil, err
	}
	r := &reader{Reader: table, times: timeColumn{order: options.DateOrder}}
	if shape, possible, certain := detectCascades(table.Preview); options.Format == Cascades ||
		detects && (certain || possible && listsNodes) {
		err = r.readCascades(shape)
	} else {
		err = r.readTable(possible)
	}
	if err != nil {
		return nil, err
	}
	if err := r.Finish(); err != nil {
		return nil, err
	}
	if err := r.checkSize(); err != nil {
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

func (r *reader) add(line int, user, item string, time float64) error {
	if r.builder.Add(r.name(line, user), r.name(line, item), time)%rowsPerCheck == 0 {
		return r.checkSize()
	}
	return nil
}

// name returns a user or an item, with 11.0 and 1.1e+001 as 11.
func (r *reader) name(line int, name string) string {
	if plain, _ := wholenumber.Plain(name); plain != name && !r.Options.ExactNames {
		r.respelt.keep(line, name)
		return plain
	}
	return name
}

func (r *reader) checkSize() error {
	const cure = "keep only some of its items"
	if len(r.builder.Times()) > adoptionlog.MaxRows-rowsPerCheck {
		return r.Errorf(0, "the log has more rows than the limit of %d; %s", adoptionlog.MaxRows-rowsPerCheck, cure)
	}
	return r.Limit().Check("reading the log", r.builder.PeakBytes(), cure)
}

// Package layout finds out how a table is to be read, before any row is parsed.
//
// [Detect] is a pure function from a preview of the first rows, and the roles
// that columns must play, to a [Layout]: the title and header to pass, the column
// of each role, and the doubts. Graphs, logs and tables of nodes and items all use
// it, so they share one rule for headers (header.go) and one for columns (roles.go).
// A reader may try several schemas on one preview, and then begins with one layout.
package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
)

// Absent is the position of a column that a table lacks.
const Absent = delimited.Absent

// Schema describes a kind of table.
type Schema struct {
	// IsHeader reports whether a row has the names that head such a table.
	IsHeader func(fields []string) bool
	// IsData, if not nil, reports whether a row without those names is data, however it looks.
	IsData func(fields []string) bool
	// SharedColumns is the number of leading columns that hold names of one kind, as a graph's two ends do.
	SharedColumns int
	// Lists says that rows are lists of any length, in which a name may stand anywhere.
	Lists bool

	Roles []Role
	// Forms are the orders in which the option may list columns without naming their
	// roles, such as "user,item,time". No two have the same length.
	Forms []string
	// Option is the flag that picks columns. Empty means --columns.
	Option string
}

// Layout says how to read a table. Its preview lies below the title and the header.
type Layout struct {
	delimited.Preview
	// HeaderLine is 0 without a header.
	HeaderLine int
	// Unnamed says that there is no header, or one whose names a program made up.
	Unnamed bool
	// Listed says that the option listed the columns in order, and so left out the other roles.
	Listed bool
	// Spare holds the columns that could also have played a role which went by position.
	// A role that is not needed may have taken one since.
	Spare  []int
	Notes  []string
	Doubts []Doubt

	option string
	// assigned holds the roles that are settled, some of them as having no column.
	assigned []assignment
	needed   []string
}

// Doubt is a reason to think that a table should be read otherwise. Its text ends with the cure.
type Doubt struct {
	// Line is 0 for the whole table.
	Line int
	Text string
	// Fatal says that the reading must stop. Other doubts become warnings.
	Fatal bool
}

// Detect finds the layout of a table of the given kind.
func Detect(preview delimited.Preview, schema Schema) Layout {
	title, headed, madeUp := findHeader(preview, schema)
	l := At(preview, title, headed)
	l.Unnamed = l.Unnamed || madeUp
	if schema.Option != "" {
		l.option = schema.Option
	}
	if schema.Roles != nil {
		l.assignRoles(schema)
	}
	return l
}

// At returns the layout of a table that has so many rows of title, and then perhaps a header.
func At(preview delimited.Preview, title int, headed bool) Layout {
	l := Layout{Preview: preview, Unnamed: !headed, option: "--columns"}
	if title > 0 {
		l.Notef("the title %.60q was skipped, up to line %d", strings.Join(l.Sample[0].Fields, " "), l.Sample[title-1].Line)
		l.Pass(title)
	}
	if headed {
		l.HeaderLine = l.Sample[0].Line
		l.Notef("line %d is a header", l.HeaderLine)
		l.PassHeader()
		l.findRowNumbers()
	}
	return l
}

// Begin moves a reader to the first row of data and gives it the notes and
// warnings. It fails on the first fatal doubt.
func (l *Layout) Begin(table *delimited.Reader) error {
	table.Notes = append(table.Notes, l.Notes...)
	for _, doubt := range l.Doubts {
		if doubt.Fatal {
			return table.Errorf(doubt.Line, "%s", doubt.Text)
		}
		table.Warnf("%s", doubt.Text)
	}
	return table.Begin(l.Preview)
}

// Notef records a choice.
func (l *Layout) Notef(format string, args ...any) {
	l.Notes = append(slices.Clip(l.Notes), fmt.Sprintf(format, args...))
}

// Warnf records a doubt that lets the reading go on.
func (l *Layout) Warnf(format string, args ...any) {
	l.Doubts = append(slices.Clip(l.Doubts), Doubt{Text: fmt.Sprintf(format, args...)})
}

// Refusef records a fatal doubt.
func (l *Layout) Refusef(line int, format string, args ...any) {
	l.Doubts = append(slices.Clip(l.Doubts), Doubt{line, fmt.Sprintf(format, args...), true})
}

// Refused reports whether some doubt is fatal.
func (l *Layout) Refused() bool {
	return slices.ContainsFunc(l.Doubts, func(doubt Doubt) bool { return doubt.Fatal })
}

// Split returns the splitter for cells that may hold several values, such as "items", and notes an active one.
func (l *Layout) Split(values string, column delimited.Column) delimited.Splitter {
	splitter := l.Splitter(column)
	if splitter.Active() {
		l.Notef("%s", splitter.Note(values))
	}
	return splitter
}

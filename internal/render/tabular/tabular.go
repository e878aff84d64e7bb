// Package tabular writes a table of typed cells as text, CSV, JSON, Markdown,
// LaTeX and HTML. In every form, text stays text: it never becomes markup, a
// terminal command or a spreadsheet formula.
package tabular

import (
	"fmt"
	"io"
	"path/filepath"
	"reflect"
	"strings"
	"time"

	"github.com/welmax/welmax/internal/base/atomicfile"
)

// Table is rows of cells under named columns. A cell is a string, a number of
// any type, a time.Duration, an Estimator, a
// Shown, a Bold, a []string, a pointer to one of these, or nil for an empty cell.
// Anything else is printed as by fmt. Rows may differ in length.
type Table struct {
	Title, Note string
	// Label is what a LaTeX document refers to the table by. Empty means "tab:" and the name of the saved file.
	Label   string
	Columns []string
	Rows    [][]any
	// MaxShown, if positive, is how many rows a terminal shows. Files and downloads have them all.
	MaxShown int
}

// Estimator is a mean with its standard error, such as a uic.Estimate.
type Estimator interface {
	MeanStdErr() (mean, stdErr float64)
}

// Estimate is the Estimator of packages that do not import uic.
type Estimate struct{ Mean, StdErr float64 }

// MeanStdErr implements Estimator.
func (e Estimate) MeanStdErr() (mean, stdErr float64) { return e.Mean, e.StdErr }

// Shown is a cell that readers see as Text, while CSV and JSON keep Value.
type Shown struct {
	Value any
	Text  string
}

// String returns Text.
func (s Shown) String() string { return s.Text }

// Add appends a row.
func (t *Table) Add(cells ...any) { t.Rows = append(t.Rows, cells) }

// At returns a cell, or nil where the row is too short to have it.
func At(row []any, column int) any {
	if column >= len(row) {
		return nil
	}
	return row[column]
}

// Select returns a table with the given columns alone.
func (t *Table) Select(columns []int) *Table {
	selected := &Table{Title: t.Title, Note: t.Note, MaxShown: t.MaxShown, Rows: make([][]any, len(t.Rows))}
	for _, c := range columns {
		selected.Columns = append(selected.Columns, t.Columns[c])
		for r, row := range t.Rows {
			selected.Rows[r] = append(selected.Rows[r], At(row, c))
		}
	}
	return selected
}

// first returns the table cut to so many rows, with a note if it had more.
func (t *Table) first(rows int) *Table {
	if len(t.Rows) <= rows {
		return t
	}
	note := fmt.Sprintf("%s These are the first %s of %s.", t.Note, Format(rows), Format(len(t.Rows)))
	return &Table{Title: t.Title, Note: strings.TrimSpace(note), Columns: t.Columns, Rows: t.Rows[:rows]}
}

// Save writes the table to path in the form that its extension names.
func (t *Table) Save(path string) error {
	writers := map[string]func(io.Writer) error{
		".csv": t.WriteCSV, ".json": t.WriteJSON, ".md": t.WriteMarkdown, ".txt": t.WriteText,
		".tex": t.labelledAfter(path).WriteLaTeX,
	}
	write, known := writers[strings.ToLower(filepath.Ext(path))]
	if !known {
		return fmt.Errorf("cannot tell a table's format from the name %q; end it in .csv, .json, .md, .tex or .txt", path)
	}
	return atomicfile.Write(path, write)
}

// Kind is what a Cell holds.
type Kind int

// The kinds of cell. Those from Integer on are numbers.
const (
	Empty Kind = iota
	Text
	Integer
	Real
	Seconds
	Estimated
)

// Cell is a value sorted by kind.
type Cell struct {
	Kind Kind
	// Text is the content of a Text cell and the exact digits of an Integer.
	Text          string
	Value, StdErr float64
	// shown, when set, replaces the usual rendering for readers.
	shown string
}

// Numeric reports whether the cell holds a number.
func (c Cell) Numeric() bool { return c.Kind >= Integer }

// CellOf sorts any value into a Cell.
func CellOf(value any) Cell {
	v := reflect.ValueOf(value)
	if !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return Cell{}
	}
	switch value := value.(type) {
	case Shown:
		cell := CellOf(value.Value)
		cell.shown = value.Text
		return cell
	case Bold:
		return CellOf(value.Value)
	case time.Duration:
		return Cell{Kind: Seconds, Value: value.Seconds()}
	case []string:
		return Cell{Kind: Text, Text: strings.Join(value, ", ")}
	case Estimator:
		mean, stdErr := value.MeanStdErr()
		return Cell{Kind: Estimated, Value: mean, StdErr: stdErr}
	case fmt.Stringer, error:
		return Cell{Kind: Text, Text: fmt.Sprint(value)}
	}
	target := reflect.Indirect(v)
	switch {
	case target.CanInt():
		return Cell{Kind: Integer, Text: fmt.Sprint(target.Int()), Value: float64(target.Int())}
	case target.CanUint():
		return Cell{Kind: Integer, Text: fmt.Sprint(target.Uint()), Value: float64(target.Uint())}
	case target.CanFloat():
		return Cell{Kind: Real, Value: target.Float()}
	}
	return Cell{Kind: Text, Text: fmt.Sprint(target.Interface())}
}

// column is one column of a table, padded to the table's height.
type column struct {
	name  string
	cells []Cell
}

func (t *Table) columns() []column {
	width := len(t.Columns)
	for _, row := range t.Rows {
		width = max(width, len(row))
	}
	columns := make([]column, width)
	for c := range columns {
		if c < len(t.Columns) {
			columns[c].name = t.Columns[c]
		}
		columns[c].cells = make([]Cell, len(t.Rows))
		for r, row := range t.Rows {
			columns[c].cells[r] = CellOf(At(row, c))
		}
	}
	return columns
}

package kernelpkg

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

// Table is rows of cells under named columns.
//
// A cell is a string, any number, a uic.Estimate (shown as mean ± standard
// error), a time.Duration, a []string, a [Fixed] or [Percent], or nil for an
// empty one. Anything else is printed as by fmt.
type Table struct {
	// Title stands above the table and Caption below it.
	Title, Caption string
	Columns        []string
	Rows           [][]any

	// keys are the columns that tell a sweep's runs apart.
	keys []string
	// pivoted are the columns that Pivot made, and label is the table's name in LaTeX.
	pivoted []string
	label   string
	// remarks go under a figure of the column that they are filed under.
	remarks map[string]string
	err     error
}

// NewTable returns a table without rows. One without columns has no header,
// which suits a list of facts.
func NewTable(title string, columns ...string) *Table {
	return &Table{Title: title, Columns: columns}
}

// Add appends a row and returns t.
func (t *Table) Add(cells ...any) *Table {
	if t != nil {
		t.Rows = append(t.Rows, slices.Clone(cells))
	}
	return t
}

// Fixed is a cell that shows so many decimals. Figures, CSV and JSON keep all of x.
func Fixed(x float64, decimals int) fmt.Stringer { return tabular.Fixed(x, decimals) }

// Percent is a cell that shows 0.123 as 12.3%. Figures, CSV and JSON keep the share itself.
func Percent(share float64) fmt.Stringer {
	return tabular.Shown{Value: share, Text: tabular.Fixed(100*share, 1).Text + "%"}
}

// Titled returns a copy of the table with that title.
func (t *Table) Titled(title string) *Table {
	titled := t.clone()
	titled.Title = title
	return titled
}

// Captioned returns a copy of the table with that caption.
func (t *Table) Captioned(caption string) *Table {
	captioned := t.clone()
	captioned.Caption = caption
	return captioned
}

// Err returns the first mistake made in building the table, such as an unknown
// column or a row with too many cells. [Show] and Save report it too.
func (t *Table) Err() error {
	switch {
	case t == nil:
		return errors.New("the table is nil; make one with NewTable")
	case t.err != nil:
		return t.err
	}
	for r, row := range t.Rows {
		if len(t.Columns) > 0 && len(row) > len(t.Columns) {
			return fmt.Errorf("row %d of the table has %d cells for %d columns (%s); name a column for each cell",
				r+1, len(row), len(t.Columns), strings.Join(t.Columns, ", "))
		}
	}
	return nil
}

func (t *Table) mistake() error { return t.Err() }

// Save writes the table as the extension of path says: .csv, .json, .md, .tex
// or .txt. CSV and JSON keep every digit, and give standard errors columns of
// their own. The file is replaced only by a complete one.
func (t *Table) Save(path string) error {
	if err := t.Err(); err != nil {
		return err
	}
	return t.plain().Save(path)
}

// HTML returns the table as a notebook shows it.
func (t *Table) HTML() string { return t.page().HTML() }

// String returns the table in aligned columns.
func (t *Table) String() string { return t.page().String() }

func (t *Table) page() view.Page {
	if err := t.Err(); err != nil {
		return view.Page{view.Error(err)}
	}
	return view.Page{t.plain()}
}

func (t *Table) plain() *tabular.Table {
	return &tabular.Table{Title: t.Title, Note: t.Caption, Label: t.label, Columns: t.Columns, Rows: t.Rows}
}

func (t *Table) clone() *Table {
	if t == nil {
		return &Table{err: t.Err()}
	}
	clone := *t
	clone.Columns = slices.Clone(t.Columns)
	clone.Rows = slices.Clone(t.Rows)
	clone.err = t.Err()
	return &clone
}

// find returns the places of columns, and reports whether the table is still
// sound. It records an unknown name, so call it on a clone.
func (t *Table) find(names ...string) (places []int, ok bool) {
	for _, name := range names {
		place := slices.Index(t.Columns, name)
		if place < 0 && t.err == nil {
			t.err = fmt.Errorf("the table has no column %q, only %q%s",
				name, t.Columns, suggest.Hint(name, slices.Values(t.Columns)))
		}
		places = append(places, place)
	}
	return places, t.err == nil
}

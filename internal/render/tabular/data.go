package tabular

import (
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
)

// flat gives the standard errors of each column of estimates a column of their own.
func (t *Table) flat() []column {
	var flat []column
	for _, source := range t.columns() {
		flat = append(flat, source)
		if !slices.ContainsFunc(source.cells, func(c Cell) bool { return c.Kind == Estimated }) {
			continue
		}
		stderr := column{name: strings.TrimSpace(source.name + " stderr"), cells: make([]Cell, len(source.cells))}
		for r, cell := range source.cells {
			if cell.Kind == Estimated {
				stderr.cells[r] = Cell{Kind: Real, Value: cell.StdErr}
			}
		}
		flat = append(flat, stderr)
	}
	return flat
}

// digits is a number at full precision.
func (c Cell) digits() string {
	switch {
	case c.Kind == Integer:
		return c.Text
	case plain(c.Value):
		return strconv.FormatFloat(c.Value, 'f', -1, 64)
	}
	return strconv.FormatFloat(c.Value, 'g', -1, 64)
}

// WriteCSV writes the header and the rows, without title or note. Numbers have
// full precision, durations are in seconds, a column of estimates is followed
// by one of standard errors, and text passes through Escape.
func (t *Table) WriteCSV(w io.Writer) error {
	var out strings.Builder
	columns := t.flat()
	writeLine := func(field func(column) string) {
		fields := make([]string, len(columns))
		for c, column := range columns {
			fields[c] = field(column)
		}
		line := strings.Join(fields, ",")
		if line == "" {
			line = `""` // Readers skip an empty line.
		}
		out.WriteString(line + "\n")
	}
	if len(t.Columns) > 0 {
		writeLine(func(c column) string { return escape.CSVField(c.name) })
	}
	for r := range t.Rows {
		writeLine(func(c column) string {
			if c.cells[r].Numeric() {
				return c.cells[r].digits()
			}
			return escape.CSVField(c.cells[r].Text)
		})
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// WriteJSON writes {"format": 1, "title", "note", "columns", "rows"}, with the
// columns of WriteCSV. Empty cells are null; NaN and infinities are strings.
func (t *Table) WriteJSON(w io.Writer) error {
	file := struct {
		Format  int      `json:"format"`
		Title   string   `json:"title,omitempty"`
		Note    string   `json:"note,omitempty"`
		Columns []string `json:"columns"`
		Rows    [][]any  `json:"rows"`
	}{1, t.Title, t.Note, []string{}, make([][]any, len(t.Rows))}
	for _, column := range t.flat() {
		file.Columns = append(file.Columns, column.name)
		for r, cell := range column.cells {
			var value any
			switch {
			case cell.Kind == Text:
				value = cell.Text
			case !finite(cell.Value):
				value = cell.digits()
			case cell.Numeric():
				value = json.Number(cell.digits())
			}
			file.Rows[r] = append(file.Rows[r], value)
		}
	}
	return json.NewEncoder(w).Encode(file)
}

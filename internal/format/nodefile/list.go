package nodefile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/model/csr"
)

// ReadList reads nodes that stand one on each line, all on one line, or in the
// column node of a table. The result is never nil. The graph may be nil, which
// leaves the names unchecked.
func ReadList(table *delimited.Reader, graph *csr.Graph) ([]string, error) {
	r := reader{table, graph}
	if slices.ContainsFunc(r.Marked(), func(row delimited.Row) bool { return r.has(row.Fields[0]) }) {
		r.Keep()
	}
	header, column, err := r.findListColumn()
	if err != nil {
		return nil, err
	}
	nodes := []string{}
	listed := map[string]bool{}
	repeats := 0
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		fields, err := r.listedIn(row, header, column)
		if err != nil {
			return nil, err
		}
		for _, field := range fields {
			name, err := r.node(row.Line, field)
			switch {
			case err != nil:
				return nil, err
			case listed[name]:
				repeats++
			default:
				listed[name] = true
				nodes = append(nodes, name)
			}
		}
	}
	if repeats > 0 {
		r.Warnf("nodes that were listed again count once (%d)", repeats)
	}
	if len(nodes) == 0 {
		r.Warnf("the file lists no nodes")
	}
	return nodes, r.Finish()
}

// findListColumn returns a nil header if there is none.
func (r reader) findListColumn() (header []string, column int, err error) {
	position := r.FindHeader(func(fields []string) bool {
		column := nodeColumn.Find(fields)
		return column != delimited.Absent && !r.has(fields[column]) && (len(fields) > 1 || !r.has(r.Sample[0].Fields[0]))
	})
	switch {
	case position != delimited.Absent:
		header = r.TakeHeader(position)
	case len(r.Sample) == 0:
	case r.Options.Header == delimited.HeaderYes:
		header = r.TakeHeader(0)
	case r.Options.Header == "" && r.startsWithPandasHeader():
		r.TakeHeader(0)
		return make([]string, 2), 1, nil
	}
	if r.Options.Columns != nil {
		chosen, err := r.ChosenColumns(header, 1, "node")
		if err != nil {
			return nil, 0, err
		}
		return make([]string, max(len(header), r.Width)), chosen[0], nil
	}
	column = max(nodeColumn.Find(header), 0)
	if unused := unusedColumns(header, column); len(unused) > 0 {
		r.Warnf("every row counts, whatever its other columns say (%s); keep only the rows that you mean", quoted(unused))
	}
	return header, column, nil
}

// startsWithPandasHeader knows a series that was saved with its index and without a name.
func (r reader) startsWithPandasHeader() bool {
	return slices.Equal(r.Sample[0].Fields, []string{"", "0"})
}

// listedIn returns the names in a row.
func (r reader) listedIn(row delimited.Row, header []string, column int) ([]string, error) {
	if r.skipsTotal(row, column) {
		return nil, nil
	}
	// In a single column, a space or a comma that looked like a separator may be part of a name.
	for _, separator := range []string{string(r.Separator()), string(r.Separator()) + " "} {
		if whole := strings.Join(row.Fields, separator); len(header) <= 1 && r.has(whole) {
			return []string{whole}, nil
		}
	}
	if len(header) == 1 && r.Separator() == ' ' {
		return []string{strings.Join(row.Fields, " ")}, nil
	}
	if header != nil {
		return []string{row.Field(column)}, r.CheckWidth(row, header)
	}
	fields := slices.DeleteFunc(row.Fields, func(field string) bool { return field == "" })
	if len(fields) > 1 && len(r.Sample) > 1 {
		return nil, r.Errorf(row.Line, "the row has %d fields, and %.40q is no node; "+
			"put one node on each line, or head their column with the word node", len(fields), strings.Join(fields, " "))
	}
	return fields, nil
}

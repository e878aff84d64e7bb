package graphfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/textfile"
)

// maxListWidth is the widest that an edge list of numbers usually is. A square
// table up to that size is a matrix only if its diagonal is empty.
const maxListWidth = 4

// matrixLayout says where a matrix has the names of its nodes.
type matrixLayout struct {
	// columnNames is nil if the first row is a part of the matrix.
	columnNames []string
	// firstColumn is 1 if each row starts with its name, and otherwise 0.
	firstColumn int
}

func isEntry(field string) bool {
	_, isTruth := truths[strings.ToLower(field)]
	return field == "" || isTruth || delimited.IsNumber(field) || textfile.IsMissing(field)
}

func isEmptyEntry(field string) bool {
	return isEntry(field) && !strings.EqualFold(field, "true") && isZero([]byte(strings.ToLower(field)))
}

func isFlag(field string) bool {
	return isEmptyEntry(field) || slices.Contains([]string{"1", "1.0", "true"}, strings.ToLower(field))
}

// holdsEntries reports whether rows have only entries from a column on, and returns their width.
func holdsEntries(rows []delimited.Row, firstColumn int) (width int, holds bool) {
	for _, row := range rows {
		if !delimited.All(row.Fields[firstColumn:], isEntry) || row.Attributes != "" {
			return 0, false
		}
		width = max(width, row.Width-firstColumn)
	}
	return width, len(rows) > 0
}

func hasEmptyDiagonal(rows []delimited.Row, firstColumn int) bool {
	for r, row := range rows {
		if !isEmptyEntry(row.Field(firstColumn + r)) {
			return false
		}
	}
	return true
}

func areDistinct(names []string) bool {
	return len(delimited.Distinct(names)) == len(names) && !slices.Contains(names, "")
}

// mayBeSquare reports whether sampled rows are all or the start of a matrix of a size.
func mayBeSquare(table delimited.Preview, rows []delimited.Row, size int) bool {
	return len(rows) == size || !table.Complete && len(rows) < size
}

// namesOnBothSides returns the names above a square matrix whose rows start with
// them too, or nil. It lets a few bad entries pass, for the reader to point out.
func namesOnBothSides(table delimited.Preview) []string {
	first, body := table.Sample[0], table.Sample[1:]
	size, entries, fields := 0, 0, 0
	for _, row := range body {
		// Some programs end every line with the separator.
		size = max(size, row.Width-1-(first.Width-len(first.Fields)))
		entries += delimited.Count(row.Fields[1:], isEntry)
		fields += len(row.Fields) - 1
	}
	if 5*entries < 4*fields || !mayBeSquare(table, body, size) || len(first.Fields) < size {
		return nil
	}
	// R leaves the corner out.
	corner, names := first.Fields[:len(first.Fields)-size], first.Fields[len(first.Fields)-size:]
	if len(corner) > 1 || slices.ContainsFunc(corner, delimited.IsNumber) {
		return nil
	}
	certain := size > maxListWidth || !delimited.IsNumber(names[size-1]) || hasEmptyDiagonal(body, 1)
	// R puts V or X before a column's name that is a number.
	for _, prefix := range []string{"", "V", "X"} {
		bare := make([]string, size)
		for column, name := range names {
			bare[column] = strings.TrimPrefix(name, prefix)
		}
		named := delimited.All(body, func(row delimited.Row) bool { return slices.Contains(bare, row.Fields[0]) })
		if named && certain && areDistinct(bare) && (prefix == "" || hasEmptyDiagonal(body, 1) || size > maxListWidth) {
			return bare
		}
	}
	return nil
}

func isMatrix(table delimited.Preview) bool {
	_, found := detectMatrix(table)
	return found
}

// detectMatrix recognises a square matrix with names on both sides, above it, or nowhere.
func detectMatrix(table delimited.Preview) (shape matrixLayout, found bool) {
	first, body := table.Sample[0], table.Sample[1:]
	if len(body) < 2 || NamesEnds(first.Fields) {
		return shape, false
	}
	mayBeNames := table.Options.Header != delimited.HeaderNo
	if names := namesOnBothSides(table); mayBeNames && names != nil {
		return matrixLayout{names, 1}, true
	}
	size, holds := holdsEntries(body, 0)
	if !holds || size < 3 || first.Width != size ||
		!delimited.All(body, func(row delimited.Row) bool { return row.Width == size }) {
		return shape, false
	}
	entries := delimited.All(first.Fields, isEntry)
	if mayBeNames && mayBeSquare(table, body, size) && len(first.Fields) == size && areDistinct(first.Fields) {
		headed := !entries || layout.NumbersColumns(first.Fields)
		if hasEmptyDiagonal(body, 0) && (table.Complete || headed || first.Fields[0] != "0") || size > maxListWidth &&
			headed {
			return matrixLayout{first.Fields, 0}, true
		}
	}
	sparse := delimited.Count(first.Fields, isEmptyEntry) > 1
	flags := table.Complete && delimited.All(table.Sample, func(row delimited.Row) bool {
		return delimited.All(row.Fields, isFlag)
	})
	certain := hasEmptyDiagonal(table.Sample, 0) || flags || size > maxListWidth && sparse
	return shape, entries && mayBeSquare(table, table.Sample, size) && certain && !table.Named
}

// isIncidenceMatrix reports whether a table has a row for each node of one kind
// and a column for each of another.
func isIncidenceMatrix(table delimited.Preview) bool {
	first, body := table.Sample[0], table.Sample[1:]
	size, holds := holdsEntries(body, 1)
	if !holds || size < 2 || len(first.Fields) != size+1 || NamesEnds(first.Fields) ||
		table.Options.Header == delimited.HeaderNo {
		return false
	}
	flags := delimited.All(body, func(row delimited.Row) bool { return delimited.All(row.Fields[1:], isFlag) })
	if first.Fields[0] == "" {
		// Under an empty corner, only pandas' index counts the rows.
		return flags && size > 2 || !delimited.IsWhole(body[0].Fields[0]) || size > maxListWidth
	}
	return flags && size > 2 && !delimited.All(first.Fields[1:], isEntry)
}

// strayRowName finds a row that no column is named after, where most rows have one.
func strayRowName(table delimited.Preview) (row delimited.Row, found bool) {
	columns, body := table.Sample[0].Fields, table.Sample[1:]
	strays := slices.DeleteFunc(slices.Clone(body), func(row delimited.Row) bool {
		return slices.Contains(columns, row.Fields[0])
	})
	if len(strays) == 0 || 2*len(strays) >= len(body) {
		return row, false
	}
	return strays[0], true
}

// layoutAsGiven reads the layout of a table that the user calls a matrix from where its words are.
func layoutAsGiven(table delimited.Preview) (shape matrixLayout) {
	first := table.Sample[0]
	last := table.Sample[len(table.Sample)-1]
	cornered := first.Fields[0] == "" && len(first.Fields) > 1 && areDistinct(first.Fields[1:])
	headed := table.Options.Header == delimited.HeaderYes ||
		table.Options.Header == "" && (cornered || !delimited.All(first.Fields[1:], isEntry))
	if !headed {
		return shape
	}
	if cornered || !isEntry(last.Fields[0]) {
		shape.firstColumn = 1
	}
	shape.columnNames = first.Fields
	if first.Width == last.Width {
		shape.columnNames = first.Fields[shape.firstColumn:]
	}
	return shape
}

// readMatrix reads the entry in row i and column j as an arc from i to j, unless it is 0.
func readMatrix(b *builder, table *delimited.Reader) error {
	b.noteFormat("an adjacency matrix, with arcs from rows to columns")
	title, _ := layout.FindBelowTitle(table.Preview, isMatrix)
	untitled := table.Preview
	untitled.Pass(title)
	shape, detected := detectMatrix(untitled)
	if !detected {
		shape = layoutAsGiven(untitled)
	}
	start := layout.At(table.Preview, title, shape.columnNames != nil)
	if err := start.Begin(table); err != nil {
		return err
	}
	var columns []uint32
	if shape.columnNames != nil {
		for _, name := range shape.columnNames {
			if name == "" {
				return table.Errorf(0, "a column of the matrix has no name; give it one")
			}
			columns = append(columns, b.node(name))
		}
	} else {
		for number := range table.Sample[0].Width {
			columns = append(columns, uint32(number))
		}
		table.Notef("the nodes are numbered from 0")
		if len(columns) <= maxListWidth && b.options.Format == "" {
			table.Warnf("the file was read as an adjacency matrix, but could list arcs; " +
				"pass --format matrix or --format edgelist")
		}
	}
	if len(columns) == 0 {
		return table.Errorf(0, "the matrix has no columns; pass --separator, or another --format")
	}
	b.declared = slices.Clone(columns)

	rows := 0
	for row, ok := table.Next(); ok; row, ok = table.Next() {
		tooLong := shape.firstColumn == 0 && rows == len(columns)
		width := shape.firstColumn + len(columns)
		if tooLong || len(row.Fields) > width || row.Width < width && !table.Converted() || shape.firstColumn > 0 &&
			row.Fields[0] == "" {
			return table.Errorf(row.Line, "the row does not fit a square matrix of %d columns; "+
				"correct it, or pass another --format", len(columns))
		}
		source := columns[min(rows, len(columns)-1)]
		if shape.firstColumn > 0 {
			source = b.node(row.Fields[0])
			b.declared = append(b.declared, source)
		}
		for column := shape.firstColumn; column < len(row.Fields); column++ {
			if err := b.addEntry(table, row, column, source, columns[column-shape.firstColumn]); err != nil {
				return err
			}
		}
		rows++
	}
	if rows < len(columns) && (detected || shape.firstColumn == 0) {
		return table.Errorf(0, "the matrix has %d columns and only %d rows; "+
			"check that the file is complete, or pass another --format", len(columns), rows)
	}
	return table.Finish()
}

// addEntry adds the arc that a field of a matrix stands for, if any.
func (b *builder) addEntry(table *delimited.Reader, row delimited.Row, column int, from, to uint32) error {
	field := row.Fields[column]
	switch {
	case field == "", field == "0", field == "0.0", strings.EqualFold(field, "false"):
		return nil
	case table.IsMissingNumber(field):
		if from != to {
			table.SkipValue(row.Line)
		}
		return nil
	case strings.EqualFold(field, "true"):
		field = "1"
	}
	value, err := table.Number(row.Line, field)
	if err != nil || value == 0 {
		return err
	}
	if b.usesValues() {
		b.onlyColumn("").set(b.rows, row.Line, value)
	}
	return b.add(row.Line, from, to, false)
}

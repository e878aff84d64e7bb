package graphfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
)

// asTable gives a reader the file as rows of fields.
func asTable(read func(*builder, *delimited.Reader) error) func(*builder) error {
	return func(b *builder) error {
		options := b.options.Table
		head, _, _ := b.file.Peek(1)
		b.own = strings.HasPrefix(head, ownMark+"\n")
		if b.own {
			options.Header = delimited.HeaderYes
			options.Separator = "tab"
			options.Missing = delimited.None
		}
		table, err := delimited.New(b.file, options)
		if err != nil {
			return err
		}
		table.KeepRepeats = b.own
		keepHashtags(table)
		if len(table.Sample) == 0 {
			return b.file.Errorf(0, "every line starts like a comment; if they are arcs, pass --comments none")
		}
		return read(b, table)
	}
}

// keepHashtags reads lines that start with # or % as rows when targets do so too.
func keepHashtags(table *delimited.Reader) {
	marked := func(row delimited.Row) bool {
		return strings.IndexAny(row.Field(1), "#%") == 0 && len(row.Field(1)) > 1 && !table.IsMissing(row, 1)
	}
	if slices.ContainsFunc(table.Sample, marked) || slices.ContainsFunc(table.Marked(), marked) {
		table.Keep()
	}
}

// readAnyTable tells an edge list from the tables whose rows would pass for arcs.
func readAnyTable(b *builder, table *delimited.Reader) error {
	if b.own || table.Options.Columns != nil {
		return readEdgeList(b, table)
	}
	if skipToMatrix(table) {
		return readMatrix(b, table)
	}
	if isIncidenceMatrix(table) {
		if row, found := strayRowName(table); found {
			return table.Errorf(row.Line, "the matrix has a row for %+.40q but no such column; "+
				"spell each name alike on both sides, or pass --format matrix to keep them apart", row.Fields[0])
		}
		return table.Errorf(table.Sample[0].Line, "this looks like an incidence matrix, "+
			"whose rows and columns are different nodes; "+
			"pass --format matrix for an arc from each row to its columns, with --undirected if they go both ways, "+
			"or pass --columns SOURCE,TARGET")
	}
	if isAdjacencyList(table) {
		return readAdjacencyList(b, table)
	}
	return readEdgeList(b, table)
}

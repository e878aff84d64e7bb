package graphfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/textfile"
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
			options.Split = delimited.None
		}
		if options.Header != delimited.HeaderNo {
			for _, name := range layout.SkipNodeList(b.file) {
				b.declared = append(b.declared, b.node(name))
				options.Header = delimited.HeaderNo
				b.options.Table.Header = delimited.HeaderNo
			}
		}
		table, err := delimited.New(b.file, options)
		if err != nil {
			return err
		}
		table.KeepRepeats = b.own
		keepHashtags(&table.Preview)
		if len(table.Sample) == 0 {
			return b.file.Errorf(0, "every line starts like a comment; if they are arcs, pass --comments none")
		}
		return read(b, table)
	}
}

// keepHashtags reads lines that start with # or % as rows when targets do so too.
func keepHashtags(table *delimited.Preview) {
	marked := func(row delimited.Row) bool {
		return strings.IndexAny(row.Field(1), "#%") == 0 && len(row.Field(1)) > 1 && !table.IsMissing(row, 1)
	}
	if slices.ContainsFunc(table.Sample, marked) || slices.ContainsFunc(table.Marked(), marked) {
		table.Keep()
	}
}

// EdgeListLayout returns the layout of a file that is read as an edge list from its
// first row on, and false for any other. It leaves the file unread.
func EdgeListLayout(file *textfile.File, options Options) (layout.Layout, bool) {
	format, err := (&builder{file: file, options: options}).detectFormat()
	head, _, _ := file.Peek(headSize)
	p := delimited.Peek(file, options.Table)
	keepHashtags(&p)
	if nodes, _ := layout.FindNodeList(head); err != nil || nodes != nil || len(p.Sample) == 0 ||
		format.name != "edgelist" && (format.name != "" || tableShape(p) != edgeShape) {
		return layout.Layout{}, false
	}
	return detectEdges(p, options, true).Layout, true
}

// The shapes of table whose rows could pass for arcs.
const (
	edgeShape = iota
	matrixShape
	incidenceShape
	adjacencyShape
)

// tableShape is a pure function.
func tableShape(p delimited.Preview) int {
	if p.Options.Columns != nil || p.Options.Where != nil {
		return edgeShape
	}
	switch _, square := layout.FindBelowTitle(p, isMatrix); {
	case square:
		return matrixShape
	case isIncidenceMatrix(p):
		return incidenceShape
	case isAdjacencyList(p):
		return adjacencyShape
	}
	return edgeShape
}

// readAnyTable tells an edge list from the tables whose rows would pass for arcs.
func readAnyTable(b *builder, table *delimited.Reader) error {
	switch shape := tableShape(table.Preview); {
	case b.own:
	case shape == matrixShape:
		return readMatrix(b, table)
	case shape == adjacencyShape:
		return readAdjacencyList(b, table)
	case shape == incidenceShape:
		if row, found := strayRowName(table.Preview); found {
			return table.Errorf(row.Line, "the matrix has a row for %+.40q but no such column; "+
				"spell each name alike on both sides, or pass --format matrix to keep them apart", row.Fields[0])
		}
		return table.Errorf(table.Sample[0].Line, "this looks like an incidence matrix, "+
			"whose rows and columns are different nodes; "+
			"pass --format matrix for an arc from each row to its columns, with --undirected if they go both ways, "+
			"or pass --columns SOURCE,TARGET")
	}
	return readEdgeList(b, table)
}

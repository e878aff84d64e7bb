package graphfile

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
)

// manyRows is the length from which a match between a first line and the number
// of rows is no accident.
const manyRows = 20

// mayBeCounts reports whether a row reads "n", "n m", "n m 0" or "n n m".
func mayBeCounts(row delimited.Row, width int) bool {
	fields := row.Fields
	if len(fields) > 3 || row.Attributes != "" || !delimited.All(fields, delimited.IsWhole) || count(fields[0]) == 0 {
		return false
	}
	return len(fields) < 3 || fields[0] == fields[1] || width == 2 && count(fields[2]) == 0
}

// holdCounts takes the first row aside if it may hold counts. Only the rest of
// the file can tell.
func (e *edgeList) holdCounts() *delimited.Row {
	table := e.table
	if e.options.Table.Header == delimited.HeaderNo || e.Header != nil || table.Options.Where != nil || e.statedArcs > 0 ||
		e.bipartite || e.events != nil || !mayBeCounts(table.Sample[0], table.Width) {
		return nil
	}
	row := table.Sample[0]
	table.Next()
	table.Pass(1)
	return &row
}

// settleCounts reads the row that was held back as counts or as an arc.
func (e *edgeList) settleCounts(row *delimited.Row) error {
	if row == nil {
		return nil
	}
	nodes, arcs := count(row.Fields[0]), count(row.Field(1))
	if row.Field(0) == row.Field(1) && len(row.Fields) == 3 {
		arcs = count(row.Fields[2])
	}
	e.joinSpellings()
	isCounts, doubtful := e.judgeCounts(*row, nodes, arcs)
	if doubtful {
		reading := "an arc, but could be the counts of nodes and edges"
		if isCounts {
			reading = "the counts of nodes and edges, but could be an arc"
		}
		e.file.Warnf("line %d, %.40q, was read as %s; pass --header yes for counts or --header no for an arc",
			row.Line, strings.Join(row.Fields, " "), reading)
	}
	if !isCounts {
		return e.addRow(*row)
	}
	e.file.Notef("line %d gives the counts of nodes and edges", row.Line)
	e.statedArcs = arcs
	return e.declareCounted(row.Line, nodes)
}

func (e *edgeList) judgeCounts(row delimited.Row, nodes, arcs int64) (isCounts, doubtful bool) {
	largest := int64(e.largest)
	matches := arcs == e.rows || 2*arcs == e.rows && e.rows >= manyRows
	within := len(e.names) == 0 && largest <= nodes
	spans := within && largest >= nodes-1
	switch {
	case e.rows == 0:
		return false, false
	case e.options.Table.Header == delimited.HeaderYes, len(row.Fields) != e.width:
		return true, false
	case len(row.Fields) == 3:
		return matches && within, false
	case largest == 0 && len(e.names) > 0 && !slices.ContainsFunc(e.names, delimited.IsNumber):
		isCounts = matches && nodes >= int64(len(e.names))
		return isCounts, !isCounts
	case matches && e.rows >= manyRows && (within || nodes <= 2*arcs):
		return true, false
	case matches && within && arcs > largest:
		return true, false
	case matches && within:
		// Both numbers could be nodes. Spreadsheets have no line of counts.
		return e.table.Separator() == delimited.Blanks && nodes <= freeNodes, true
	case within && arcs > nodes && (spans || e.rows >= manyRows):
		return e.table.Separator() == delimited.Blanks, true
	}
	return false, spans && e.rows >= manyRows && 10*max(arcs-e.rows, e.rows-arcs) <= e.rows
}

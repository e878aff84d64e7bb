package graphfile

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/format/delimited"
)

// edgeList reads one arc from each row, or one for each of its targets.
type edgeList struct {
	*builder
	edgeLayout
	table *delimited.Reader
	// cell holds the targets of the row in hand.
	cell []string

	// bipartite says that the two columns number different nodes.
	bipartite bool
	// events is not nil if rows add and remove edges.
	events *edgeEvents
	// numbered says that every node must be a plain number.
	numbered bool
	// dropsZeros says that a value of 0 means no arc, and zeros counts such rows.
	dropsZeros bool
	zeros      int64
}

// newEdgeList returns a reader of rows that start with an arc's two ends.
func newEdgeList(b *builder, table *delimited.Reader) *edgeList {
	const absent = delimited.Absent
	plain := edgeLayout{source: 0, target: 1, value: absent, direction: absent, dictionary: absent, nodeID: absent}
	plain.Unnamed = true
	return &edgeList{builder: b, edgeLayout: plain, table: table}
}

func readEdgeList(b *builder, table *delimited.Reader) error {
	b.noteFormat("an edge list")
	e := newEdgeList(b, table)
	e.readPreamble()
	options := b.options
	options.Undirected = options.Undirected || b.undirected
	e.edgeLayout = detectEdges(table.Preview, options, e.events == nil)
	if err := e.Begin(table); err != nil {
		return err
	}
	b.options.Attribute = e.attribute
	b.namesEnds = NamesEnds([]string{e.Name(e.source), e.Name(e.target)})
	if !e.Listed && !e.Chosen(valueRole) && e.events == nil && (options.Attribute == "" || e.attribute != "") {
		b.unused = e.unusedColumns(b.konect)
	}
	counts := e.holdCounts()
	if counts == nil && e.Header == nil {
		e.doubtFirstRow(e.Sample[0])
	}
	if err := e.readRows(); err != nil {
		return err
	}
	if e.events != nil {
		return e.addSurvivors()
	}
	if marked := table.MarkedRows(); marked > 0 && 2*marked < b.rows {
		b.file.Warnf("lines that start like comments were read as arcs (%d); "+
			"pass --comments '#' if they were commented out, or --comments none to confirm", marked)
	}
	return e.settleCounts(counts)
}

func (e *edgeList) readRows() error {
	if !e.table.Complete {
		if err := e.readPlainRows(); err != nil {
			return err
		}
	}
	for row, ok := e.table.Next(); ok; row, ok = e.table.Next() {
		if err := e.addRow(row); err != nil {
			return err
		}
	}
	return e.table.Finish()
}

// count reads digits. Too many of them give a number past every limit.
func count(digits string) int64 {
	number, _ := strconv.ParseInt(digits, 10, 62) // On overflow it is the largest.
	return number
}

func (e *edgeList) addRow(row delimited.Row) error {
	// Rows of numbers that were added by hand may have spaces for tabs.
	if len(row.Fields) < e.width && e.table.Separator() == '\t' {
		fields := strings.Fields(strings.Join(row.Fields, " "))
		if len(fields) == e.width && delimited.All(fields, delimited.IsNumber) {
			row.Fields = fields
			row.Width = len(fields)
		}
	}
	if e.isTotal(row) {
		e.file.SkipRow(row.Line, delimited.NotData)
		return nil
	}
	if e.table.IsMissing(row, e.source) || e.table.IsMissing(row, e.target) {
		return e.skipIncomplete(row)
	}
	if err := e.checkWidth(row); err != nil {
		return err
	}
	if e.events != nil {
		return e.addEvent(row)
	}
	if e.dropsZeros && delimited.IsNumber(row.Field(e.value)) && isZero([]byte(strings.ToLower(row.Field(e.value)))) {
		e.zeros++
		return nil
	}
	source := e.end(row.Fields[e.source], "L")
	var missing int
	e.cell, missing = e.targets.Append(e.cell[:0], row.Fields[e.target])
	if missing > 0 {
		e.table.SkipValue(row.Line)
	}
	if len(e.cell) == 0 {
		return e.declare(source)
	}
	for _, target := range e.cell {
		if err := e.addArc(row, source, e.end(target, "R")); err != nil {
			return err
		}
	}
	return nil
}

// end returns the node that a field names, on one side of a bipartite file.
func (e *edgeList) end(field, side string) uint32 {
	if e.own {
		return e.node(escape.UndoFormula(field))
	} else if e.bipartite {
		return e.node(side + field)
	}
	return e.node(field)
}

// directions says which of Gephi's edge types run both ways.
var directions = map[string]bool{"": false, "directed": false, "undirected": true, "mutual": true}

func (e *edgeList) addArc(row delimited.Row, source, target uint32) error {
	if e.numbered && source|target >= firstNamed {
		return e.notAnEntry(row)
	}
	twoWay, known := directions[strings.ToLower(row.Field(e.direction))]
	if !known {
		return e.file.Errorf(row.Line, "the type %.40q is neither Directed nor Undirected; "+
			"correct it, or pass --columns to leave the type out", row.Field(e.direction))
	}
	if err := e.setValues(row); err != nil {
		return err
	}
	return e.add(row.Line, source, target, twoWay)
}

func (e *edgeList) setValues(row delimited.Row) error {
	if e.value == delimited.Absent || !e.usesValues() {
		return e.setDictionary(row.Line, cmp.Or(row.Attributes, row.Field(e.dictionary)))
	}
	value := missingValue
	if field := row.Field(e.value); !e.table.IsMissingNumber(field) {
		var err error
		if value, err = e.table.Number(row.Line, field); err != nil {
			return err
		}
	}
	e.onlyColumn(e.Name(e.value)).set(e.rows, row.Line, value)
	return nil
}

func (e *edgeList) notAnEntry(row delimited.Row) error {
	return e.file.Errorf(row.Line, "an entry starts with the numbers of its row and column, not %.40q and %.40q; "+
		"correct it, or pass --format edgelist", row.Field(0), row.Field(1))
}

// isTotal reports whether a row is a spreadsheet's sum, which has no other word in it.
func (e *edgeList) isTotal(row delimited.Row) bool {
	if !delimited.IsTotal(row.Fields[0]) || e.trustsNames() {
		return false
	}
	return delimited.All(row.Fields[1:], func(field string) bool { return field == "" || delimited.IsNumber(field) })
}

// skipIncomplete counts a row that lacks an end, and keeps the node that it has.
func (e *edgeList) skipIncomplete(row delimited.Row) error {
	if e.numbered {
		return e.notAnEntry(row)
	}
	if id := row.Field(e.nodeID); id != "" {
		return e.declare(e.node(id))
	}
	// A lone word among numbers, or a line without the separator, is a remark.
	likeANode := e.table.Separator() == delimited.Blanks && len(e.table.Sample) > 0 &&
		delimited.IsNumber(row.Fields[0]) == delimited.IsNumber(e.table.Sample[0].Field(0))
	remark := row.Width == 1 && !likeANode ||
		len(row.Fields) == 1 && strings.Count(row.Fields[0], " ") > maxSpacesInName
	if remark {
		e.file.SkipRow(row.Line, delimited.NotData)
		return nil
	}
	e.file.SkipRow(row.Line, delimited.Lacking("one of an arc's two nodes"))
	if !e.table.IsMissing(row, e.source) {
		return e.declare(e.end(row.Fields[e.source], "L"))
	} else if !e.table.IsMissing(row, e.target) {
		return e.declare(e.end(row.Fields[e.target], "R"))
	}
	return nil
}

// maxSpacesInName tells a name from a sentence below a table.
const maxSpacesInName = 2

func (e *edgeList) checkWidth(row delimited.Row) error {
	switch {
	case !e.Unnamed:
		return e.table.CheckWidth(row)
	case e.Chosen(sourceRole):
	case row.Attributes != "" && len(row.Fields) > 2:
		return e.file.Errorf(row.Line, "the row has %d fields before its attributes, so a name holds the separator; "+
			"write the file with another one, such as a tab, or pass --columns", len(row.Fields))
	case len(row.Fields) > e.width || row.Width < e.width:
		return e.file.Errorf(row.Line, "the row has %d fields where others have %d; "+
			"list one arc a row and quote names that hold the separator, or pass --separator, "+
			"--columns or --format adjlist",
			len(row.Fields), e.width)
	}
	return nil
}

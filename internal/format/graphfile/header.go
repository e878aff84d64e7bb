package graphfile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
)

var (
	sourceNames = delimited.NamesOf("source from src sender tail origin start influencer quelle von")
	targetNames = delimited.NamesOf("target to dst dest destination tgt trg receiver recipient head end influenced " +
		"ziel nach")
	followerNames = delimited.NamesOf("follower fan subscriber")
	followedNames = delimited.NamesOf("followee followed following follows leader")
	firstNames    = delimited.NamesOf("node1 id1 user1 vertex1 name1 person1 author1 nodea usera numericid1 user ego")
	secondNames   = delimited.NamesOf("node2 id2 user2 vertex2 name2 person2 author2 nodeb userb numericid2 friend " +
		"neighbor neighbour contact alter")
	directionNames = delimited.NamesOf("type direction")

	endNames = slices.Concat(sourceNames, targetNames, followerNames, followedNames, firstNames, secondNames)
)

// namesEnds reports whether a row holds the usual names of an arc's two ends.
func namesEnds(fields []string) bool {
	const maxSearched = 64
	return delimited.Count(fields[:min(len(fields), maxSearched)], endNames.Has) >= 2
}

// readLayout passes any title and header and picks the columns. It holds back
// and returns a first row that may give the counts of nodes and arcs.
func (e *edgeList) readLayout() (counts *delimited.Row, err error) {
	table := e.table
	if err := e.refuseNodeTable(); err != nil {
		return nil, err
	}
	if e.startsWithColumnNumbers() || e.startsWithMadeUpNames() {
		table.TakeHeader(0)
	} else if position := e.findHeader(); position != delimited.Absent {
		e.header = table.TakeHeader(position)
		numbers := len(table.Sample) > 0 && delimited.All(table.Sample[0].Fields, delimited.IsNumber)
		for numbers && table.Separator() == delimited.Blanks && len(e.header) < table.Width {
			e.header = append(slices.Clip(e.header), "")
		}
	} else {
		table.Skip(e.titleRows())
		counts = e.holdCounts()
		if counts == nil {
			defer func() { e.doubtFirstRow(table.Sample[0]) }() // It needs the columns.
		}
	}
	return counts, e.pickColumns()
}

var nodeIDNames, nodeLabelNames = delimited.NamesOf("id node"), delimited.NamesOf("label name")

// refuseNodeTable catches the list of nodes that Gephi exports beside the edges.
func (e *edgeList) refuseNodeTable() error {
	first := e.table.Sample[0]
	if e.table.Options.Columns != nil || e.table.Options.Header == delimited.HeaderNo || namesEnds(first.Fields) ||
		!nodeIDNames.Has(first.Field(0)) || !nodeLabelNames.Has(first.Field(1)) || e.recurs(0) {
		return nil
	}
	return e.file.Errorf(first.Line, "the header %.60q lists nodes, not arcs; "+
		"give the table of edges, or pass --columns SOURCE,TARGET",
		strings.Join(first.Fields, ","))
}

// startsWithColumnNumbers reports whether the first row is pandas' header 0,1 and
// not an arc from 0 to 1. It warns where it cannot tell.
func (e *edgeList) startsWithColumnNumbers() bool {
	table := e.table
	first, body := table.Sample[0], table.Sample[1:]
	if len(first.Fields) < 2 || !delimited.NumbersColumns(first.Fields) || len(body) == 0 || first.Attributes != "" ||
		table.Options.Header == delimited.HeaderNo {
		return false
	}
	unlikeBody := false
	for column := range first.Fields {
		cells := table.Cells(column)
		unlikeBody = unlikeBody || len(cells) > 2 && !slices.ContainsFunc(cells[1:], delimited.IsWhole) ||
			len(cells) == 2 && !delimited.IsNumber(cells[1])
	}
	if unlikeBody || table.Options.Header == delimited.HeaderYes {
		return true
	}
	if table.Separator() == delimited.Blanks || len(table.Preamble) > 0 {
		return false
	}
	// In a list that is in order, the arc from 0 to 1 does come first.
	bySource := func(a, b delimited.Row) int { return cmp.Compare(count(a.Field(0)), count(b.Field(0))) }
	follows := body[0].Field(0) == "0" || body[0].Field(0) == "1"
	thirdIsTwo := len(first.Fields) > 2 && !slices.ContainsFunc(body, func(row delimited.Row) bool {
		return row.Field(2) == "2"
	})
	repeated := slices.ContainsFunc(body, func(row delimited.Row) bool {
		return row.Field(0) == "0" && row.Field(1) == "1"
	})
	const doubt = "line %d, %q, was read as an arc, but could be a header from pandas; pass --header yes or --header no"
	if thirdIsTwo || repeated || !follows || len(body) >= manyRows && !slices.IsSortedFunc(body[:manyRows], bySource) {
		e.file.Warnf(doubt, first.Line, strings.Join(first.Fields, ","))
	} else {
		e.file.Notef(doubt, first.Line, strings.Join(first.Fields, ","))
	}
	return false
}

var madeUpName = regexp.MustCompile(`^(V|X|Var|Column|column|col|_c)\d+$`)

// startsWithMadeUpNames reports whether the first row is a header such as R's
// V1,V2 or Spark's _c0,_c1, and no node is named in that way.
func (e *edgeList) startsWithMadeUpNames() bool {
	table := e.table
	first, body := table.Sample[0], table.Sample[1:]
	likeThem := func(row delimited.Row) bool {
		return len(row.Fields) > len(first.Fields) || slices.ContainsFunc(row.Fields, madeUpName.MatchString)
	}
	return table.Options.Header == "" && table.Options.Columns == nil && e.options.Attribute == "" && len(body) > 0 &&
		len(first.Fields) > 1 && delimited.All(first.Fields, madeUpName.MatchString) && !slices.ContainsFunc(body, likeThem)
}

// doubtNodeTable warns where one row for each name has a trait of it, not a target, beside it.
func (e *edgeList) doubtNodeTable() {
	source := e.columnName(e.source)
	listsNodes := nodeIDNames.Has(source) || nodeLabelNames.Has(source)
	if listsNodes && e.table.Options.Columns == nil && !endNames.Has(e.columnName(e.target)) && !e.targets.Active() &&
		areDistinct(e.table.Cells(e.source)) {
		e.file.Warnf("arcs were read from %s to %s, but each name has one row, as in a table that lists nodes; "+
			"give the table of edges, or confirm with --columns SOURCE,TARGET",
			e.columnTitle(e.source), e.columnTitle(e.target))
	}
}

func (e *edgeList) findHeader() int {
	table := e.table
	position := table.FindHeader(func(fields []string) bool {
		// A title such as "Edges from March to May" is not as wide as the rows.
		return namesEnds(fields) && (table.Separator() != delimited.Blanks || len(fields) <= max(table.Width, 3))
	})
	if position != delimited.Absent && (table.Options.Header == delimited.HeaderYes || !e.recurs(position)) {
		return position
	}
	if table.Options.Header == delimited.HeaderNo {
		return delimited.Absent
	}
	title := e.titleRows()
	if title > 0 {
		last := table.Sample[title-1]
		if width := len(last.Fields); width >= max(table.Width-1, 2) && width <= table.Width {
			return title - 1
		}
	}
	if table.Options.Header == delimited.HeaderYes && !e.mayBeCounts(table.Sample[title]) {
		return title
	}
	return delimited.Absent
}

// recurs reports whether the names in a row are nodes of other rows.
func (e *edgeList) recurs(position int) bool {
	fields := e.table.Sample[position].Fields
	inRow := func(name string) bool {
		return name != "" && slices.Contains(fields, name) && !delimited.IsNumber(name)
	}
	return slices.ContainsFunc(e.table.Sample[position+1:], func(row delimited.Row) bool {
		return !slices.Equal(row.Fields, fields) && slices.ContainsFunc(row.Fields[:min(2, len(row.Fields))], inRow)
	})
}

// titleRows counts the leading rows that cannot be arcs: a single phrase, or
// words in a column that has numbers in all later rows.
func (e *edgeList) titleRows() int {
	sample := e.table.Sample
	if e.table.Options.Header == delimited.HeaderNo {
		return 0
	}
	// The later rows show which columns hold numbers.
	numeric := make([]bool, min(e.table.Width, 4))
	later := sample[min(len(sample)/2, delimited.MaxTitleRows):]
	for column := range numeric {
		numbers := delimited.Count(later, func(row delimited.Row) bool { return delimited.IsNumber(row.Field(column)) })
		missing := delimited.Count(later, func(row delimited.Row) bool { return e.table.IsMissing(row, column) })
		numeric[column] = numbers > 0 && numbers+missing == len(later)
	}
	rows := 0
	for r, row := range sample[:min(len(sample)-1, delimited.MaxTitleRows)] {
		if delimited.IsNumber(row.Field(0)) || e.recurs(r) {
			break
		}
		// Among numbers, "Friends, 2024" is a title if a header follows it.
		if e.isTitle(row, numeric) {
			rows = r + 1
		} else if len(numeric) == 0 || !numeric[0] {
			break
		}
	}
	return rows
}

func (e *edgeList) isTitle(row delimited.Row, numeric []bool) bool {
	if len(row.Fields) == 1 {
		// Among rows that lack their target, it is one more.
		lacksTarget := func(other delimited.Row) bool { return len(other.Fields) == 1 && other.Width == row.Width }
		return e.table.Width > 1 && (row.Width == 1 ||
			!slices.ContainsFunc(e.table.Sample[min(len(e.table.Sample), 3):], lacksTarget))
	}
	if textfile.IsMissing(row.Field(0)) || textfile.IsMissing(row.Field(1)) {
		return false
	}
	// pandas heads its index with nothing, and unnamed columns with 0, 1, ….
	differs := false
	indexed := row.Field(0) == "" && row.Field(1) == "0" && row.Field(2) == "1"
	for column, numbers := range numeric {
		field := row.Field(column)
		if numbers && len(row.Fields) == e.table.Width && delimited.IsNumber(field) && !indexed {
			return false
		}
		// A missing value does not make a header of an arc between names.
		differs = differs || numbers && (column < 2 || field != "" && !textfile.IsMissing(field))
	}
	return differs
}

// doubtFirstRow warns if a row of words that was read as an arc touches no other.
func (e *edgeList) doubtFirstRow(row delimited.Row) {
	ends := []string{row.Field(e.source), row.Field(e.target)}
	if e.table.Options.Header != "" || delimited.All(ends, delimited.IsNumber) || len(e.table.Sample) < 2 || e.bipartite {
		return
	}
	e.checks = append(e.checks, func(g *csr.Graph) {
		touches := func(name string) bool {
			v, found := g.Find(name)
			other := func(u int32) bool { return !slices.Contains(ends, g.Name(u)) }
			return !found || slices.ContainsFunc(g.In().Of(v), other) || slices.ContainsFunc(g.Out().Of(v), other)
		}
		if !slices.ContainsFunc(ends, touches) {
			e.file.Warnf("line %d was read as an arc, but %.40q and %.40q occur nowhere else and could be a header; "+
				"pass --header yes or --header no", row.Line, ends[0], ends[1])
		}
	})
}

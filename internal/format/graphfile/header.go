package graphfile

import (
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

var (
	sourceNames      = delimited.NamesOf("source from src sender tail origin start influencer quelle von")
	targetNames      = delimited.NamesOf("target to dst dest destination tgt trg receiver recipient head end influenced ziel nach")
	followerNames    = delimited.NamesOf("follower fan subscriber")
	followedNames    = delimited.NamesOf("followee followed following follows leader")
	firstNames       = delimited.NamesOf("node1 id1 user1 vertex1 name1 person1 author1 nodea usera numericid1 user ego")
	secondNames      = delimited.NamesOf("node2 id2 user2 vertex2 name2 person2 author2 nodeb userb numericid2 friend neighbor neighbour contact alter")
	probabilityNames = delimited.NamesOf("probability probabilities prob proba p chance influenceprobability")
	weightNames      = delimited.NamesOf("weight edgeweight w value strength count")
	directionNames   = delimited.NamesOf("type direction")
	rowNames         = delimited.NamesOf("id index row edge key unnamed0")
	timeNames        = delimited.NamesOf("time timestamp date datetime year ts t createdat created since timeset")

	valueNames = slices.Concat(probabilityNames, weightNames)
	endNames   = slices.Concat(sourceNames, targetNames, followerNames, followedNames, firstNames, secondNames)
)

// readLayout passes any title and header and picks the columns. It holds back
// and returns a first row that may give the counts of nodes and arcs.
func (e *edgeList) readLayout() (counts *delimited.Row, err error) {
	table := e.table
	if len(table.Sample) == 0 {
		return nil, e.file.Errorf(0, "every line starts like a comment; if they are arcs, pass --comments none")
	}
	if err := e.refuseMatrix(); err != nil {
		return nil, err
	}
	if position := e.findHeader(); position != delimited.Absent {
		e.header = table.TakeHeader(position)
		for len(e.header) < table.Width && table.Separator() == delimited.Blanks && len(table.Sample) > 0 && delimited.All(table.Sample[0].Fields, delimited.IsNumber) {
			e.header = append(slices.Clip(e.header), "")
		}
	} else {
		table.Skip(e.titleRows())
		counts = e.holdCounts()
	}
	if err := e.pickColumns(); err != nil {
		return nil, err
	}
	if e.header == nil && counts == nil {
		e.doubtFirstRow(table.Sample[0])
	}
	return counts, nil
}

func (e *edgeList) findHeader() int {
	table := e.table
	position := table.FindHeader(func(fields []string) bool {
		ends := 0
		for _, field := range fields[:min(len(fields), 64)] {
			if endNames.Has(field) {
				ends++
			}
		}
		// A title such as "Edges from March to May" is not as wide as the rows.
		return ends >= 2 && (table.Separator() != delimited.Blanks || len(fields) <= max(table.Width, 3))
	})
	if position != delimited.Absent && (table.Options.Header == delimited.HeaderYes || !e.recurs(position)) {
		return position
	}
	if table.Options.Header == delimited.HeaderNo {
		return delimited.Absent
	}
	title := e.titleRows()
	if title > 0 && len(table.Sample[title-1].Fields) >= max(table.Width-1, 2) && len(table.Sample[title-1].Fields) <= table.Width {
		return title - 1
	}
	if table.Options.Header == delimited.HeaderYes && !e.mayBeCounts(table.Sample[title]) {
		return title
	}
	return delimited.Absent
}

// recurs reports whether the names in a row are nodes of other rows.
func (e *edgeList) recurs(position int) bool {
	fields := e.table.Sample[position].Fields
	return slices.ContainsFunc(e.table.Sample[position+1:], func(row delimited.Row) bool {
		return !slices.Equal(row.Fields, fields) && slices.ContainsFunc(row.Fields[:min(2, len(row.Fields))], func(name string) bool {
			return name != "" && slices.Contains(fields, name) && !delimited.IsNumber(name)
		})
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
	for column := range numeric {
		numeric[column] = !slices.ContainsFunc(sample[min(len(sample)/2, delimited.MaxTitleRows):], func(row delimited.Row) bool {
			return !delimited.IsNumber(row.Field(column))
		})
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
		return e.table.Width > 1
	}
	// pandas heads its index with nothing, and unnamed columns with 0, 1, ….
	differs, indexed := false, row.Field(0) == "" && row.Field(1) == "0" && row.Field(2) == "1"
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

// refuseMatrix catches an adjacency matrix, whose rows would pass for arcs.
func (e *edgeList) refuseMatrix() error {
	sample, width := e.table.Sample, e.table.Width
	if width < 3 || len(sample) < 3 || e.options.Format != "" || e.table.Options.Columns != nil {
		return nil
	}
	labelled, hollow := true, len(sample) == width || !e.table.Complete && width > 8
	labels := sample[0].Fields[max(0, len(sample[0].Fields)-width+1):]
	for r, row := range sample {
		hollow = hollow && len(row.Fields) == width && delimited.IsNumber(row.Field(r)) && count(row.Field(r)) == 0 && row.Field(r)[0] == '0'
		labelled = labelled && (r == 0 || r <= len(labels) && row.Field(0) == labels[r-1])
	}
	if hollow || labelled && (len(sample) == width || !e.table.Complete) && (sample[0].Field(0) == "" || !delimited.IsNumber(sample[0].Field(0)) && !delimited.IsNumber(labels[1%len(labels)])) {
		return e.file.Errorf(sample[0].Line, "this looks like an adjacency matrix; list one arc a row instead, or pass --format edgelist if it does")
	}
	return nil
}

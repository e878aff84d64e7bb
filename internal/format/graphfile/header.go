package graphfile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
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

// NamesEnds reports whether a row holds the usual names of an arc's two ends.
func NamesEnds(fields []string) bool {
	const maxSearched = 64
	return delimited.Count(fields[:min(len(fields), maxSearched)], endNames.Has) >= 2
}

var wordInName = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+`)

// mentions reports whether one of the names is a word in a column's name, as dest is in DEST_TOWN and to in toUser.
func mentions(names delimited.Names, name string) bool {
	return names.In(wordInName.FindAllString(name, -1))
}

// namesBackwards reports whether the names of two columns say that arcs run from the second to the first.
func (e *edgeLayout) namesBackwards(first, second int) bool {
	says := func(column int, names, opposite delimited.Names) bool {
		return mentions(names, e.Name(column)) && !mentions(opposite, e.Name(column))
	}
	return says(first, targetNames, sourceNames) && says(second, sourceNames, targetNames)
}

var nodeIDNames, nodeLabelNames = delimited.NamesOf("id node"), delimited.NamesOf("label name")

// refuseNodeTable catches the list of nodes that Gephi exports beside the edges.
func (e *edgeLayout) refuseNodeTable(first delimited.Row) {
	below := func(row delimited.Row) bool {
		return row.Line > first.Line && (row.Field(0) == first.Field(1) || row.Field(1) == first.Field(0))
	}
	if e.Options.Columns != nil || e.Options.Header == delimited.HeaderNo || NamesEnds(first.Fields) ||
		!nodeIDNames.Has(first.Field(0)) || !nodeLabelNames.Has(first.Field(1)) || slices.ContainsFunc(e.Sample, below) {
		return
	}
	e.Refusef(first.Line, "the header %.60q lists nodes, not arcs; give the table of edges, or pass --columns SOURCE,TARGET",
		strings.Join(first.Fields, ","))
}

// doubtNodeTable warns where one row for each name has a trait of it, not a target, beside it.
func (e *edgeLayout) doubtNodeTable() {
	source := e.Name(e.source)
	listsNodes := nodeIDNames.Has(source) || nodeLabelNames.Has(source)
	if listsNodes && !e.Chosen(sourceRole) && !endNames.Has(e.Name(e.target)) && !e.targets.Active() &&
		!e.Column(e.source).Repeats() {
		e.Warnf("arcs were read from %s to %s, but each name has one row, as in a table that lists nodes; "+
			"give the table of edges, or confirm with --columns SOURCE,TARGET", e.Title(e.source), e.Title(e.target))
	}
}

// doubtColumnNumbers tells the user where a first arc from 0 to 1 could be pandas' header 0,1.
func (e *edgeLayout) doubtColumnNumbers() {
	first, body := e.Sample[0], e.Sample[1:]
	if len(first.Fields) < 2 || !layout.NumbersColumns(first.Fields) || len(body) == 0 || first.Attributes != "" ||
		e.Options.Header != "" || e.Separator() == delimited.Blanks || len(e.Preamble) > 0 {
		return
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
	const doubt = "line %d, %.40q, was read as an arc, but could be a header from pandas; pass --header yes or --header no"
	if thirdIsTwo || repeated || !follows || len(body) >= manyRows && !slices.IsSortedFunc(body[:manyRows], bySource) {
		e.Warnf(doubt, first.Line, strings.Join(first.Fields, ","))
	} else {
		e.Notef(doubt, first.Line, strings.Join(first.Fields, ","))
	}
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

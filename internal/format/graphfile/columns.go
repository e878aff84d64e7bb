package graphfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
)

// The roles of an edge list's columns. A dictionary holds NetworkX's attributes.
const (
	sourceRole     = "source"
	targetRole     = "target"
	valueRole      = "value"
	typeRole       = "type"
	dictionaryRole = "attributes"
)

// edgeLayout says how to read an edge list.
type edgeLayout struct {
	layout.Layout
	// The columns. All but the first two may be absent. Neo4j lists nodes among
	// the arcs, by their nodeID.
	source, target, value, direction, dictionary, nodeID int
	// width is the number of fields in every row of a file without a header.
	width   int
	targets delimited.Splitter
	// attribute is the key of the values in the rows' dictionaries, if the options give one.
	attribute string
}

// detectEdges finds the layout of an edge list. It is a pure function. Without
// seeksValues, only the options can give the arcs values.
func detectEdges(p delimited.Preview, options Options, seeksValues bool) edgeLayout {
	e := edgeLayout{attribute: options.Attribute}
	if chosen := p.Options.Columns; len(chosen) == 3 && !strings.Contains(chosen[2], "=") && hasDictionaries(p) {
		e.attribute = chosen[2]
		p.Options.Columns = chosen[:2]
	}
	if p.Options.Header == delimited.HeaderYes && !p.Named && mayBeCounts(p.Sample[0], p.Width) {
		p.Options.Header = delimited.HeaderNo // The option confirms a line of counts, which is read with the rows.
	}
	e.Layout = layout.Detect(p, edgeSchema(options, seeksValues && e.attribute == ""))
	e.refuseNodeTable(p.Sample[0])
	e.fitHeader()
	e.takeColumns()
	if len(e.Sample) == 0 || e.Refused() || e.refuseUnclearEnds() {
		return e
	}
	if e.attribute != "" && !hasDictionaries(p) && e.dictionary == layout.Absent {
		e.chooseValue()
	}
	if e.Header == nil {
		e.doubtColumnNumbers()
	}
	if e.Unnamed && !e.Chosen(sourceRole) {
		e.doubtUnnamedColumns()
	}
	e.targets = e.Split("targets", delimited.Column{Cells: e.Cells(e.target), Singles: e.Cells(e.source)})
	e.doubtNodeTable()
	e.describeColumns()
	if !options.Undirected {
		e.doubtDirection(options.Reverse)
	}
	return e
}

func edgeSchema(options Options, seeksValues bool) layout.Schema {
	value := layout.Role{Name: valueRole}
	if seeksValues {
		value.Find = func(l *layout.Layout) []int { return []int{findValue(l, csr.NeedsValues(options.Probability))} }
	}
	return layout.Schema{
		IsHeader:      NamesEnds,
		SharedColumns: 2,
		Forms:         []string{"source,target", "source,target,value", "source,target,value,type"},
		Roles: []layout.Role{
			{Name: sourceRole, Names: sourceNames, Fits: mayBeEnd, Positional: true},
			{Name: targetRole, Names: targetNames, Fits: mayBeEnd, Positional: true},
			{Name: typeRole, Find: findDirection},
			value,
			{Name: dictionaryRole, Find: findDictionary, Watched: true},
		},
	}
}

// mayBeEnd prefers the columns that are named as ends, and otherwise leaves out times and values.
func mayBeEnd(l *layout.Layout, c layout.Column) bool {
	if endNames.Has(c.Name) || l.Breadth() == 2 {
		return true
	}
	return !NamesEnds(l.Header) && !timeNames.Has(c.Name) && valueRank(c.Name) == notAValue
}

// fitHeader gives the header a blank name for each further column of numbers between blanks.
func (e *edgeLayout) fitHeader() {
	numbers := len(e.Sample) > 0 && delimited.All(e.Sample[0].Fields, delimited.IsNumber)
	for e.Header != nil && numbers && e.Separator() == delimited.Blanks && len(e.Header) < e.Width {
		e.Header = append(slices.Clip(e.Header), "")
	}
}

func (e *edgeLayout) takeColumns() {
	if e.Width < 2 && e.Header == nil && !e.Listed {
		// Rows may all lack their target.
		e.Assign(sourceRole, 0)
		e.Assign(targetRole, 1)
	}
	e.source, e.target = e.Of(sourceRole), e.Of(targetRole)
	if !e.Chosen(sourceRole) && !e.Chosen(targetRole) && e.namesBackwards(e.source, e.target) {
		e.source, e.target = e.target, e.source
		e.Assign(sourceRole, e.source)
		e.Assign(targetRole, e.target)
	}
	e.value, e.direction, e.dictionary = e.Of(valueRole), e.Of(typeRole), e.Of(dictionaryRole)
	e.width = max(e.Width, 2)
	e.nodeID = layout.Absent
	if slices.Contains(e.Header, "_start") {
		e.nodeID = slices.Index(e.Header, "_id")
	}
}

// refuseUnclearEnds stops where a column that was passed over is as likely an end as one that was taken.
func (e *edgeLayout) refuseUnclearEnds() bool {
	likelier := func(spare int) bool {
		return spare < max(e.source, e.target) || endNames.Has(e.Name(spare)) ||
			rowNames.Has(e.Name(e.source)) || rowNames.Has(e.Name(e.target))
	}
	switch row := e.Sample[0]; {
	case min(e.source, e.target) == layout.Absent, !e.Unnamed && len(e.Spare) > 0 && likelier(e.Spare[0]):
		e.Refusef(0, "it is unclear which columns hold an arc's ends%s; pass --columns SOURCE,TARGET", e.Listing())
	case e.Unnamed && e.target == 1 && len(row.Fields) > 2 && !e.Listed && strings.Trim(row.Fields[1], "<->=→:") == "":
		e.Refusef(row.Line, "the second field is %.40q, not a node; pass --columns 1,3, and --undirected if the edges are",
			row.Fields[1])
	}
	return e.Refused()
}

func (e *edgeLayout) chooseValue() {
	if e.value = e.ColumnNamed(e.attribute); e.value == layout.Absent {
		e.Refusef(0, "there is no column %.40q; give --attribute a name from the header, or a number from 1%s",
			e.attribute, suggest.Hint(e.attribute, slices.Values(e.Header)))
	}
	e.Assign(valueRole, e.value)
	e.attribute = ""
}

func hasDictionaries(p delimited.Preview) bool {
	return slices.ContainsFunc(p.Sample, func(row delimited.Row) bool { return row.Attributes != "" })
}

// findDictionary finds a column of NetworkX dictionaries in quotes.
func findDictionary(l *layout.Layout) []int {
	return l.First(func(c layout.Column) bool {
		_, isDictionary := delimited.ParseDictionary(append(c.Cells, "")[0])
		return isDictionary
	})
}

// findDirection finds Gephi's Type column, unless it holds other kinds of type.
func findDirection(l *layout.Layout) []int {
	states := func(cell string) bool {
		return strings.EqualFold(cell, "directed") || strings.EqualFold(cell, "undirected")
	}
	return l.First(func(c layout.Column) bool {
		return (l.Unnamed || directionNames.Has(c.Name)) && slices.ContainsFunc(c.Cells, states)
	})
}

// findValue returns the column that is named as a value, or else the first after
// the ends, if it holds numbers that are not times.
func findValue(l *layout.Layout, needed bool) int {
	free := l.Free(nil)
	if len(free) == 0 {
		return layout.Absent
	}
	named := slices.MinFunc(free, func(a, b int) int { return cmp.Compare(valueRank(l.Name(a)), valueRank(l.Name(b))) })
	if valueRank(l.Name(named)) != notAValue {
		return named
	}
	for column := max(l.Of(sourceRole), l.Of(targetRole)) + 1; column < min(l.Width, l.Breadth()); column++ {
		if l.Taken(column) || isBookkeeping(l.Name(column)) {
			continue
		}
		times := delimited.Count(l.Sample, func(row delimited.Row) bool { return unixTime.MatchString(row.Field(column)) })
		if times == len(l.Sample) && !needed {
			l.Notef("column %d looks like timestamps", column+1)
			continue
		}
		numbers := delimited.Count(l.Sample, func(row delimited.Row) bool {
			field := row.Field(column)
			return delimited.IsNumber(field) || textfile.IsMissing(field) || strings.EqualFold(field, "inf")
		})
		if 2*numbers >= len(l.Sample) {
			return column
		}
		if field := l.Sample[0].Field(column); l.Unnamed && !date.MatchString(field) {
			l.Warnf("column %d holds words such as %.40q and was ignored; "+
				"if names hold the separator, put them in quotes, or else pass --columns to say which are the nodes, "+
				"or --format adjlist if all are", column+1, field)
		}
		break
	}
	return layout.Absent
}

// unusedColumns lists the columns of numbers that could have been the values. KONECT's third is a weight.
func (e *edgeLayout) unusedColumns(konect bool) (unused []string) {
	for position := range min(e.Breadth(), maxAttributes) {
		c := e.Column(position)
		// The note on the probabilities accounts for what the file itself calls weights, and a constant says nothing.
		constant := len(c.Cells) > 1 && c.Distinct() == 1
		unexplained := position == e.value && !konect && !namesWeight(c.Name) && !constant
		if e.Taken(position) && !unexplained || isBookkeeping(c.Name) || e.Header != nil && delimited.IsIndex(c.Name) ||
			konect && position > 2 || e.Filters(position) {
			continue
		}
		if delimited.Most(c.Cells, func(cell string) bool { return delimited.IsNumber(cell) && !unixTime.MatchString(cell) }) {
			unused = append(unused, cmp.Or(c.Name, strconv.Itoa(position+1)))
		}
	}
	return unused
}

// doubtUnnamedColumns warns where, without a header, the first two may not be the nodes.
func (e *edgeLayout) doubtUnnamedColumns() {
	const maxPlainWidth = 4 // Two ends, a value and a time.
	sample := e.Sample
	if e.width < 3 || e.source != 0 {
		return
	}
	isTime := func(field string) bool { return unixTime.MatchString(field) || date.MatchString(field) }
	times := true
	// pandas numbers its rows from 0.
	counted := len(sample) >= manyRows || len(sample) > 2 && sample[0].Field(0) == "0" && e.Separator() == ','
	for r, row := range sample {
		times = times && isTime(row.Field(0)) && !isTime(row.Field(1))
		counted = counted && count(row.Field(0)) == count(sample[0].Field(0))+int64(r) && wholenumber.Is(row.Field(2))
	}
	if times || counted || e.width > maxPlainWidth {
		e.Warnf("rows have %d fields and no header, and the first two were taken for an arc's ends; "+
			"pass --columns to confirm or change that, or --format adjlist or matrix", e.width)
	}
}

var (
	unixTime = regexp.MustCompile(`^[1-9]\d{8,18}(\.\d+)?$`)
	date     = regexp.MustCompile(`^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T]|$)|^\d\d?:\d\d`)
)

func (e *edgeLayout) describeColumns() {
	text := fmt.Sprintf("the source is %s and the target is %s", e.Title(e.source), e.Title(e.target))
	if e.value != layout.Absent {
		text += "; the value is " + e.Title(e.value)
	}
	var ignored []int
	for column := range min(e.Breadth(), maxAttributes) {
		if !e.Taken(column) {
			ignored = append(ignored, column)
		}
	}
	if ignored != nil {
		text += "; ignored: " + e.Title(ignored...)
	}
	e.Notef("%s", text)
}

// doubtDirection warns where the header contradicts the direction in which arcs are read.
func (e *edgeLayout) doubtDirection(reverse bool) {
	from, to := e.source, e.target
	cure := "pass --reverse to turn them around"
	if reverse {
		from, to = to, from
		cure = "leave --reverse out to turn them around"
	}
	const doubt = "arcs run from %s to %s, but influence usually runs %s; %s"
	switch tail, head := e.Name(from), e.Name(to); {
	case followerNames.Has(tail) || followedNames.Has(head) || mentions(followerNames, tail) && mentions(followedNames, head):
		e.Warnf(doubt, e.Title(from), e.Title(to), "to the follower", cure)
	case !e.Chosen(sourceRole) && (targetNames.Has(tail) || sourceNames.Has(head) || e.namesBackwards(from, to)):
		e.Warnf(doubt+", or confirm with --columns", e.Title(from), e.Title(to), "the other way", cure)
	}
}

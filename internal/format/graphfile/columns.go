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
	"github.com/welmax/welmax/internal/format/textfile"
)

func (e *edgeList) pickColumns() error {
	e.width = max(e.table.Width, 2)
	if len(e.table.Sample) == 0 {
		return nil
	}
	if err := e.pickChosenColumns(); err != nil {
		return err
	}
	if e.table.Options.Columns == nil {
		if err := e.pickEnds(); err != nil {
			return err
		}
		e.pickDirection()
		e.doubtColumns()
	}
	e.pickDictionary()
	switch {
	case e.options.Attribute != "" && !e.hasDictionaries():
		e.value = e.table.ColumnNamed(e.header, e.options.Attribute)
		if e.value == delimited.Absent {
			return e.file.Errorf(0, "there is no column %.40q; "+
				"give --attribute a name from the header, or a number from 1%s",
				e.options.Attribute, suggest.Hint(e.options.Attribute, slices.Values(e.header)))
		}
		e.options.Attribute = ""
	case e.table.Options.Columns == nil && e.events == nil:
		e.pickValue()
		e.noteUnusedColumns()
	}
	if !e.own {
		e.targets = e.table.Splitter(delimited.Column{
			Role: "targets", Cells: e.table.Cells(e.target), Singles: e.table.Cells(e.source),
		})
	}
	if slices.Contains(e.header, "_start") {
		e.nodeID = slices.Index(e.header, "_id")
	}
	e.doubtNodeTable()
	e.describeColumns()
	return nil
}

func (e *edgeList) pickChosenColumns() error {
	chosen := e.table.Options.Columns
	if chosen == nil {
		return nil
	}
	if len(chosen) == 3 && e.hasDictionaries() {
		e.options.Attribute = chosen[2]
		e.table.Options.Columns = chosen[:2]
	}
	columns, err := e.table.ChosenColumns(e.header, 2, "source", "target", "value", "type")
	if err == nil {
		e.source, e.target, e.value, e.direction = columns[0], columns[1], columns[2], columns[3]
	}
	return err
}

func (e *edgeList) hasDictionaries() bool {
	return e.dictionary != delimited.Absent ||
		slices.ContainsFunc(e.table.Sample, func(row delimited.Row) bool { return row.Attributes != "" })
}

// pickDictionary finds a column of NetworkX dictionaries in quotes.
func (e *edgeList) pickDictionary() {
	for column, field := range e.table.Sample[0].Fields {
		if _, isDictionary := delimited.ParseDictionary(field); isDictionary && !e.taken(column) {
			e.dictionary = column
			return
		}
	}
}

func (e *edgeList) pickEnds() error {
	if e.header == nil {
		return e.refuseArrows()
	}
	source, target := sourceNames.Find(e.header), targetNames.Find(e.header)
	if source != delimited.Absent && target != delimited.Absent {
		e.source, e.target = source, target
		return nil
	}
	var ends, unknown []int
	for column, name := range e.header {
		if endNames.Has(name) {
			ends = append(ends, column)
		} else if !delimited.IsIndex(name) && !timeNames.Has(name) && valueRank(name) == notAValue {
			unknown = append(unknown, column)
		}
	}
	if len(ends) < 2 {
		ends = slices.Sorted(slices.Values(append(ends, unknown...)))
	}
	switch {
	case len(e.header) == 2 && e.header[0] != "":
		ends = []int{0, 1}
	case len(ends) < 2, len(ends) > 2 && (rowNames.Has(e.header[ends[0]]) || endNames.Has(e.header[ends[2]])):
		return e.file.Errorf(0, "the header %.80q does not show which columns hold an arc's ends; "+
			"pass --columns SOURCE,TARGET", strings.Join(e.header, ","))
	}
	e.source, e.target = ends[0], ends[1]
	if source == e.target || target == e.source {
		e.source, e.target = e.target, e.source
	}
	return nil
}

// refuseArrows catches "a -> b", whose arrow would pass for the target.
func (e *edgeList) refuseArrows() error {
	if row := e.table.Sample[0]; len(row.Fields) > 2 && strings.Trim(row.Fields[1], "<->=→:") == "" {
		return e.file.Errorf(row.Line, "the second field is %.40q, not a node; "+
			"pass --columns 1,3, and --undirected if the edges are", row.Fields[1])
	}
	return nil
}

func (e *edgeList) taken(column int) bool {
	return slices.Contains([]int{e.source, e.target, e.value, e.direction, e.dictionary}, column)
}

// pickDirection finds Gephi's Type column, unless it holds other kinds of type.
func (e *edgeList) pickDirection() {
	for column := range max(e.width, len(e.header)) {
		states := func(row delimited.Row) bool {
			field := row.Field(column)
			return strings.EqualFold(field, "directed") || strings.EqualFold(field, "undirected")
		}
		named := e.header == nil || directionNames.Has(e.columnName(column))
		if !e.taken(column) && named && slices.ContainsFunc(e.table.Sample, states) {
			e.direction = column
			return
		}
	}
}

// columnName returns "" for a column without a name.
func (e *edgeList) columnName(column int) string {
	return delimited.Row{Fields: e.header}.Field(column)
}

// columnTitle is how messages speak of a column.
func (e *edgeList) columnTitle(column int) string {
	if name := e.columnName(column); name != "" {
		return fmt.Sprintf("%.40q", name)
	}
	return fmt.Sprintf("column %d", column+1)
}

// tally counts the sampled fields of a column that are numbers or words for a
// missing one, and those that are Unix times.
func (e *edgeList) tally(column int) (numbers, times int) {
	for _, row := range e.table.Sample {
		if field := row.Field(column); unixTime.MatchString(field) {
			times++
		} else if delimited.IsNumber(field) || textfile.IsMissing(field) || strings.EqualFold(field, "inf") {
			numbers++
		}
	}
	return numbers, times
}

// pickValue takes the column that is named as a value, or else the first other
// one, if it holds numbers that are not times.
func (e *edgeList) pickValue() {
	bestRank := notAValue
	for column, name := range e.header {
		if rank := valueRank(name); rank < bestRank && !e.taken(column) {
			bestRank = rank
			e.value = column
		}
	}
	if e.value != delimited.Absent {
		return
	}
	for column := max(e.source, e.target) + 1; column < e.width; column++ {
		if e.taken(column) || isBookkeeping(e.columnName(column)) {
			continue
		}
		numbers, times := e.tally(column)
		if times == len(e.table.Sample) && !e.needsValues() {
			e.file.Notef("column %d looks like timestamps", column+1)
			continue
		}
		if 2*(numbers+times) >= len(e.table.Sample) {
			e.value = column
		} else if field := e.table.Sample[0].Field(column); e.header == nil && !date.MatchString(field) {
			e.file.Warnf("column %d holds words such as %.40q and was ignored; "+
				"if names hold the separator, put them in quotes, or else pass --columns to say which are the nodes, "+
				"or --format adjlist if all are", column+1, field)
		}
		break
	}
}

// noteUnusedColumns lists the columns of numbers that could have been the values.
func (e *edgeList) noteUnusedColumns() {
	for column := range min(max(e.width, len(e.header)), maxAttributes) {
		name := e.columnName(column)
		cells := e.table.Cells(column)
		// The note on the probabilities accounts for what the file itself calls weights, and a constant says nothing.
		constant := len(cells) > 1 && len(slices.Compact(slices.Clone(cells))) == 1
		unexplained := column == e.value && !e.konect && !e.numbered && !namesWeight(name) && !constant
		if e.taken(column) && !unexplained || isBookkeeping(name) || e.header != nil && delimited.IsIndex(name) ||
			e.konect && column > 2 {
			continue
		}
		numbers := delimited.Count(cells, func(cell string) bool {
			return delimited.IsNumber(cell) && !unixTime.MatchString(cell)
		})
		if 2*numbers > len(cells) {
			e.unused = append(e.unused, cmp.Or(name, strconv.Itoa(column+1)))
		}
	}
}

// doubtColumns warns where, without a header, the first two may not be the nodes.
func (e *edgeList) doubtColumns() {
	const maxPlainWidth = 4 // Two ends, a value and a time.
	sample := e.table.Sample
	if e.header != nil || e.width < 3 {
		return
	}
	isTime := func(field string) bool { return unixTime.MatchString(field) || date.MatchString(field) }
	times := true
	// pandas numbers its rows from 0.
	counted := len(sample) >= manyRows || len(sample) > 2 && sample[0].Field(0) == "0" && e.table.Separator() == ','
	for r, row := range sample {
		times = times && isTime(row.Field(0)) && !isTime(row.Field(1))
		counted = counted && count(row.Field(0)) == count(sample[0].Field(0))+int64(r) && wholenumber.Is(row.Field(2))
	}
	if times || counted || e.width > maxPlainWidth {
		e.file.Warnf("rows have %d fields and no header, and the first two were taken for an arc's ends; "+
			"pass --columns to confirm or change that, or --format adjlist or matrix", e.width)
	}
}

var (
	unixTime = regexp.MustCompile(`^[1-9]\d{8,18}(\.\d+)?$`)
	date     = regexp.MustCompile(`^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T]|$)|^\d\d?:\d\d`)
)

func (e *edgeList) describeColumns() {
	name := e.columnTitle
	text := fmt.Sprintf("the source is %s and the target is %s", name(e.source), name(e.target))
	if e.value != delimited.Absent {
		text += "; the value is " + name(e.value)
	}
	var ignored []string
	for column := range min(max(e.width, len(e.header)), maxAttributes) {
		if !e.taken(column) {
			ignored = append(ignored, name(column))
		}
	}
	if ignored != nil {
		text += "; ignored: " + strings.Join(ignored, ", ")
	}
	e.file.Notef("%s", text)
	e.doubtDirection()
}

// doubtDirection warns where the header contradicts the direction in which arcs are read.
func (e *edgeList) doubtDirection() {
	from, to := e.source, e.target
	cure := "pass --reverse to turn them around"
	if e.options.Reverse {
		from, to = to, from
		cure = "leave --reverse out to turn them around"
	}
	tail, head := e.columnName(from), e.columnName(to)
	const doubt = "arcs run from %s to %s, but influence usually runs %s; %s"
	switch {
	case e.options.Undirected || e.undirected:
	case followerNames.Has(tail) || followedNames.Has(head):
		e.file.Warnf(doubt, e.columnTitle(from), e.columnTitle(to), "to the follower", cure)
	case e.table.Options.Columns == nil && (targetNames.Has(tail) || sourceNames.Has(head)):
		e.file.Warnf(doubt+", or confirm with --columns", e.columnTitle(from), e.columnTitle(to), "the other way", cure)
	}
}

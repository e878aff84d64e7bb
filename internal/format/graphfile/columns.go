package graphfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

func (e *edgeList) pickColumns() error {
	e.source, e.target, e.value, e.direction, e.width = 0, 1, delimited.Absent, delimited.Absent, e.table.Width
	if len(e.table.Sample) == 0 {
		return nil
	}
	if e.table.Options.Columns != nil {
		columns, err := e.table.ChosenColumns(e.header, 2, "source", "target", "value", "type")
		if err != nil {
			return err
		}
		e.source, e.target, e.value, e.direction = columns[0], columns[1], columns[2], columns[3]
	} else {
		if err := e.pickEnds(); err != nil {
			return err
		}
		e.pickDirection()
		e.pickValue()
		e.doubtColumns()
	}
	if e.value == delimited.Absent {
		e.pickAttribute()
	} else if e.value < len(e.header) {
		e.callValues(e.header[e.value])
	}
	e.describeColumns()
	return nil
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
		} else if name != "" && !slices.Concat(timeNames, valueNames).Has(name) {
			unknown = append(unknown, column)
		}
	}
	if len(ends) < 2 {
		ends = slices.Sorted(slices.Values(append(ends, unknown...)))
	}
	switch {
	case len(e.header) == 2:
		ends = []int{0, 1}
	case len(ends) < 2, len(ends) > 2 && (rowNames.Has(e.header[ends[0]]) || endNames.Has(e.header[ends[2]])):
		return e.file.Errorf(0, "the header %.80q does not show which columns hold an arc's ends; pass --columns SOURCE,TARGET", strings.Join(e.header, ","))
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
		return e.file.Errorf(row.Line, "the second field is %.40q, not a node; pass --columns 1,3, and --undirected if the edges are", row.Fields[1])
	}
	return nil
}

func (e *edgeList) taken(column int) bool {
	return slices.Contains([]int{e.source, e.target, e.value, e.direction}, column)
}

// pickDirection finds Gephi's Type column, unless it holds other kinds of type.
func (e *edgeList) pickDirection() {
	for column := range max(e.width, len(e.header)) {
		states := func(row delimited.Row) bool {
			return strings.EqualFold(row.Field(column), "directed") || strings.EqualFold(row.Field(column), "undirected")
		}
		if !e.taken(column) && (e.header == nil || column < len(e.header) && directionNames.Has(e.header[column])) && slices.ContainsFunc(e.table.Sample, states) {
			e.direction = column
			return
		}
	}
}

// pickValue takes the column that is named as a value, or else the first other
// one, if it holds numbers that are not times.
func (e *edgeList) pickValue() {
	if column := valueNames.Find(e.header); column != delimited.Absent && !e.taken(column) {
		e.value = column
		return
	}
	for column := max(e.source, e.target) + 1; column < e.width; column++ {
		if e.taken(column) || column < len(e.header) && slices.Concat(timeNames, rowNames).Has(e.header[column]) {
			continue
		}
		numbers, times := 0, 0
		for _, row := range e.table.Sample {
			if field := row.Field(column); unixTime.MatchString(field) {
				times++
			} else if delimited.IsNumber(field) || textfile.IsMissing(field) || strings.EqualFold(field, "inf") {
				numbers++
			}
		}
		if times == len(e.table.Sample) && !e.needsValues() {
			e.file.Notef("column %d looks like timestamps", column+1)
			continue
		}
		if 2*(numbers+times) >= len(e.table.Sample) {
			e.value = column
		} else if field := e.table.Sample[0].Field(column); e.header == nil && !date.MatchString(field) {
			e.file.Warnf("column %d holds words such as %.40q and was ignored; if names hold the separator, put them in quotes, or else pass --columns to say which are the nodes", column+1, field)
		}
		break
	}
}

// doubtColumns warns where, without a header, the first two may not be the nodes.
func (e *edgeList) doubtColumns() {
	sample := e.table.Sample
	if e.header != nil || e.width < 3 {
		return
	}
	times, counted := true, len(sample) >= manyRows
	for r, row := range sample {
		times = times && (unixTime.MatchString(row.Field(0)) || date.MatchString(row.Field(0))) && !unixTime.MatchString(row.Field(1)) && !date.MatchString(row.Field(1))
		counted = counted && count(row.Field(0)) == count(sample[0].Field(0))+int64(r) && delimited.IsWhole(row.Field(2))
	}
	if times || counted || e.width > 4 {
		e.file.Warnf("rows have %d fields and no header, and the first two were taken for an arc's ends; pass --columns to confirm or change that", e.width)
	}
}

var (
	unixTime = regexp.MustCompile(`^[1-9]\d{8,18}(\.\d+)?$`)
	date     = regexp.MustCompile(`^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T]|$)|^\d\d?:\d\d`)
)

func (e *edgeList) describeColumns() {
	name := func(column int) string {
		if column < len(e.header) && e.header[column] != "" {
			return fmt.Sprintf("%.40q", e.header[column])
		}
		return fmt.Sprintf("column %d", column+1)
	}
	text := fmt.Sprintf("the source is %s and the target is %s", name(e.source), name(e.target))
	if e.value != delimited.Absent {
		text += "; the value is " + name(e.value)
	}
	var ignored []string
	for column := range min(max(e.width, len(e.header)), 32) {
		if !e.taken(column) {
			ignored = append(ignored, name(column))
		}
	}
	if ignored != nil {
		text += "; ignored: " + strings.Join(ignored, ", ")
	}
	e.file.Notef("%s", text)

	from, to := e.source, e.target
	if e.options.Reverse {
		from, to = to, from
	}
	if max(from, to) < len(e.header) && !e.options.Undirected && (followerNames.Has(e.header[from]) || followedNames.Has(e.header[to])) {
		e.file.Warnf("arcs run from %s to %s, but influence usually runs to the follower; --reverse turns them around", name(from), name(to))
	}
}

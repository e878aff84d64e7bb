package graphfile

import (
	"cmp"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
)

// These stand in a column for an arc that has no such attribute, and for one
// whose value is blank or a word such as NA.
var absentValue, missingValue = math.Inf(1), math.NaN()

// arcValues holds what may become the arcs' probabilities.
type arcValues struct {
	// columns are the candidates. A table has one at most.
	columns []*valueColumn
	// attributes knows every name that an arc's attribute has had.
	attributes map[string]*attribute
	// unused names the columns and attributes of numbers that are not the values.
	unused []string
	// The format may say that a weight which is left out is 1, and that repeated arcs add up.
	weightsDefaultToOne, sumsRepeats bool
}

// valueColumn holds one number for each arc.
type valueColumn struct {
	name   string
	values []float64
	// given counts the values that are numbers.
	given int64
	// These are the first lines with such a value, or 0.
	absentLine, missingLine int
	outside, negative       placedValue
	// err is the first failure to read a number. It counts only if the column is chosen.
	err error
}

type placedValue struct {
	line  int
	value float64
}

// set gives a value to the arc in a row, unless it has one.
func (c *valueColumn) set(row int64, line int, value float64) {
	if int64(len(c.values)) > row {
		return
	}
	c.values = append(c.values, value)
	if math.IsNaN(value) {
		c.missingLine = cmp.Or(c.missingLine, line)
		return
	}
	c.given++
	if value < 0 {
		c.negative = cmp.Or(c.negative, placedValue{line, value})
	}
	if value < 0 || value > 1 {
		c.outside = cmp.Or(c.outside, placedValue{line, value})
	}
}

// pad marks the arcs that were added without a value.
func (c *valueColumn) pad(rows int64, line int) {
	for int64(len(c.values)) < rows {
		c.absentLine = cmp.Or(c.absentLine, line)
		c.values = append(c.values, absentValue)
	}
}

// needsValues reports whether the probability rule fails without values.
func (b *builder) needsValues() bool { return csr.NeedsValues(b.options.Probability) }

// usesValues reports whether the probability rule may look at values.
func (b *builder) usesValues() bool { return b.options.Probability == csr.Auto || b.needsValues() }

func (b *builder) newColumn(name string) *valueColumn {
	column := &valueColumn{name: name}
	column.pad(b.rows, b.firstLine)
	b.columns = append(b.columns, column)
	return column
}

// onlyColumn returns the values of a format that has one for each arc.
func (b *builder) onlyColumn(name string) *valueColumn {
	if len(b.columns) == 0 {
		return b.newColumn(name)
	}
	return b.columns[0]
}

// setWeight gives the next arc the value in a text, if that is not empty.
func (b *builder) setWeight(line int, text string) {
	if text != "" && b.usesValues() {
		b.setText(b.onlyColumn(""), line, text)
	}
}

func (b *builder) setText(column *valueColumn, line int, text string) {
	if text == "" || textfile.IsMissing(text) {
		column.set(b.rows, line, missingValue)
	} else if value, err := delimited.Number(text); err == nil {
		column.set(b.rows, line, value)
	} else if column.err == nil {
		column.err = b.file.Errorf(line, "%w", err)
	}
}

// settleValues returns the arcs' values, which are nil or complete, and drops
// the arcs that lack one which the rule needs.
func (b *builder) settleValues() ([]float64, error) {
	column, err := b.chooseColumn()
	if column == nil {
		return nil, err
	}
	b.columns = []*valueColumn{column}
	if b.options.Probability == csr.Auto && namesProbability(column.name) {
		b.options.Probability = csr.Column
	}
	if err := b.checkRange(column); err != nil {
		return nil, err
	}
	absent, missing := b.fillGaps(column)
	if b.sumsRepeats {
		b.sumRepeats(column.values)
	}
	if auto, _ := csr.ResolveAuto(column.values); !b.needsValues() && auto == csr.WeightedCascade {
		b.doubtValues(column)
		if len(missing) > 0 {
			b.file.Notef("arcs without a value were kept (%d), as the values are not used", len(missing))
		}
		return column.values, nil
	}
	if absent {
		return nil, b.file.Errorf(column.absentLine, "this arc has no value, though others do; "+
			"give it one, or pass --probability wc")
	}
	return column.values, b.dropUnvalued(missing, column.missingLine)
}

func (b *builder) checkRange(column *valueColumn) error {
	switch rule := b.options.Probability; {
	case rule == csr.Column && column.outside.line > 0:
		return b.file.Errorf(column.outside.line, "the probability %v is outside [0, 1]; "+
			"correct it, or pass --probability weighted or wc", column.outside.value)
	case rule == csr.Weighted && column.negative.line > 0:
		return b.file.Errorf(column.negative.line, "the weight %v is negative; "+
			"remove such arcs, or pass --probability wc", column.negative.value)
	}
	return nil
}

// fillGaps puts a number in each place of a column. It reports whether an arc
// has no such attribute at all, and lists the rows whose value is missing.
func (b *builder) fillGaps(column *valueColumn) (absent bool, missing []int64) {
	defaults := b.weightsDefaultToOne && (column.name == "" || column.name == "weight")
	for row, value := range column.values {
		if value == absentValue {
			column.values[row] = 1
		} else if math.IsNaN(value) {
			column.values[row] = 0
			missing = append(missing, int64(row))
		}
	}
	if defaults && column.absentLine > 0 {
		b.file.Notef("a weight that is left out, as on line %d, is 1", column.absentLine)
	}
	return column.absentLine > 0 && !defaults, missing
}

func (b *builder) dropUnvalued(rows []int64, firstLine int) error {
	if len(rows) == 0 {
		return nil
	}
	reason := delimited.Lacking("a value")
	reason.Cure = "give them one, or pass --probability wc to keep them, or confirm with --missing NA or --missing blank"
	b.file.SkipRows(firstLine, int64(len(rows)), reason)
	for row, arc := range b.arcs() {
		if len(rows) > 0 && rows[0] == row {
			b.drop(arc)
			rows = rows[1:]
		}
	}
	return b.file.ReportSkipped(b.rows, b.options.Table.ConfirmsMissing())
}

// sumRepeats adds the value of each repeated arc to its first listing, and drops it.
func (b *builder) sumRepeats(values []float64) {
	type listing struct {
		arc *csr.Pair
		row int64
	}
	listings := make([]listing, 0, b.rows)
	for row, arc := range b.arcs() {
		if arc.From != arc.To {
			listings = append(listings, listing{arc, row})
		}
	}
	slices.SortFunc(listings, func(x, y listing) int {
		return cmp.Or(cmp.Compare(x.arc.To, y.arc.To), cmp.Compare(x.arc.From, y.arc.From), cmp.Compare(x.row, y.row))
	})
	var first listing
	for _, next := range listings {
		if first.arc == nil || *next.arc != *first.arc {
			first = next
			continue
		}
		values[first.row] += values[next.row]
		values[next.row] = 0
		b.drop(next.arc)
		b.merged++
	}
	if b.merged > 0 {
		b.file.Notef("repeated entries were added up, as the format has it (%d)", b.merged)
	}
}

// doubtValues warns when a few stray values keep the rest from being probabilities.
func (b *builder) doubtValues(column *valueColumn) {
	fractions := delimited.Count(column.values, func(value float64) bool { return value > 0 && value < 1 })
	// More than this many, and than a hundredth, show that the values are weights.
	const maxStrays = 2
	strays := delimited.Count(column.values, func(value float64) bool { return value < 0 || value > 1 })
	if column.outside.line > 0 && 2*int64(fractions) >= column.given && strays <= max(maxStrays, len(column.values)/100) {
		b.file.Warnf("most values look like probabilities, but %v is outside [0, 1], so none was used; "+
			"correct it, or pass --probability weighted or wc", column.outside.value)
	}
}

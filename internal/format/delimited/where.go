package delimited

import (
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/base/wholenumber"
)

// condition is an entry of Options.Where: COLUMN=VALUE or COLUMN!=VALUE, with | between several values.
type condition struct {
	name    string
	values  []string
	negated bool
	column  int
}

func parseCondition(text string) (condition, error) {
	name, values, found := strings.Cut(text, "=")
	name, negated := strings.CutSuffix(name, "!")
	if name = strings.TrimSpace(name); !found || name == "" {
		return condition{}, fmt.Errorf("--where is %.40q; write COLUMN=VALUE or COLUMN!=VALUE, with | between values", text)
	}
	c := condition{name: name, negated: negated}
	for value := range strings.SplitSeq(strings.TrimPrefix(values, "="), "|") {
		plain, _ := wholenumber.Plain(strings.TrimSpace(value))
		c.values = append(c.values, plain)
	}
	return c, nil
}

// holds ignores case, and the spelling of a whole number.
func (c condition) holds(row Row) bool {
	field, _ := wholenumber.Plain(row.Field(c.column))
	return slices.ContainsFunc(c.values, func(value string) bool { return strings.EqualFold(value, field) }) != c.negated
}

// conditions finds the column of each entry of Options.Where, which has passed Check.
func (p *Preview) conditions() (conditions []condition) {
	for _, text := range p.Options.Where {
		c, _ := parseCondition(text)
		c.column = p.ColumnNamed(c.name)
		conditions = append(conditions, c)
	}
	return conditions
}

// Filters reports whether Options.Where keeps rows by a column.
func (p *Preview) Filters(column int) bool {
	return slices.ContainsFunc(p.conditions(), func(c condition) bool { return c.column == column })
}

// filter keeps the rows that meet all conditions.
type filter struct {
	conditions []condition
	dropped    int64
}

func (f *filter) drops(row Row) bool {
	for _, c := range f.conditions {
		if !c.holds(row) {
			f.dropped++
			return true
		}
	}
	return false
}

func (t *Reader) startFilter() error {
	t.filter.conditions = t.conditions()
	for _, c := range t.filter.conditions {
		if c.column == Absent {
			return t.Errorf(0, "there is no column %.40q; give --where a name from the header, or a number from 1%s",
				c.name, suggest.Hint(c.name, slices.Values(t.Header)))
		}
	}
	return nil
}

func (t *Reader) finishFilter() error {
	conditions := t.filter.conditions
	switch {
	case len(t.Options.Where) == 0:
		return nil
	case conditions == nil:
		return t.Errorf(0, "--where needs a table with columns; leave it out")
	case t.rows == 0 && t.filter.dropped > 0:
		return t.Errorf(0, "no row meets --where; the column %.40q holds values such as %s",
			conditions[0].name, Quote(Distinct(t.Cells(conditions[0].column))))
	}
	t.Notef("rows that do not meet --where were left out (%d of %d)", t.filter.dropped, t.filter.dropped+t.rows)
	return nil
}

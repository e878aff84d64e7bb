package kernelpkg

import (
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/render/tabular"
)

// Select returns a table with the named columns alone, in that order.
func (t *Table) Select(columns ...string) *Table {
	selected := t.clone()
	if places, ok := selected.find(columns...); ok {
		plain := t.plain().Select(places)
		selected.Columns = plain.Columns
		selected.Rows = plain.Rows
	}
	return selected
}

// Where returns the rows in which a column holds one of the values. A value
// that no row holds is a mistake.
func (t *Table) Where(column string, values ...any) *Table {
	kept := t.clone()
	places, ok := kept.find(column)
	if !ok {
		return kept
	}
	present := levelsOf(t.Rows, places...)
	wanted := map[int]bool{}
	for _, value := range values {
		level, found := present.byKey[key(value)]
		if !found {
			level = slices.Index(present.names, tabular.Format(value))
		}
		if level < 0 {
			kept.err = fmt.Errorf("no row of the table has the %s %q%s", column, tabular.Format(value),
				suggest.Hint(tabular.Format(value), slices.Values(present.names)))
		}
		wanted[level] = true
	}
	kept.Rows = slices.DeleteFunc(kept.Rows, func(row []any) bool { return !wanted[present.of(row)] })
	return kept
}

// Pivot returns a table with a row for each value in the column rows and a
// column for each value in the column columns, filled from the column cells.
// A sweep's networks and configurations stay apart. Rows that differ only in a
// column called repetition are averaged, as by [Mean].
func (t *Table) Pivot(rows, columns, cells string) *Table {
	runs := t.clone()
	heads := append(runs.varying(rows, columns), rows)
	t, averaged := runs.overRepetitions(append([]string{columns}, heads...), cells)
	pivot := t.clone()
	if averaged && pivot.Caption == "" {
		pivot.Caption = "Mean ± standard error over the repetitions. " + runs.repetitionsNote()
	}
	places, ok := pivot.find(append([]string{columns, cells}, heads...)...)
	if !ok {
		return pivot
	}
	down, across := levelsOf(t.Rows, places[2:]...), levelsOf(t.Rows, places[0])
	pivot.Columns = slices.Concat(heads, across.names)
	pivot.pivoted = across.names
	pivot.Rows = make([][]any, len(down.names))
	filled := map[[2]int]bool{}
	for _, row := range t.Rows {
		r, c := down.of(row), across.of(row)
		if filled[[2]int{r, c}] {
			pivot.err = fmt.Errorf("several rows have the %s %q and the %s %q; keep one with Where, or average them with GroupBy",
				rows, down.names[r], columns, across.names[c])
		}
		filled[[2]int{r, c}] = true
		if pivot.Rows[r] == nil {
			pivot.Rows[r] = make([]any, len(pivot.Columns))
			for h := range heads {
				pivot.Rows[r][h] = tabular.At(row, places[2+h])
			}
		}
		pivot.Rows[r][len(heads)+c] = tabular.At(row, places[1])
	}
	return pivot
}

// varying returns the keys, other than those used, that tell apart rows which the used columns do not.
func (t *Table) varying(used ...string) (keys []string) {
	for _, name := range t.keys {
		if known := slices.Concat(used, keys); t.distinct(append(known, name)) > t.distinct(known) {
			keys = append(keys, name)
		}
	}
	return keys
}

// distinct counts the combinations of values in the named columns. It is zero if one is missing.
func (t *Table) distinct(columns []string) int {
	named := slices.DeleteFunc(slices.Clone(columns), func(name string) bool { return name == "" })
	places, ok := t.clone().find(named...)
	if !ok {
		return 0
	}
	return len(levelsOf(t.Rows, places...).names)
}

// levels numbers the distinct values in some columns, in order of appearance.
type levels struct {
	columns []int
	byKey   map[string]int
	names   []string
}

func levelsOf(rows [][]any, columns ...int) levels {
	l := levels{columns: columns, byKey: map[string]int{}}
	for _, row := range rows {
		if _, seen := l.byKey[l.join(row, key, "\x00")]; !seen {
			l.byKey[l.join(row, key, "\x00")] = len(l.names)
			l.names = append(l.names, l.join(row, tabular.Format, ", "))
		}
	}
	return l
}

func (l levels) of(row []any) int { return l.byKey[l.join(row, key, "\x00")] }

// split returns the rows of each level.
func (l levels) split(rows [][]any) [][][]any {
	groups := make([][][]any, len(l.names))
	for _, row := range rows {
		groups[l.of(row)] = append(groups[l.of(row)], row)
	}
	return groups
}

func (l levels) join(row []any, text func(any) string, separator string) string {
	parts := make([]string, len(l.columns))
	for i, column := range l.columns {
		parts[i] = text(tabular.At(row, column))
	}
	return strings.Join(parts, separator)
}

// key is equal for equal cells, whatever their Go types.
func key(value any) string {
	cell := tabular.CellOf(value)
	if cell.Numeric() && cell.Kind != tabular.Integer {
		return strings.ReplaceAll(tabular.Exact(cell.Value), ",", "")
	}
	return cell.Text
}

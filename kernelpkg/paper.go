package kernelpkg

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/welmax/welmax/internal/render/tabular"
)

// Labelled returns a copy of the table with the label by which a LaTeX document refers to it. Without
// one, a table with a title is labelled after its file, so that welfare.tex has the label tab:welfare.
func (t *Table) Labelled(label string) *Table {
	labelled := t.clone()
	labelled.label = label
	if !tabular.IsLabel(label) {
		labelled.err = cmp.Or(labelled.err, fmt.Errorf("the label %q will not do in LaTeX; use letters, digits and : . / _ -", label))
	}
	return labelled
}

// Best says which values [Table.Bold] marks.
type Best int

// The best value is the highest or the lowest, of a row or of a column.
const (
	HighestInRow Best = iota + 1
	LowestInRow
	HighestInColumn
	LowestInColumn
)

// Bold returns a copy of the table in which the best values of the named columns are bold, in a
// notebook, in Markdown and in LaTeX. After [Table.Pivot], naming no columns means those that it made.
// In a column of a sweep's table, only rows of the same network, configuration and budget compete.
func (t *Table) Bold(best Best, columns ...string) *Table {
	marked := t.clone()
	if len(columns) == 0 {
		columns = marked.pivoted
	}
	inRow := best == HighestInRow || best == LowestInRow
	switch {
	case best < HighestInRow || best > LowestInColumn:
		marked.err = cmp.Or(marked.err, errors.New("say which values are best, such as HighestInRow or LowestInColumn"))
	case len(columns) == 0 || inRow && len(columns) == 1:
		marked.err = cmp.Or(marked.err, errors.New("there is nothing to compare; give Bold a column, or two or more for a row"))
	}
	places, ok := marked.find(columns...)
	if !ok {
		return marked
	}
	var problemColumns []int
	for c, name := range marked.Columns {
		if name != "solver" && slices.Contains(marked.keys, name) && marked.pivoted == nil {
			problemColumns = append(problemColumns, c)
		}
	}
	problems := levelsOf(marked.Rows, problemColumns...)
	rivals := map[[2]int][]*any{}
	for r := range marked.Rows {
		row := make([]any, len(marked.Columns))
		copy(row, marked.Rows[r])
		marked.Rows[r] = row
		for _, c := range places {
			contest := [2]int{problems.of(row), c}
			if inRow {
				contest = [2]int{r}
			}
			rivals[contest] = append(rivals[contest], &row[c])
		}
	}
	for _, cells := range rivals {
		tabular.BoldBest(cells, best == LowestInRow || best == LowestInColumn)
	}
	return marked
}

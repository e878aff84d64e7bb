package tabular

import "slices"

// Bold is a cell that stands out in HTML, Markdown and LaTeX.
type Bold struct{ Value any }

func (t *Table) isBold(row, column int) bool {
	_, is := At(t.Rows[row], column).(Bold)
	return is
}

// BoldBest makes the highest of some cells bold, or the lowest, with all that tie for
// it. Cells that are not finite numbers do not compete, and a single number has no rival to beat.
func BoldBest(cells []*any, lowest bool) {
	cells = slices.DeleteFunc(slices.Clone(cells), func(cell *any) bool {
		number := CellOf(*cell)
		return !number.Numeric() || !finite(number.Value)
	})
	if len(cells) < 2 {
		return
	}
	values := make([]float64, len(cells))
	for i, cell := range cells {
		values[i] = CellOf(*cell).Value
	}
	best := slices.Max(values)
	if lowest {
		best = slices.Min(values)
	}
	for i, cell := range cells {
		if values[i] == best {
			*cell = Bold{*cell}
		}
	}
}

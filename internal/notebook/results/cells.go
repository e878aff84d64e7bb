package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/render/tabular"
)

// tables compares the data of two tables or figures, and then what readers see of them.
func (c Comparison) tables(place string, old, fresh Result) (found []Difference) {
	whole := func(reported, computed string) {
		found = append(found, Difference{Place: place, Reported: reported, Computed: computed})
	}
	if old.title() != fresh.title() && !c.OtherVersion {
		whole("the title "+strconv.Quote(old.title()), strconv.Quote(fresh.title()))
	}
	columns, complete := c.matchColumns(old.Data, fresh.Data)
	if !complete {
		whole("the columns "+strings.Join(old.Data.Columns, ", "), strings.Join(fresh.Data.Columns, ", "))
	}
	rows, complete := c.matchRows(old.Data, fresh.Data)
	if !complete {
		whole(rowCount(len(old.Data.Rows)), rowCount(len(fresh.Data.Rows)))
	}
	for r, freshRow := range rows {
		for k, freshColumn := range columns {
			if freshRow < 0 || freshColumn < 0 || isTiming(fresh.Data, freshRow, freshColumn) {
				continue
			}
			a, b := cellAt(old.Data, r, k), cellAt(fresh.Data, freshRow, freshColumn)
			shownA, shownB := at(at(old.shown, r), k), at(at(fresh.shown, freshRow), freshColumn)
			var d Difference
			switch {
			case !c.sameCell(a, b):
				d = Difference{Reported: exact(a), Computed: exact(b), StandardErrors: distance(a, b)}
			case r < len(old.shown) && freshRow < len(fresh.shown) && !c.sameShown(shownA, shownB):
				d = Difference{Reported: "shown as " + shownA, Computed: shownB}
			default:
				continue
			}
			d.Place = place
			d.Row = rowName(old.Data, r)
			d.Column = at(old.Data.Columns, k)
			found = append(found, d)
		}
	}
	if len(found) == 0 && old.image != "" && old.image != fresh.image && !c.OtherVersion && c.Tolerance == 0 {
		whole("a picture that is not drawn from the figure's numbers", "another picture")
	}
	return found
}

// matchColumns gives each old column the index of its fresh one, or -1.
func (c Comparison) matchColumns(old, fresh *tabular.Data) (partners []int, complete bool) {
	if slices.Equal(old.Columns, fresh.Columns) {
		return inOrder(max(len(old.Columns), len(at(old.Rows, 0)), len(at(fresh.Rows, 0))), math.MaxInt), true
	}
	for _, name := range old.Columns {
		partners = append(partners, slices.Index(fresh.Columns, name))
	}
	return partners, c.OtherVersion && len(partners) > 0 && !slices.Contains(partners, -1)
}

// matchRows goes by position, except in another version's list of facts, which may have gained some.
func (c Comparison) matchRows(old, fresh *tabular.Data) (partners []int, complete bool) {
	if !c.OtherVersion || len(old.Columns) > 0 || len(old.Rows) >= len(fresh.Rows) {
		return inOrder(len(old.Rows), len(fresh.Rows)), len(old.Rows) == len(fresh.Rows)
	}
	byHeading := map[string][]int{}
	for r := range fresh.Rows {
		heading := cellAt(fresh, r, 0).Text
		byHeading[heading] = append(byHeading[heading], r)
	}
	for r := range old.Rows {
		heading := cellAt(old, r, 0).Text
		partners = append(partners, -1)
		if waiting := byHeading[heading]; len(waiting) > 0 {
			partners[r] = waiting[0]
			byHeading[heading] = waiting[1:]
		}
	}
	return partners, !slices.Contains(partners, -1)
}

// inOrder pairs each index with itself, as far as there are partners.
func inOrder(count, available int) []int {
	partners := slices.Repeat([]int{-1}, count)
	for i := range min(count, available) {
		partners[i] = i
	}
	return partners
}

func (c Comparison) sameCell(a, b tabular.Cell) bool {
	near := func(x, y float64) bool {
		return x == y || math.IsNaN(x) && math.IsNaN(y) || math.Abs(x-y) <= c.Tolerance*min(math.Abs(x), math.Abs(y))
	}
	if a.Kind != b.Kind {
		return c.OtherVersion && a.Numeric() && b.Numeric() && near(a.Value, b.Value)
	}
	return a.Text == b.Text && near(a.Value, b.Value) && near(a.StdErr, b.StdErr)
}

// sameShown lets another version round a number differently.
func (c Comparison) sameShown(a, b string) bool {
	numbers := numbersIn(a)
	return a == b || c.OtherVersion && len(numbers) > 0 && allAmong(numbers, numbersIn(b))
}

// distance is nil unless both cells are estimates with an error.
func distance(a, b tabular.Cell) *float64 {
	errors := math.Abs(a.Value-b.Value) / math.Hypot(a.StdErr, b.StdErr)
	if a.Kind != tabular.Estimated || b.Kind != tabular.Estimated || math.IsNaN(errors) || math.IsInf(errors, 0) {
		return nil
	}
	return &errors
}

// exact writes a cell with all its digits.
func exact(cell tabular.Cell) string {
	digits := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	switch cell.Kind {
	case tabular.Estimated:
		return digits(cell.Value) + " ± " + digits(cell.StdErr)
	case tabular.Real, tabular.Seconds:
		return digits(cell.Value)
	}
	return cmp.Or(cell.Text, absent)
}

// rowName is a row's number from 1, with its first cell.
func rowName(data *tabular.Data, row int) string {
	if heading := cellAt(data, row, 0); heading.Kind != tabular.Empty {
		return fmt.Sprintf("%d (%.40s)", row+1, heading.String())
	}
	return strconv.Itoa(row + 1)
}

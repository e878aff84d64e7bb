package xlsx

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

// maxGap is the most blank columns that may lie within a table.
const maxGap = 100

// layout is what must be known of a whole sheet before its rows can be read.
type layout struct {
	// first and last are the table's columns.
	first, last int
	// merges is in the order of first rows.
	merges []merge
	// placeholders says that the stored results of formulas are zeros that the writer put in their place.
	placeholders bool
}

// merge is a run of cells in one column that is shown as one, as pandas writes a
// key that several rows share. Only its first cell holds the value.
type merge struct {
	column, firstRow, lastRow int
	value                     textfile.Cell
}

// valueOf gives a formula without a result as its text, so that it can pass neither for a number nor for a blank.
func (l *layout) valueOf(c cell) textfile.Cell {
	if c.formula != "" && (!c.stored || l.placeholders) {
		return textfile.Cell{Text: c.formula}
	}
	return c.Cell
}

// tally counts cells of some kind, and remembers where the first is.
type tally struct{ count, column, row int }

func (t *tally) add(column, row int) {
	if t.count == 0 {
		t.column, t.row = column, row
	}
	t.count++
}

func (t tally) first() string { return reference(t.column, t.row) }

// columnSurvey counts the cells of a column.
type columnSurvey struct {
	filled tally
	// dates counts typed dates, and lateDates those after the 12th of a month.
	dates, lateDates int
	// lateTexts are dates in text that have a day after the 12th.
	lateTexts tally
}

// sheetSurvey counts the cells of a sheet that could be misread.
type sheetSurvey struct {
	columns []columnSurvey
	// Of the formulas, some are unstored and some have the result zero.
	formulas, unstored, zero tally
	hiddenRows               tally
}

// survey finds a sheet's layout, and warns of cells that may not mean what they seem to.
func (b *book) survey(s sheet) (*layout, error) {
	var l layout
	var counts sheetSurvey
	err := b.walkRows(s, counts.addRow, func(e *element) error {
		if e.name != "mergeCell" {
			return nil
		}
		start, end, _ := strings.Cut(e.attribute("ref"), ":")
		column, firstRow, startValid := parseReference(start)
		lastColumn, lastRow, endValid := parseReference(end)
		if startValid && endValid && column == lastColumn { // Cells that are merged across columns make a title.
			l.merges = append(l.merges, merge{column: column, firstRow: firstRow, lastRow: lastRow})
		}
		return b.hold("")
	})
	if err != nil {
		return nil, err
	}
	if l.merges != nil {
		slices.SortFunc(l.merges, func(a, b merge) int { return a.firstRow - b.firstRow })
		b.file.Notef("cells that are merged down a column give their value to each row")
	}
	l.first, l.last = counts.tableColumns()
	// XlsxWriter stores 0 for every formula, and asks the spreadsheet to calculate them on opening.
	if l.placeholders = b.uncalculated && counts.zero.count == counts.formulas.count; l.placeholders {
		counts.unstored = counts.formulas
	}
	counts.warn(b.file, l)
	return &l, nil
}

func (s *sheetSurvey) addRow(r row) error {
	if r.hidden {
		s.hiddenRows.add(0, r.index)
	}
	for _, c := range r.cells {
		s.columns = append(s.columns, make([]columnSurvey, max(0, c.column+1-len(s.columns)))...)
		s.columns[c.column].add(c, r.index)
		if c.formula == "" {
			continue
		}
		s.formulas.add(c.column, r.index)
		if !c.stored {
			s.unstored.add(c.column, r.index)
		} else if c.Text == "0" {
			s.zero.add(c.column, r.index)
		}
	}
	return nil
}

var dateText = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.]\d{2,4}\b`)

func isAboveTwelve(digits string) bool {
	number, _ := strconv.Atoi(digits) // Anything else counts as 0.
	return number > 12
}

func (s *columnSurvey) add(c cell, row int) {
	s.filled.add(c.column, row)
	if c.date && len(c.Text) >= len("2006-01-02") {
		s.dates++
		if isAboveTwelve(c.Text[len("2006-01-"):len("2006-01-02")]) {
			s.lateDates++
		}
	} else if !c.Number && s.lateTexts.count == 0 && c.Text != "" && c.Text[0] <= '9' {
		if parts := dateText.FindStringSubmatch(c.Text); parts != nil && slices.ContainsFunc(parts[1:], isAboveTwelve) {
			s.lateTexts.add(c.column, row)
		}
	}
}

// tableColumns cuts the sheet at every gap wider than maxGap, and returns the piece with the most cells.
func (s *sheetSurvey) tableColumns() (first, last int) {
	var start, previous, cells, most int
	for at, column := range s.columns {
		if column.filled.count == 0 {
			continue
		}
		if at-previous > maxGap {
			start, cells = at, 0
		}
		previous = at
		cells += column.filled.count
		if cells > most {
			first, last, most = start, at, cells
		}
	}
	return first, last
}

func (s *sheetSurvey) warn(file textfile.Binary, l layout) {
	var stray tally
	for at, column := range s.columns {
		if filled := column.filled; filled.count > 0 && (at < l.first || at > l.last) {
			stray.add(filled.column, filled.row)
			stray.count += filled.count - 1
		} else if column.dates > 0 && column.lateDates == 0 && column.lateTexts.count > 0 {
			file.Doubtf("cell %s holds a date as text, and no typed date in its column is after the 12th, so the "+
				"spreadsheet has probably swapped day and month; read the original export, or import the column as text",
				column.lateTexts.first())
		}
	}
	if stray.count > 0 {
		file.Warnf("cells more than %d blank columns away from the table were ignored (%d, such as %s); "+
			"delete them, or move them next to it", maxGap, stray.count, stray.first())
	}
	if s.unstored.count > 0 {
		file.Doubtf("the workbook does not store the results of some formulas (%d, the first in cell %s), "+
			"so they were read as text; calculate it in a spreadsheet and save it", s.unstored.count, s.unstored.first())
	}
	if s.hiddenRows.count > 0 {
		file.Warnf("rows that are hidden, by a filter or by hand, were read too (%d, the first is row %d); "+
			"copy the visible rows to a sheet of their own, or show all rows", s.hiddenRows.count, s.hiddenRows.row+1)
	}
}

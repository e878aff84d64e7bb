// Package xlsx lets package datasets read Excel workbooks wherever it reads a
// table. Import it for that effect alone:
//
//	import _ "github.com/welmax/welmax/datasets/xlsx"
//
// TextOptions.Sheet picks the sheet. Each cell keeps its type: a number is read as
// it is stored, not as it is shown, and a date or time by its cell's format. A
// number that is stored as text follows TextOptions.Decimal, and an error value
// such as #REF! is a missing value.
//
// The package reads the XML of ECMA-376 itself, because excelize gives a cell's
// type, format and formula only after loading its whole sheet into memory.
package xlsx

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

func init() { textfile.Workbook.Open = open }

func refuse(format string, args ...any) error {
	return textfile.Refusal{Reason: fmt.Errorf(format, args...)}
}

// open reads a sheet twice, since its merged cells are listed only after its rows.
func open(file textfile.Binary) (textfile.Cells, error) {
	book, err := openBook(file)
	if err != nil {
		return nil, err
	}
	sheet, err := book.pickSheet()
	if err != nil {
		return nil, err
	}
	file.Notef("the sheet is %.40q", sheet.name)
	layout, err := book.survey(sheet)
	if err != nil {
		return nil, err
	}
	return func(emit func([]textfile.Cell) error) error { return book.emitRows(sheet, layout, emit) }, nil
}

func (b *book) pickSheet() (sheet, error) {
	if asked := b.file.Sheet; asked != "" {
		if at := slices.IndexFunc(b.sheets, func(s sheet) bool { return strings.EqualFold(s.name, asked) }); at >= 0 {
			return b.sheets[at], nil
		}
		if number, err := strconv.Atoi(asked); err == nil && number >= 1 && number <= len(b.sheets) {
			return b.sheets[number-1], nil
		}
		return sheet{}, refuse("the workbook has no sheet %.40q; give --sheet one of %.300s", asked, namesOf(b.sheets))
	}
	filled := slices.DeleteFunc(slices.Clone(b.sheets), func(s sheet) bool { return s.hidden || b.isEmpty(s) })
	if len(filled) == 0 {
		return sheet{}, refuse("no visible sheet of the workbook holds data; pass --sheet for a hidden one")
	}
	if len(filled) > 1 {
		b.file.Doubtf("only the first of the sheets %.300s was read; "+
			"pass --sheet, or add #NAME to the path, to confirm or change that", namesOf(filled))
	}
	return filled[0], nil
}

func namesOf(sheets []sheet) string {
	var names []string
	for _, s := range sheets {
		names = append(names, s.name)
	}
	return strings.Join(names, ", ")
}

// emitRows emits the empty rows too, so that a line's number in a message is the row's number.
func (b *book) emitRows(s sheet, l *layout, emit func([]textfile.Cell) error) error {
	var cells []textfile.Cell
	// merged holds, for each column, the last merge that has begun.
	merged := map[int]merge{}
	ahead := l.merges
	emitted := 0
	return b.walkRows(s, func(r row) error {
		for ; emitted < r.index; emitted++ {
			if err := emit(nil); err != nil {
				return err
			}
		}
		emitted++
		// Blanks after a row's last value are cells of the table too, so rows never get shorter.
		clear(cells)
		for _, c := range r.cells {
			if column := c.column - l.first; column >= 0 && c.column <= l.last {
				cells = append(cells, make([]textfile.Cell, max(0, column+1-len(cells)))...)
				cells[column] = l.valueOf(c)
			}
		}
		for ; len(ahead) > 0 && ahead[0].firstRow <= r.index; ahead = ahead[1:] {
			m := ahead[0]
			if column := m.column - l.first; m.firstRow == r.index && column >= 0 && column < len(cells) {
				m.value = cells[column]
				merged[column] = m
			}
		}
		for column, m := range merged {
			if m.lastRow < r.index {
				delete(merged, column)
			} else {
				cells[column] = cmp.Or(cells[column], m.value)
			}
		}
		return emit(cells)
	}, nil)
}

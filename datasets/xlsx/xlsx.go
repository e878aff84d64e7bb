// Package xlsx lets package datasets read Excel workbooks wherever it reads a
// table. Import it for that effect alone:
//
//	import _ "github.com/welmax/welmax/datasets/xlsx"
//
// It is apart because its library adds to the time of every notebook cell that
// links it. TextOptions.Sheet picks the sheet. Cells are read as they are
// stored, not as they are shown, and dates as 2006-01-02 15:04:05.
package xlsx

import (
	"archive/zip"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/welmax/welmax/internal/format/textfile"
)

func init() { textfile.Workbook.Open = open }

// sampleRows is how many rows show which columns hold dates.
const sampleRows = 200

var stored = excelize.Options{RawCellValue: true}

func open(file textfile.Binary) (textfile.Cells, error) {
	archive, err := zip.NewReader(file.Content, file.Content.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, err
	}
	merges, err := checkParts(archive, file)
	if err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(file.Content, excelize.Options{UnzipXMLSizeLimit: maxPartInMemory})
	if book == nil {
		return nil, err
	}
	release := func() { _ = book.Close() } // It was only read.
	s := sheet{book: book}
	if err == nil {
		s.name, err = pickSheet(book, file)
	}
	if err == nil {
		err = s.findDates()
	}
	if err != nil {
		release()
		return nil, err
	}
	file.Notef("the sheet is %.40q", s.name)
	if s.merges = merges[partOf(archive, book, s.name)]; s.merges != nil {
		file.Notef("cells that are merged down a column give their value to each row")
	}
	return func(emit func([]textfile.Cell) error) error {
		defer release()
		return s.emitRows(emit)
	}, nil
}

func pickSheet(book *excelize.File, file textfile.Binary) (string, error) {
	names := book.GetSheetList()
	if file.Sheet != "" {
		if at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, file.Sheet) }); at >= 0 {
			return names[at], nil
		}
		if number, err := strconv.Atoi(file.Sheet); err == nil && number >= 1 && number <= len(names) {
			return names[number-1], nil
		}
		return "", textfile.Refusal{Reason: fmt.Errorf("the workbook has no sheet %.40q; give --sheet one of %.300s",
			file.Sheet, strings.Join(names, ", "))}
	}
	names = slices.DeleteFunc(names, func(name string) bool {
		visible, _ := book.GetSheetVisible(name) // A name that it refuses cannot be read either.
		return !visible || (&sheet{book: book, name: name}).isEmpty()
	})
	if len(names) == 0 {
		return "", textfile.Refusal{Reason: errors.New("no visible sheet of the workbook holds data; " +
			"pass --sheet for a hidden one")}
	}
	if len(names) > 1 {
		file.DoubtSheet(fmt.Sprintf("only the first of the sheets %.300s was read; "+
			"pass --sheet, or add #NAME to the path, to confirm or change that", strings.Join(names, ", ")))
	}
	return names[0], nil
}

type sheet struct {
	book *excelize.File
	name string
	// dates marks the columns whose numbers are shown as dates, counted from 1904 or from 1900.
	dates    map[int]bool
	from1904 bool
	merges   []merge
}

// errEnough ends a walk early.
var errEnough = errors.New("enough rows")

// walk passes each row to visit, the empty ones too.
func (s *sheet) walk(options excelize.Options, visit func([]string) error) error {
	rows, err := s.book.Rows(s.name)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }() // It was only read.
	for rows.Next() {
		cells, err := rows.Columns(options)
		if err == nil {
			err = visit(cells)
		}
		if err != nil {
			return err
		}
	}
	return rows.Error()
}

// head returns the first rows that are not empty.
func (s *sheet) head(options excelize.Options, count int) (rows [][]string, err error) {
	err = s.walk(options, func(cells []string) error {
		if len(cells) > 0 {
			rows = append(rows, cells)
		}
		if len(rows) == count {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return rows, err
}

func (s *sheet) isEmpty() bool {
	rows, err := s.head(stored, 1)
	return len(rows) == 0 && err == nil
}

var shownDate = regexp.MustCompile(`(?i)^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b|\d:\d\d|\d年|` +
	`\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)

// findDates compares cells as stored and as shown, since a date is stored as a plain number.
func (s *sheet) findDates() error {
	raw, err := s.head(stored, sampleRows)
	if err != nil {
		return err
	}
	shown, err := s.head(excelize.Options{}, sampleRows)
	if err != nil {
		return err
	}
	s.dates = map[int]bool{}
	for r, row := range raw[:min(len(raw), len(shown))] {
		for column, cell := range row[:min(len(row), len(shown[r]))] {
			if text := shown[r][column]; text != cell && shownDate.MatchString(text) {
				s.dates[column] = true
			}
		}
	}
	properties, err := s.book.GetWorkbookProps()
	s.from1904 = properties.Date1904 != nil && *properties.Date1904
	return err
}

func (s *sheet) emitRows(emit func([]textfile.Cell) error) error {
	var row []textfile.Cell
	width := 0
	filler := newMergeFiller(s.merges)
	return s.walk(stored, func(cells []string) error {
		row = row[:0]
		for column, text := range filler.fill(cells) {
			if s.dates[column] {
				text = s.date(text)
			}
			row = append(row, textfile.Cell{Text: text})
		}
		// A row ends at its last value, but blanks after it are cells of the table too.
		width = max(width, len(row))
		for len(row) < width {
			row = append(row, textfile.Cell{})
		}
		return emit(row)
	})
}

// date returns any text but a day's number as it is.
func (s *sheet) date(text string) string {
	days, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return text
	}
	moment, err := excelize.ExcelDateToTime(days, s.from1904)
	if err != nil {
		return text
	}
	return moment.Round(time.Millisecond).Format("2006-01-02 15:04:05.999")
}

package xlsx

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// merge is a run of cells in one column that is shown as one, as pandas writes a
// key that several rows share. Only its first cell holds the value. Rows and
// columns count from 0.
type merge struct{ column, firstRow, lastRow int }

// mergeIn reads a mergeCell element. Cells that are merged across columns make a title, not data.
func mergeIn(element xml.StartElement) (m merge, found bool) {
	if element.Name.Local != "mergeCell" || len(element.Attr) == 0 {
		return m, false
	}
	first, last, _ := strings.Cut(element.Attr[0].Value, ":")
	column, firstRow, firstErr := excelize.CellNameToCoordinates(first)
	lastColumn, lastRow, lastErr := excelize.CellNameToCoordinates(last)
	return merge{column - 1, firstRow - 1, lastRow - 1}, cmp.Or(firstErr, lastErr) == nil && column == lastColumn
}

// partOf returns the name of the part that holds a sheet, or "". excelize has
// that and the merges too, but gives them only by loading the whole sheet.
func partOf(archive *zip.Reader, book *excelize.File, sheet string) string {
	content, err := archive.Open("xl/_rels/workbook.xml.rels")
	if err != nil {
		return ""
	}
	defer func() { _ = content.Close() }() // It was only read.
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if xml.NewDecoder(content).Decode(&links) != nil {
		return ""
	}
	for _, listed := range book.WorkBook.Sheets.Sheet {
		for _, link := range links.All {
			if listed.Name == sheet && link.ID == listed.ID {
				return path.Join("xl", strings.TrimPrefix(link.Target, "/xl/"))
			}
		}
	}
	return ""
}

// mergeFiller repeats the value of each merge in all its rows.
type mergeFiller struct {
	// ahead holds the merges that have not begun, in order, and open the others by column.
	ahead []merge
	open  map[int]openMerge
	row   int
}

type openMerge struct {
	lastRow int
	text    string
}

func newMergeFiller(merges []merge) *mergeFiller {
	slices.SortFunc(merges, func(a, b merge) int { return a.firstRow - b.firstRow })
	return &mergeFiller{ahead: merges, open: map[int]openMerge{}}
}

// fill must see every row, in order. It leaves an empty one empty.
func (f *mergeFiller) fill(cells []string) []string {
	for ; len(f.ahead) > 0 && f.ahead[0].firstRow <= f.row; f.ahead = f.ahead[1:] {
		if m := f.ahead[0]; m.column < len(cells) {
			f.open[m.column] = openMerge{m.lastRow, cells[m.column]}
		}
	}
	for column, m := range f.open {
		if m.lastRow < f.row {
			delete(f.open, column)
		} else if len(cells) > 0 {
			cells = append(cells, make([]string, max(0, column+1-len(cells)))...)
			cells[column] = cmp.Or(cells[column], m.text)
		}
	}
	f.row++
	return cells
}

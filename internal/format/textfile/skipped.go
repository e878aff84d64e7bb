package textfile

import (
	"fmt"
	"slices"
	"strings"
)

// skipMargin is by how many rows the skipped may outnumber the rest. It lets a
// file of a few rows pass with a warning, as a majority means little there.
const skipMargin = 2

// Reason says why rows are skipped.
type Reason struct {
	// Rows completes "rows that …", and Cure "…; ".
	Rows, Cure string
	// Missing says that the rows lack a value, which --missing can confirm.
	Missing bool
}

type skippedRows struct {
	Reason
	count     int64
	firstLine int
}

// SkipRow counts a row that is left out, for ReportSkipped.
func (f *File) SkipRow(line int, reason Reason) { f.SkipRows(line, 1, reason) }

// SkipRows counts rows that are left out, of which the first is on a line.
func (f *File) SkipRows(line int, count int64, reason Reason) {
	at := slices.IndexFunc(f.skipped, func(rows skippedRows) bool { return rows.Reason == reason })
	if at < 0 {
		at = len(f.skipped)
		f.skipped = append(f.skipped, skippedRows{Reason: reason, firstLine: line})
	}
	f.skipped[at].count += count
}

// ReportSkipped warns of the rows that were skipped since its last call, or
// fails if they are most of the total. Missing values that the user confirmed
// get only a note.
func (f *File) ReportSkipped(total int64, missingConfirmed bool) error {
	var doubts []string
	var doubtful int64
	for _, rows := range f.skipped {
		text := fmt.Sprintf("rows that %s were skipped (%d of %d, the first on line %d)",
			rows.Rows, rows.count, total, rows.firstLine)
		if rows.Missing && missingConfirmed {
			f.Notef("%s", text)
			continue
		}
		doubts = append(doubts, text+"; "+rows.Cure)
		doubtful += rows.count
	}
	f.skipped = nil
	if doubtful > 0 && (doubtful >= total || doubtful > total-doubtful+skipMargin) {
		return f.Errorf(0, "most of the file is unusable: %s", strings.Join(doubts, "; and "))
	}
	f.Warnings = append(f.Warnings, doubts...)
	return nil
}

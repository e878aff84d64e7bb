package delimited

import (
	"cmp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

// Reader is a text read as rows. Its preview shows the rows that come next, until the first of them is read.
type Reader struct {
	*textfile.File
	Preview
	// KeepRepeats reads a row that equals the header as a row.
	KeepRepeats bool

	scanner scanner
	fields  []string
	repeats int
	// rows counts the rows that were handed out, and markedRows those of them that start like comments.
	rows, markedRows int64
	// gappyRows counts the rows that were kept without a missing value.
	gappyRows, firstGappyLine int
	filter                    filter
	doubtful                  Row
	err                       error
}

// New looks at the start of a text and settles its dialect.
func New(file *textfile.File, options Options) (*Reader, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	t := &Reader{File: file, Preview: newPreview(options)}
	t.describeContainer(file)
	for lines := 1; lines > 0; {
		lines = t.cutPreamble(file.Peek(sampleBytes))
		for range lines {
			file.Line()
		}
	}
	t.detectDialect()
	t.scanner = scanner{dialect: &t.dialect, line: file.Line, comments: t.comments}
	if len(t.Sample)+len(t.marked) == 0 || file.Err() != nil {
		return nil, file.Errorf(0, "the file has only comments and empty rows; export it again, or pass --comments none")
	}
	return t, nil
}

// Begin takes on a changed copy of the reader's preview, and passes the rows above its sample.
func (t *Reader) Begin(p Preview) error {
	t.dialect, t.ragged = p.dialect, p.ragged
	for range p.passed - t.passed {
		t.Next()
		t.rows--
	}
	t.Preview = p
	return t.startFilter()
}

// Next returns the next row. Its Fields last until the next call.
func (t *Reader) Next() (Row, bool) {
	for t.err == nil {
		row, ok := t.scanner.next(t.fields)
		t.fields = row.Fields
		switch {
		case !ok:
			return row, false
		case row.unclosed:
			t.err = t.Errorf(row.Line, "a quote is opened and not closed; "+
				"close it, or put the whole field in quotes and double the quotes inside")
		case len(row.Fields) > maxFields:
			t.err = t.Errorf(row.Line, "the row has more fields than the limit of %d; "+
				"put each record on a line of its own", maxFields)
		case row.decoration:
			t.rows++
			t.SkipRow(row.Line, NotData)
		case row.Marked && !t.dialect.keepMarked && !t.fillsHeader(row):
			t.scanner.comments++
			if t.doubtful.Line == 0 && t.mayBeRow(row) {
				t.doubtful = Row{Line: row.Line, Fields: []string{row.Fields[0]}}
			}
		case t.repeatsHeader(row):
			t.repeats++
		case t.filter.drops(row):
		default:
			t.rows++
			if row.Marked && !t.dialect.keepMarked {
				t.markedRows++
			}
			return row, true
		}
	}
	return Row{}, false
}

func (t *Reader) repeatsHeader(row Row) bool {
	return len(t.headerRow) > 1 && slices.Equal(row.Fields, t.headerRow) && !t.KeepRepeats && !All(t.headerRow, IsNumber)
}

// CheckWidth refuses a row with more fields than the header has columns, or without a header the sample.
func (t *Reader) CheckWidth(row Row) error {
	if width := cmp.Or(len(t.Header), max(t.Width, 2)); len(row.Fields) > width {
		return t.Errorf(row.Line, "the row has %d fields and the header %d; "+
			"put quotes around a field that holds the separator, or pass --separator", len(row.Fields), width)
	}
	return nil
}

// MarkedRows counts the rows so far that start like comments but fill the header.
func (t *Reader) MarkedRows() int64 { return t.markedRows }

// mayBeRow reports whether a marked line could be data. Above the first row it
// is likelier a header, unless it ends in a number or a known name.
func (t *Reader) mayBeRow(row Row) bool {
	if len(row.Fields) != t.Width && !t.ragged {
		return false
	}
	belowFirst := t.rows > 0 || len(t.Sample) == 0 || row.Line > t.Sample[0].Line
	if IsNumber(strings.TrimLeft(row.Fields[0], t.dialect.marks)) {
		// One such line at the top is likelier the counts of a list of numbers.
		return belowFirst || t.Separator() != Blanks && t.Separator() != '\t' ||
			Count(t.marked, func(other Row) bool { return len(other.Fields) == t.Width }) > 1
	}
	last := row.Fields[len(row.Fields)-1]
	holdsLast := func(other Row) bool { return slices.Contains(other.Fields, last) }
	return belowFirst || !IsWhole(t.Sample[0].Fields[0]) && (IsNumber(last) || slices.ContainsFunc(t.Sample, holdsLast))
}

// CountPassed adds rows and comment lines that were passed by other means than Next.
func (t *Reader) CountPassed(rows, comments int) {
	t.rows += int64(rows)
	t.scanner.comments += comments
}

// Finish returns what ended the rows early, or else notes how they were read and
// reports those that were skipped.
func (t *Reader) Finish() error {
	if err := cmp.Or(t.Err(), t.err); err != nil {
		return err
	}
	if !t.Converted() && t.Separator() != wholeLines {
		t.Notef("the separator is %s", cmp.Or(separatorNames[t.Separator()], t.SeparatorText()))
	}
	if t.markedRows > 0 {
		t.Notef("lines that start like comments but fill the header were read as rows (%d); --comments '#' skips them",
			t.markedRows)
	}
	if t.commentedOut > 0 {
		t.Warnf("line %d was read as a row, but could be one that was commented out; "+
			"pass --comments '#' or --comments none", t.commentedOut)
	}
	if t.scanner.comments > 0 {
		t.Notef("comment lines were skipped (%d)", t.scanner.comments)
	}
	if t.repeats > 0 {
		t.Notef("repeats of the header were skipped (%d)", t.repeats)
	}
	if t.doubtful.Line > 0 && t.Options.Comments == "" {
		t.Warnf("line %d was skipped as a comment, but %.40q could be a name; if it is, pass --comments none",
			t.doubtful.Line, t.doubtful.Fields[0])
	}
	if err := t.finishFilter(); err != nil {
		return err
	}
	t.reportSkippedValues()
	return t.ReportSkipped(t.rows, t.Options.ConfirmsMissing())
}

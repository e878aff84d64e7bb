package delimited

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

const (
	sampleBytes = 128 << 10
	sampleRows  = 1000
	// maxPreamble bounds the leading comments that are kept.
	maxPreamble = 100
)

// Reader is a text read as rows.
type Reader struct {
	*textfile.File
	Options Options
	// Preamble holds the comment lines above the first row.
	Preamble []string
	// Sample holds the first rows, and Complete says whether they are all.
	Sample   []Row
	Complete bool
	// Width is the commonest number of fields in the sample.
	Width int
	// KeepRepeats reads a row that equals the header as a row.
	KeepRepeats bool

	scanner     scanner
	head        string
	headLine    int
	headIsWhole bool
	marked      []Row
	decimal     byte
	fields      []string
	header      []string
	repeats     int
	// rows counts the rows that were handed out, and markedRows those of them that start like comments.
	rows, markedRows int64
	// commentedOut is the first such row whose first field occurs without the mark too, or 0.
	commentedOut int
	// ragged says that rows are lists of any length.
	ragged bool
	// gappyRows counts the rows that were kept without a missing value.
	gappyRows, firstGappyLine int
	// missing holds the words of Options.Missing.
	missing  []string
	doubtful Row
	err      error
}

var (
	excelSeparator = regexp.MustCompile(`^"?sep=([^"\d])"?[,;\t]*$`)
	// tupleRow matches a first row of two tuples, which NetworkX has for the nodes of a grid.
	tupleRow = regexp.MustCompile(`^\([^()\n]*,[^()\n]*\)([ \t,;|])\([^()\n]*,[^()\n]*\)`)
)

// New looks at the start of a text and settles its dialect.
func New(file *textfile.File, options Options) (*Reader, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	t := &Reader{File: file, Options: options}
	t.scanner = scanner{line: file.Line, marks: cmp.Or(options.Comments, "#%/")}
	if options.Comments == None {
		t.scanner.marks = ""
	}
	if file.Converted() {
		t.Options.Separator = ","
	} else if options.Separator == "" && StartsWithList(file) {
		t.Options.Separator = string(wholeLines)
	}
	t.missing = missingWords(options.Missing)
	t.readPreamble()
	t.head, t.headLine, t.headIsWhole = file.Peek(sampleBytes)
	separator := t.Options.separator()
	if row := tupleRow.FindStringSubmatch(t.head); row != nil {
		t.scanner.tuples = true
		separator = cmp.Or(separator, row[1][0])
	}
	if separator == 0 {
		separator = t.detectSeparator()
	}
	t.Separate(separator)
	if len(t.Sample)+len(t.marked) == 0 || file.Err() != nil {
		return nil, file.Errorf(0, "the file has only comments and empty rows; export it again, or pass --comments none")
	}
	return t, nil
}

func (t *Reader) readPreamble() {
	for {
		text, _, _ := t.Peek(1)
		line, rest, _ := strings.Cut(text, "\n")
		comment, marked := t.scanner.mark(line)
		// Above a certain comment, a line such as "#Title" is one too.
		if next, _, _ := strings.Cut(rest, "\n"); marked && !strings.ContainsAny(line, signs) {
			comment, _ = t.scanner.mark(next)
		}
		stated := excelSeparator.FindStringSubmatch(line)
		switch {
		case comment:
			t.scanner.comments++
			if len(t.Preamble) < maxPreamble {
				t.Preamble = append(t.Preamble, line)
			}
		case stated != nil:
			t.Options.Separator = cmp.Or(t.Options.Separator, stated[1])
		case text == "" || strings.TrimSpace(line) != "":
			return
		}
		t.Line()
	}
}

// Separator returns the separator in force.
func (t *Reader) Separator() byte { return t.scanner.separator }

// Separate sets the separator, before any row is read.
func (t *Reader) Separate(separator byte) {
	t.scanner.separator = separator
	t.Sample, t.marked, t.Complete = t.sample(separator)
	t.Width, _ = commonestWidth(t.Sample)
	if len(t.Sample) == 0 {
		t.Width, _ = commonestWidth(t.marked)
	}
	t.decimal = cmp.Or(t.Options.decimal(), t.detectDecimal())
}

func (t *Reader) sample(separator byte) (rows, marked []Row, complete bool) {
	scanner := t.scanner.over(t.head, t.headLine)
	scanner.separator = separator
	for len(rows)+len(marked) < sampleRows {
		row, ok := scanner.next(nil)
		switch {
		case !ok:
			return rows, marked, t.headIsWhole
		case row.decoration:
		case row.Marked && !t.scanner.keepMarked:
			marked = append(marked, row)
		default:
			rows = append(rows, row)
		}
	}
	return rows, marked, false
}

// Marked returns the sample's lines that start like comments but may be rows.
func (t *Reader) Marked() []Row { return t.marked }

// Keep makes such lines rows, before any row is read, unless the options say
// what a comment is.
func (t *Reader) Keep() {
	t.scanner.keepMarked = t.Options.Comments == ""
	t.Separate(t.Separator())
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
		case row.Marked && !t.scanner.keepMarked && !t.fillsHeader(row):
			t.scanner.comments++
			if t.doubtful.Line == 0 && t.mayBeRow(row) {
				t.doubtful = Row{Line: row.Line, Fields: []string{row.Fields[0]}}
			}
		case t.repeatsHeader(row):
			t.repeats++
		default:
			t.rows++
			if row.Marked && !t.scanner.keepMarked {
				t.markedRows++
			}
			return row, true
		}
	}
	return Row{}, false
}

// fillsHeader reports whether a marked line has a field for each column of the
// header, which makes it a row with an id such as #1001.
func (t *Reader) fillsHeader(row Row) bool {
	return t.Options.Comments == "" && len(t.header) > 1 && row.Width == len(t.header) && t.Separator() != Blanks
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
	if IsNumber(strings.TrimLeft(row.Fields[0], t.scanner.marks)) {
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
		t.Notef("the separator is %s", signName(t.Separator()))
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
	t.reportSkippedValues()
	return t.ReportSkipped(t.rows, t.Options.ConfirmsMissing())
}

package delimited

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/welmax/welmax/internal/base/suggest"
)

// MaxTitleRows is how far down a header is looked for.
const MaxTitleRows = 20

// Absent is the position of a column that a table lacks.
const Absent = -1

// Key reduces a column's name to its letters and digits in lower case, less any
// remark in brackets, so that "Node_ID" matches "node id".
func Key(name string) string {
	if at := strings.IndexAny(name, "(["); at > 0 {
		name = name[:at]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Names lists the keys that a column may have, the most telling first. Each may
// be followed by a word such as "id" or "name".
type Names []string

// NamesOf splits a list of keys at its spaces.
func NamesOf(keys string) Names { return strings.Fields(keys) }

var suffixes = []string{"", "name", "id", "s", "no", "nr", "number", "code", "node", "nodeid", "user", "userid", "label"}

// Find returns the column of a header that has one of the names, or Absent.
func (n Names) Find(header []string) int {
	keys := make([]string, len(header))
	for column, name := range header {
		keys[column] = Key(name)
	}
	for _, name := range n {
		for _, suffix := range suffixes {
			if column := slices.Index(keys, name+suffix); column != Absent {
				return column
			}
		}
	}
	return Absent
}

// Has reports whether a column's name is one of the names.
func (n Names) Has(name string) bool { return n.Find([]string{name}) != Absent }

// FindHeader returns the position in the sample of the first row that passes as
// a header or holds the names in Options.Columns, or Absent.
func (t *Reader) FindHeader(passes func(fields []string) bool) int {
	if t.Options.Header == HeaderNo {
		return Absent
	}
	if named := slices.DeleteFunc(slices.Clone(t.Options.Columns), IsWhole); len(named) > 0 {
		first, _, _ := strings.Cut(named[0], "+")
		passes = func(fields []string) bool {
			return len(fields) > 1 && (findName(fields, named[0]) != Absent || findName(fields, first) != Absent)
		}
	}
	return slices.IndexFunc(t.Sample[:min(len(t.Sample), MaxTitleRows)], func(row Row) bool { return passes(row.Fields) })
}

// Skip passes the first rows of the sample, which make a title.
func (t *Reader) Skip(rows int) {
	for range rows {
		t.Next()
		t.rows--
	}
	if rows > 0 {
		t.Notef("the title %.60q was skipped, up to line %d", strings.Join(t.Sample[0].Fields, " "), t.Sample[rows-1].Line)
	}
	t.Sample = t.Sample[rows:]
}

// SkipTitleIf passes the fewest short rows of words, perhaps none, after which
// the sample fits a layout. It reports whether there is such a place.
func (t *Reader) SkipTitleIf(fits func() bool) bool {
	const maxTitleFields = 2
	all := t.Sample
	for rows, row := range all[:min(len(all), MaxTitleRows)] {
		t.Sample = all[rows:]
		found := (rows == 0 || len(row.Fields) > maxTitleFields) && fits()
		t.Sample = all
		if found {
			t.Skip(rows)
			return true
		}
		if len(row.Fields) > maxTitleFields || IsNumber(row.Fields[0]) || t.Options.Header == HeaderNo {
			break
		}
	}
	return false
}

// TakeHeader passes the title and the header, which is at a position in the
// sample, and returns the columns' names.
func (t *Reader) TakeHeader(position int) []string {
	t.Skip(position)
	t.Next()
	t.rows--
	line := t.Sample[0].Line
	t.Notef("line %d is a header", line)
	t.header = t.Sample[0].Fields
	t.Sample = t.Sample[1:]
	t.sampleMarkedRows(line)
	if t.hasUnheadedRowNumbers() {
		return append([]string{""}, t.header...)
	}
	return t.header
}

// hasUnheadedRowNumbers reports whether rows start with a number of their own that
// the header has no place for, as R writes a table and pandas prints one.
func (t *Reader) hasUnheadedRowNumbers() bool {
	// Fewer rows may count up, or differ, by chance.
	const minCounted, minDistinct = 4, 20
	numbers := map[string]bool{}
	fromZero, fromOne := true, true
	for r, row := range t.Sample {
		number := row.Fields[0]
		if len(row.Fields) != len(t.header)+1 || !IsWhole(number) || numbers[number] {
			return false
		}
		numbers[number] = true
		fromZero = fromZero && number == strconv.Itoa(r)
		fromOne = fromOne && number == strconv.Itoa(r+1)
	}
	if len(numbers) > 0 && strings.Contains(t.head, "\n\""+t.Sample[0].Fields[0]+"\"") ||
		len(numbers) >= minCounted && (fromZero || fromOne) {
		t.Notef("the first column, which the header leaves out, numbers the rows")
		return true
	}
	if len(numbers) >= minDistinct {
		t.Warnf("the header is one name short and the first column never repeats, so it was taken for row numbers; " +
			"give every column a name to settle that")
	}
	return len(numbers) >= minDistinct
}

// sampleMarkedRows adds the marked lines that fill the header to the sample.
func (t *Reader) sampleMarkedRows(headerLine int) {
	unmarked := t.Sample
	for _, row := range t.marked {
		if row.Line < headerLine || !t.fillsHeader(row) {
			continue
		}
		name := strings.TrimLeft(row.Fields[0], t.scanner.marks)
		if t.commentedOut == 0 && slices.ContainsFunc(unmarked, func(other Row) bool { return other.Fields[0] == name }) {
			t.commentedOut = row.Line
		}
		t.Sample = append(t.Sample, row)
	}
	if len(t.Sample) > len(unmarked) {
		slices.SortFunc(t.Sample, func(a, b Row) int { return a.Line - b.Line })
		t.Width, _ = commonestWidth(t.Sample)
		t.decimal = cmp.Or(t.Options.decimal(), t.detectDecimal())
	}
}

// NumbersColumns reports whether a row reads 0, 1, 2 and so on, as pandas heads
// columns without names.
func NumbersColumns(fields []string) bool {
	for column, field := range fields {
		if field != strconv.Itoa(column) {
			return false
		}
	}
	return len(fields) > 0
}

var indexName = regexp.MustCompile(`^(|unnamed\d+|index|level0)$`)

// IsIndex reports whether a column's name is one that pandas gives to its index.
func IsIndex(name string) bool { return indexName.MatchString(Key(name)) }

func (t *Reader) repeatsHeader(row Row) bool {
	return len(t.header) > 1 && slices.Equal(row.Fields, t.header) && !t.KeepRepeats && !All(t.header, IsNumber)
}

// findName returns the column of a header that has a name, in any case, or Absent.
func findName(header []string, name string) int {
	if column := slices.Index(header, name); column != Absent {
		return column
	}
	return slices.IndexFunc(header, func(field string) bool { return Key(field) == Key(name) })
}

// ChosenColumns returns the positions of Options.Columns, which must number from
// required to len(roles). It pads them with Absent.
func (t *Reader) ChosenColumns(header []string, required int, roles ...string) ([]int, error) {
	if chosen := len(t.Options.Columns); chosen < required || chosen > len(roles) {
		return nil, t.Errorf(0, "--columns lists %d; give at least the first %d of: %s",
			chosen, required, strings.Join(roles, ", "))
	}
	columns := slices.Repeat([]int{Absent}, len(roles))
	for i, name := range t.Options.Columns {
		column := t.ColumnNamed(header, name)
		if column == Absent || slices.Contains(columns, column) {
			return nil, t.Errorf(0, "the column %q is missing or given twice; "+
				"give --columns as names from the header or as numbers from 1%s",
				name, suggest.Hint(name, slices.Values(header)))
		}
		columns[i] = column
	}
	return columns, nil
}

// ColumnNamed returns the position of a column that is given by name or by number from 1, or Absent.
func (t *Reader) ColumnNamed(header []string, name string) int {
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= max(t.Width, len(header)) {
		return number - 1
	}
	return findName(header, name)
}

// CheckWidth refuses a row with more fields than the header has columns.
func (t *Reader) CheckWidth(row Row, header []string) error {
	if len(row.Fields) > len(header) {
		return t.Errorf(row.Line, "the row has %d fields and the header %d; "+
			"put quotes around a field that holds the separator, or pass --separator",
			len(row.Fields), len(header))
	}
	return nil
}

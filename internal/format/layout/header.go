package layout

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/format/timefield"
)

const (
	// maxTitleRows is how far down a header is looked for, and maxListTitleRows how far among lists.
	maxTitleRows     = 20
	maxListTitleRows = 3
	// maxCompared is the number of leading columns in which a row is compared with the rows below.
	maxCompared = 64
)

// headerSearch looks for the header in the first rows of a preview.
type headerSearch struct {
	delimited.Preview
	Schema
	// valued says of each leading column whether the later rows have numbers or dates in it.
	valued []bool
}

// findHeader counts the rows of title, and reports whether a header follows them. The header is
//  1. the first row, if the container says so;
//  2. else the first row with the names that the options or the schema give;
//  3. else a first row that a program made up, such as 0,1,2 or V1,V2;
//  4. else the last row of words above columns of numbers or dates;
//  5. else the row below the title, if the options say that there is a header.
func findHeader(p delimited.Preview, schema Schema) (title int, headed, madeUp bool) {
	if len(p.Sample) == 0 || p.Options.Header == delimited.HeaderNo {
		return 0, false, false
	}
	s := headerSearch{Preview: p, Schema: schema}
	stated := p.Options.Header == delimited.HeaderYes
	if p.Named {
		return 0, true, s.isMadeUp()
	}
	s.surveyColumns()
	for r, row := range p.Sample[:min(len(p.Sample), maxTitleRows)] {
		// Among nodes or lists, a word such as "target" may be data.
		mayBeData := !stated && (schema.Lists || schema.SharedColumns > 0)
		if s.hasKnownNames(row.Fields) && (!mayBeData || s.differsFromValues(row) || !s.recurs(r)) {
			return r, true, false
		}
	}
	if schema.IsData != nil && schema.IsData(p.Sample[0].Fields) {
		return 0, stated, false
	}
	if s.isMadeUp() {
		return 0, true, true
	}
	if schema.Lists {
		title, headed = s.findAboveLists()
	} else {
		title, headed = s.findAboveValues()
	}
	return title, headed || stated, false
}

func (s *headerSearch) hasKnownNames(fields []string) bool {
	for _, entry := range s.Options.Columns {
		_, name := s.cutRole(entry)
		first, _, _ := strings.Cut(name, "+")
		if delimited.IsWhole(first) || name == delimited.None {
			continue
		}
		inRow := func(name string) bool { return delimited.FindName(fields, name) != Absent }
		if (len(fields) > 1 || s.Width == 1) && (inRow(entry) || inRow(name) || inRow(first)) {
			return true
		}
		break
	}
	// A title such as "Edges from March to May" is not as wide as the rows.
	isSentence := s.Separator() == delimited.Blanks && len(fields) > max(s.Width, 3) && !s.Lists
	return s.IsHeader != nil && !isSentence && s.IsHeader(fields[:min(len(fields), maxColumns)])
}

// recurs reports whether a word in a row is data in a later row.
func (s *headerSearch) recurs(position int) bool {
	fields := s.Sample[position].Fields
	words := map[string]int{}
	for column, field := range fields[:min(len(fields), maxCompared)] {
		if field != "" && !delimited.IsNumber(field) {
			words[field] = column
		}
	}
	for _, row := range s.Sample[position+1:] {
		for column, field := range row.Fields {
			above, found := words[field]
			sameKind := s.Lists || column < s.SharedColumns || s.SharedColumns == 0 && column == above
			// Files that were joined repeat their header. Among lists, only one with known names is told from data.
			if found && sameKind && (!slices.Equal(row.Fields, fields) || s.Lists && !s.hasKnownNames(fields)) {
				return true
			}
		}
	}
	return false
}

var madeUpName = regexp.MustCompile(`^(V|X|Var|Column|column|col|_c)\d+$`)

// isMadeUp reports whether the first row is a header such as pandas' 0,1, R's V1,V2 or Spark's _c0,_c1.
func (s *headerSearch) isMadeUp() bool {
	first, body := s.Sample[0], s.Sample[1:]
	switch fields := first.Fields; {
	case len(body) == 0 || first.Attributes != "":
		return false
	case delimited.IsIndex(fields[0]) && NumbersColumns(fields[1:]):
		return true
	case NumbersColumns(fields):
		return s.Options.Header == delimited.HeaderYes || s.cannotStartWithNumbers()
	}
	likeFirst := func(row delimited.Row) bool {
		return len(row.Fields) > len(first.Fields) || slices.ContainsFunc(row.Fields, madeUpName.MatchString)
	}
	return delimited.All(first.Fields, madeUpName.MatchString) && !slices.ContainsFunc(body, likeFirst)
}

// cannotStartWithNumbers reports whether a first row of whole numbers is unlike the rows below.
func (s *headerSearch) cannotStartWithNumbers() bool {
	first, body := s.Sample[0], s.Preview
	body.Pass(1)
	if s.Lists {
		// Lists of numbers show a header by being padded to its width.
		words := func(row delimited.Row) bool { return !slices.ContainsFunc(row.Fields, delimited.IsWhole) }
		asWide := func(row delimited.Row) bool { return row.Width == first.Width }
		padded := func(row delimited.Row) bool { return s.IsMissing(row, first.Width-1) }
		return delimited.Most(body.Sample, words) || delimited.All(body.Sample, asWide) && slices.ContainsFunc(body.Sample, padded)
	}
	for column := range min(len(first.Fields), maxCompared) {
		cells := body.Cells(column)
		if len(cells) > 1 && !slices.ContainsFunc(cells, delimited.IsWhole) || len(cells) == 1 && !delimited.IsNumber(cells[0]) {
			return len(first.Fields) > 1 || s.Width == 1
		}
	}
	return false
}

// NumbersColumns reports whether a row reads 0, 1, 2 and so on, as pandas heads columns without names.
func NumbersColumns(fields []string) bool {
	for column, field := range fields {
		if field != strconv.Itoa(column) {
			return false
		}
	}
	return len(fields) > 0
}

// IsValue reports whether a field is a number or a date.
func IsValue(field string) bool { return delimited.IsNumber(field) || timefield.IsDate(field) }

func (s *headerSearch) surveyColumns() {
	later := s.Preview
	later.Pass(min(len(s.Sample)/2, maxTitleRows))
	s.valued = make([]bool, min(s.Width, maxCompared))
	for column := range s.valued {
		cells := Column{Cells: later.Cells(column)}
		s.valued[column] = cells.All(delimited.IsNumber) || cells.Most(timefield.IsDate)
	}
}

// differsFromValues reports whether a row has words where the later rows have numbers or dates.
func (s *headerSearch) differsFromValues(row delimited.Row) (differs bool) {
	if textfile.IsMissing(row.Field(0)) || textfile.IsMissing(row.Field(1)) {
		return false
	}
	for column, valued := range s.valued {
		field := row.Field(column)
		if valued && len(row.Fields) == s.Width && IsValue(field) {
			return false
		}
		// A missing value after two names does not make a header of them.
		differs = differs || valued && (column < 2 || field != "" && !textfile.IsMissing(field))
	}
	return differs
}

// findAboveValues passes the leading rows that cannot be data. The last is a header if it is about as wide as the table.
func (s *headerSearch) findAboveValues() (title int, headed bool) {
	for r, row := range s.Sample[:min(len(s.Sample)-1, maxTitleRows)] {
		if delimited.IsNumber(row.Field(0)) || s.recurs(r) {
			break
		}
		if len(row.Fields) == 1 && s.isPhrase(row) || len(row.Fields) > 1 && s.differsFromValues(row) {
			title = r + 1
		} else if len(row.Fields) >= s.Width && !slices.Contains(s.valued[:min(1, len(s.valued))], true) {
			break // Otherwise it may be a title such as "Friends, 2024", if a header follows.
		}
	}
	if title == 0 {
		return 0, false
	}
	// A header may leave out the row numbers. Two names are enough only for an arc's ends, or for two columns.
	minWidth := max(s.Width-1, 2)
	if s.Width == 3 && s.SharedColumns == 0 {
		minWidth = 3
	}
	if width := len(s.Sample[title-1].Fields); width >= minWidth && width <= s.Width {
		return title - 1, true
	}
	return title, false
}

// isPhrase tells a title of one field from a row that lacks its other fields, as later rows do too.
func (s *headerSearch) isPhrase(row delimited.Row) bool {
	alike := func(other delimited.Row) bool { return len(other.Fields) == 1 && other.Width == row.Width }
	return s.Width > 1 && (row.Width == 1 || !slices.ContainsFunc(s.Sample[min(len(s.Sample), 3):], alike))
}

// findAboveLists is findAboveValues for rows of any length, of which one word may be a list.
func (s *headerSearch) findAboveLists() (title int, headed bool) {
	numbers := func(row delimited.Row) bool { return delimited.All(row.Fields, delimited.IsWhole) }
	limit := min(maxListTitleRows, len(s.Sample)/2)
	if start := slices.IndexFunc(s.Sample, numbers); start > 0 && start <= limit && delimited.All(s.Sample[start:], numbers) {
		return start - 1, true
	}
	const minTableRows = 4
	asWide := func(row delimited.Row) bool { return row.Width == s.Sample[0].Width }
	if len(s.Sample) >= minTableRows && s.Width > 1 && delimited.All(s.Sample, asWide) && !s.recurs(0) &&
		!slices.ContainsFunc(s.Sample[0].Fields, IsValue) && s.differsFromValues(s.Sample[0]) {
		return 0, true
	}
	// A title stands above the only empty line, and shares no name with the rest.
	last := len(s.Sample) - 1
	for r, row := range s.Sample[:limit] {
		if last < 2 || numbers(row) || s.recurs(r) {
			break
		}
		if next := s.Sample[r+1].Line; next > row.Line+1 && s.Sample[last].Line-next == last-r-1 {
			return r + 1, false
		}
	}
	return 0, false
}

// FindBelowTitle returns the fewest short rows of words, perhaps none, below which a preview has a shape.
func FindBelowTitle(p delimited.Preview, hasShape func(delimited.Preview) bool) (title int, found bool) {
	const maxTitleFields = 2
	for title, row := range p.Sample[:min(len(p.Sample), maxTitleRows)] {
		if (title == 0 || len(row.Fields) > maxTitleFields) && hasShape(p) {
			return title, true
		}
		if len(row.Fields) > maxTitleFields || delimited.IsNumber(row.Fields[0]) || p.Options.Header == delimited.HeaderNo || p.Named {
			break
		}
		p.Pass(1)
	}
	return 0, false
}

// findRowNumbers widens the header if rows start with a number of their own that
// it has no place for, as R writes a table and pandas prints one.
func (l *Layout) findRowNumbers() {
	// Fewer rows may count up, or differ, by chance.
	const minCounted, minDistinct = 4, 20
	numbers := map[string]bool{}
	fromZero, fromOne, whole := true, true, true
	for r, row := range l.Sample {
		number := row.Fields[0]
		// R's reshape names a row by a number and a label, as in 1.car.
		leading, _, _ := strings.Cut(number, ".")
		if len(row.Fields) != len(l.Header)+1 || !delimited.IsWhole(leading) || numbers[number] {
			return
		}
		numbers[number] = true
		whole = whole && leading == number
		fromZero = fromZero && number == strconv.Itoa(r)
		fromOne = fromOne && number == strconv.Itoa(r+1)
	}
	switch {
	case len(numbers) > 0 && l.StartsQuoted(l.Sample[0]), len(numbers) >= minCounted && (fromZero || fromOne):
		l.Notef("the first column, which the header leaves out, numbers the rows")
	case len(numbers) >= minDistinct && whole:
		l.Warnf("the header is one name short and the first column never repeats, so it was taken for row numbers; " +
			"give every column a name to settle that")
	default:
		return
	}
	l.Header = append([]string{""}, l.Header...)
}

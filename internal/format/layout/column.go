package layout

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
)

// maxColumns is the number of leading columns among which roles are looked for.
const maxColumns = 1000

// Column is what a preview shows of one column.
type Column struct {
	Position int
	// Name is empty without a header.
	Name string
	// Cells leaves out the missing values.
	Cells []string
}

// Breadth returns the number of columns among which roles are looked for.
func (l *Layout) Breadth() int { return min(max(l.Width, len(l.Header)), maxColumns) }

// Column returns a column, which is empty for Absent.
func (l *Layout) Column(position int) Column {
	return Column{position, l.Name(position), l.Cells(position)}
}

// All reports whether the column has cells, and all pass a test.
func (c Column) All(test func(string) bool) bool {
	return len(c.Cells) > 0 && delimited.All(c.Cells, test)
}

// Most reports whether most cells pass a test. It tries a few dozen, spread over the sample, as tests of dates are slow.
func (c Column) Most(test func(string) bool) bool {
	const maxTried = 40
	var tried []string
	for at := 0; at < len(c.Cells); at += 1 + len(c.Cells)/maxTried {
		tried = append(tried, c.Cells[at])
	}
	return delimited.Most(tried, test)
}

// Distinct returns the number of different cells.
func (c Column) Distinct() int { return len(delimited.Distinct(c.Cells)) }

// Repeats reports whether some cell occurs twice.
func (c Column) Repeats() bool { return c.Distinct() < len(c.Cells) }

// IsFlag reports whether all cells say yes or no.
func (c Column) IsFlag() bool { return c.All(delimited.IsTruth) }

// Key returns a row's fields in some columns as one text.
func Key(row delimited.Row, columns []int) string {
	var key strings.Builder
	for _, column := range columns {
		key.WriteString(row.Field(column))
		key.WriteByte(0) // No text holds a zero byte.
	}
	return key.String()
}

// Varies reports whether sampled rows that agree in the key columns differ in another.
func (l *Layout) Varies(column int, keys ...int) bool {
	firsts := map[string]string{}
	for _, row := range l.Sample {
		key := Key(row, keys)
		if first, seen := firsts[key]; seen && first != row.Field(column) {
			return true
		}
		firsts[key] = row.Field(column)
	}
	return false
}

// Name returns a column's name, or "" if it has none or a program made it up.
func (l *Layout) Name(column int) string {
	if l.Unnamed {
		return ""
	}
	return delimited.Row{Fields: l.Header}.Field(column)
}

// Title is how a message speaks of columns: by their names, or else by number.
func (l *Layout) Title(columns ...int) string {
	var titles []string
	for _, column := range columns {
		if name := l.Name(column); name != "" {
			titles = append(titles, fmt.Sprintf("%.40q", name))
		} else {
			titles = append(titles, fmt.Sprintf("column %d", column+1))
		}
	}
	return strings.Join(titles, ", ")
}

// Listing shows the header, or else the first row, in brackets at the end of a message.
func (l *Layout) Listing() string {
	if l.Header != nil {
		return " (the columns are " + delimited.Quote(l.Header) + ")"
	} else if len(l.Sample) > 0 {
		return " (the first row is " + delimited.Quote(l.Sample[0].Fields) + ")"
	}
	return ""
}

const maxPasted = 40

var pastable = regexp.MustCompile(`^\pL[\pL\d _.:-]*$`)

// Paste returns columns as an option takes them: joined by +, and by number where a name would need escaping.
func (l *Layout) Paste(columns ...int) string {
	var names []string
	for _, column := range columns {
		name := l.Name(column)
		if len(name) > maxPasted || !pastable.MatchString(name) || l.ColumnNamed(name) != column {
			name = strconv.Itoa(column + 1)
		}
		names = append(names, name)
	}
	return strings.Join(names, "+")
}

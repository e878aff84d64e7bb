package choicefile

import (
	"regexp"
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
)

// maxTitleRows is how many rows above baskets may be taken for a title.
const maxTitleRows = 3

var itemColumn = regexp.MustCompile(`^(item|product|choice|basket|genre|article|v|x|column)s?\d*$`)

// isNumberedHeader recognises pandas' header 0,1,2, perhaps after the index. Above
// numbers it shows by being as wide as the rows, which are padded with blanks.
func (r *reader) isNumberedHeader() bool {
	if len(r.Sample) < 2 || r.Options.Header == delimited.HeaderNo {
		return false
	}
	first, body := r.Sample[0], r.Sample[1:]
	if len(first.Fields) > 1 && (first.Fields[0] == "" || basketNames.Has(first.Fields[0])) {
		return delimited.NumbersColumns(first.Fields[1:])
	}
	words := func(row delimited.Row) bool { return !slices.ContainsFunc(row.Fields, delimited.IsWhole) }
	asWide := func(row delimited.Row) bool { return row.Width == first.Width }
	padded := func(row delimited.Row) bool { return r.IsMissing(row, first.Width-1) }
	return delimited.NumbersColumns(first.Fields) &&
		(2*delimited.Count(body, words) > len(body) || delimited.All(body, asWide) && slices.ContainsFunc(body, padded))
}

// takeBasketHeader passes a row such as "item 1,item 2", or words above numbers.
// It returns nil if there is none, and one empty name if its names say nothing.
func (r *reader) takeBasketHeader() []string {
	if r.isNumberedHeader() {
		return r.TakeHeader(0)
	}
	namesItems := func(field string) bool { return len(field) > 1 && itemColumn.MatchString(delimited.Key(field)) }
	position := r.FindHeader(func(fields []string) bool {
		if len(fields) > 2 && isKeyName(fields[0]) || len(fields) == 2 && delimited.IsIndex(fields[0]) {
			fields = fields[1:]
		}
		return delimited.All(fields, namesItems) && !r.recurs(fields[0])
	})
	numbers := func(row delimited.Row) bool { return delimited.All(row.Fields, delimited.IsWhole) }
	start := slices.IndexFunc(r.Sample, numbers)
	if position == delimited.Absent && r.Options.Header != delimited.HeaderNo &&
		start > 0 && start <= min(maxTitleRows, len(r.Sample)/2) && delimited.All(r.Sample[start:], numbers) {
		position = start - 1
	}
	if position == delimited.Absent && r.Options.Header == delimited.HeaderYes && len(r.Sample) > 0 {
		position = 0
	}
	if position == delimited.Absent {
		r.Skip(r.titleRows())
		return nil
	}
	header := r.TakeHeader(position)
	if !namesItems(header[len(header)-1]) && header[0] != "" {
		return []string{""}
	}
	return header
}

// titleRows counts the leading rows that stand above the only empty row and
// share no item with the rest.
func (r *reader) titleRows() int {
	if r.Options.Header == delimited.HeaderNo || len(r.Sample) < 3 {
		return 0
	}
	last := r.Sample[len(r.Sample)-1]
	for rows := 1; rows <= min(maxTitleRows, len(r.Sample)/2); rows++ {
		title, next := r.Sample[rows-1], r.Sample[rows]
		if delimited.All(title.Fields, delimited.IsWhole) || slices.ContainsFunc(title.Fields, r.recurs) {
			break
		}
		if next.Line > title.Line+1 && last.Line-next.Line == len(r.Sample)-1-rows {
			return rows
		}
	}
	return 0
}

// recurs reports whether more than one sampled row holds a name.
func (r *reader) recurs(name string) bool {
	rows := 0
	for _, row := range r.Sample {
		if slices.Contains(row.Fields, name) {
			rows++
		}
	}
	return rows > 1
}

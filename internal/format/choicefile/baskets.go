package choicefile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
)

func (r *reader) readBaskets(format string) error {
	if err := r.SeparateLists(); err != nil {
		return err
	}
	header := r.takeBasketHeader()
	keyed := format == Keyed || format == "" && len(header) > 1 && basketNames.Has(header[0])
	if format == "" && !keyed {
		if err := r.refuseOtherShapes(header != nil); err != nil {
			return err
		}
	}
	if keyed {
		r.Notef("the format is one basket a line, after the basket's own name")
	} else {
		r.Notef("the format is one basket a line")
	}

	// first holds the items of the first row, for as long as no other row has one.
	var members, first []int32
	rows := 0
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if members = members[:0]; keyed {
			row.Fields = row.Fields[1:]
		}
		for _, name := range row.Fields {
			if name == "" {
				continue
			}
			item, err := r.item(row.Line, name)
			if err != nil {
				return err
			}
			if members = append(members, item); int(item) < len(first) {
				first = nil
			}
		}
		if len(members) == 0 || row.Attributes != "" {
			return r.Errorf(row.Line, "the row is not a list of items; complete or remove it")
		}
		if err := r.checkSize(row.Line, len(members)); err != nil {
			return err
		}
		if rows++; rows == 1 {
			first = slices.Compact(slices.Sorted(slices.Values(members)))
		}
		r.builder.Add(members)
	}
	if first != nil && rows > 2 && header == nil && r.Options.Header == "" && !delimited.All(r.Sample[0].Fields, delimited.IsWhole) {
		r.Warnf("line %d was read as a basket, but its items occur nowhere else and it could be a title or header; pass --header yes or --header no", r.Sample[0].Line)
	}
	return nil
}

var itemColumn = regexp.MustCompile(`^(item|product|choice|basket|genre|article|v|x|column)s?\d*$`)

// takeBasketHeader passes a row such as "item 1,item 2", or words above numbers.
func (r *reader) takeBasketHeader() []string {
	position := r.FindHeader(func(fields []string) bool {
		if len(fields) > 2 && basketNames.Has(fields[0]) {
			fields = fields[1:]
		}
		return delimited.All(fields, func(field string) bool { return len(field) > 2 && itemColumn.MatchString(delimited.Key(field)) }) && len(fields) > 0 && !r.recurs(fields[0])
	})
	numbers := func(row delimited.Row) bool { return delimited.All(row.Fields, delimited.IsWhole) }
	if start := slices.IndexFunc(r.Sample, numbers); position == delimited.Absent && r.Options.Header != delimited.HeaderNo &&
		start > 0 && start <= min(3, len(r.Sample)/2) && !slices.ContainsFunc(r.Sample[start:], func(row delimited.Row) bool { return !numbers(row) }) {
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
	if !itemColumn.MatchString(delimited.Key(header[len(header)-1])) {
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
	for rows := 1; rows <= min(3, len(r.Sample)/2); rows++ {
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

// refuseOtherShapes catches tables whose rows would pass for baskets.
func (r *reader) refuseOtherShapes(headed bool) error {
	if len(r.Sample) < 3 {
		return nil
	}
	// The first row is left out, as it may be a header.
	body := r.Sample[1:]
	firsts, others := map[string]bool{}, map[string]bool{}
	uniform, flags, shared, rising := r.Width > 1, true, false, true
	for i, row := range body {
		uniform = uniform && len(row.Fields) == r.Width
		rising = rising && delimited.IsWhole(row.Field(0)) && (i == 0 || !numberLess(row.Field(0), body[i-1].Field(0)))
		firsts[row.Field(0)] = true
		for _, field := range row.Fields[1:] {
			others[field] = true
			flags = flags && slices.Contains([]string{"", "0", "1", "true", "false"}, strings.ToLower(field))
		}
	}
	for name := range firsts {
		shared = shared || others[name] || slices.Contains(r.Sample[0].Fields[1:], name)
	}
	switch {
	case uniform && flags && r.Width > 2:
		return r.Errorf(0, "this looks like a table of 0 and 1 with a column for each item; list each basket's items instead, or pass --format baskets if it does")
	case uniform && (!shared && r.Separator() != delimited.Blanks || (rising || !shared) && len(body) >= 10 || rising && len(firsts) > 1 && r.Separator() != delimited.Blanks):
		return r.Errorf(0, "every row has %d fields, so this could be one basket a line or a table of basket and item; pass --format baskets, or --format long and if needed --columns BASKET,ITEM", r.Width)
	case len(firsts) == len(body) && len(others) > 0 && (!shared && len(body) >= 5 || rising && len(body) >= 10):
		return r.Errorf(0, "the first field differs on every line, so it could name the basket or an item; pass --format keyed or --format baskets")
	case uniform && !headed:
		r.Warnf("every row has %d fields and was read as one basket; pass --format baskets to confirm that, or --format long for a table of basket and item", r.Width)
	}
	return nil
}

func numberLess(a, b string) bool { return len(a) < len(b) || len(a) == len(b) && a < b }

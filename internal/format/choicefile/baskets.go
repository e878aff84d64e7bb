package choicefile

import (
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
)

// basketLayout says where a row has its items.
type basketLayout struct {
	// first is the column of the first item.
	first int
	// sequences says that -1 ends each choice in a row and -2 the row, as in SPMF.
	sequences bool
	splitter  delimited.Splitter
}

func (r *reader) readBaskets(format string) error {
	if err := r.SeparateLists(); err != nil {
		return err
	}
	layout, headed, err := r.findBasketLayout(format)
	if err != nil {
		return err
	}
	// first holds the items of the first row, for as long as no other row has one.
	var members, first []int32
	rows := 0
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if row.Attributes != "" {
			return r.Errorf(row.Line, "the row is not a list of items; complete or remove it")
		}
		if r.isRemark(row) {
			r.SkipRow(row.Line, delimited.NotData)
			continue
		}
		for names := range layout.choices(r.namesIn(row, layout.first, len(row.Fields), layout.splitter)) {
			if members, err = r.appendItems(members[:0], row.Line, names, 1); err != nil {
				return err
			}
			rows++
			if rows == 1 {
				first = slices.Compact(slices.Sorted(slices.Values(members)))
			} else if slices.ContainsFunc(members, func(item int32) bool { return int(item) < len(first) }) {
				first = nil
			}
			if err := r.addChoice(row.Line, members); err != nil {
				return err
			}
		}
	}
	if len(first) > 0 && rows > 2 && !headed && r.Options.Header == "" &&
		!delimited.All(r.Sample[0].Fields, delimited.IsNumber) {
		r.Warnf("line %d was read as a basket, but its items occur nowhere else and it could be a title or header; "+
			"pass --header yes or --header no", r.Sample[0].Line)
	}
	return nil
}

var spmfRemark = regexp.MustCompile(`^@(CONVERTED_FROM|ITEM=)`)

// isRemark reports whether a row is a sum below names, or one of SPMF's remarks.
func (r *reader) isRemark(row delimited.Row) bool {
	if row.Fields[0] != "" && row.Fields[0][0] == '@' {
		return spmfRemark.MatchString(row.Fields[0])
	}
	return delimited.IsTotal(row.Fields[0]) && len(row.Fields) > 1 && !r.Options.ExactNames &&
		delimited.All(row.Fields[1:], func(field string) bool { return field == "" || delimited.IsNumber(field) })
}

// choices yields the choices among a row's names.
func (l basketLayout) choices(names []string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		if !l.sequences {
			yield(names)
			return
		}
		start := 0
		for at, name := range append(names, "-2") {
			if name != "-1" && name != "-2" {
				continue
			}
			if at > start && !yield(names[start:at]) {
				return
			}
			start = at + 1
		}
	}
}

func (r *reader) findBasketLayout(format string) (layout basketLayout, headed bool, err error) {
	if format == "" {
		layout.sequences = r.holdsSequences()
		layout.first, headed = r.skipCountColumn()
	}
	// A row's number says nothing of what follows it, but a basket's name does.
	settled := format != "" || layout.first > 0 || layout.sequences
	if layout.first == 0 {
		header := r.takeBasketHeader()
		headed = header != nil
		if format == Keyed || format == "" && len(header) > 1 && isKeyName(header[0]) {
			layout.first = 1
			settled = settled || !delimited.IsIndex(header[0])
		}
	}
	if !settled {
		if err := r.refuseOtherShapes(layout.first, headed); err != nil {
			return layout, headed, err
		}
	}
	if layout.first > 0 {
		r.Notef("the format is one basket a line, whose items start in column %d", layout.first+1)
	} else {
		r.Notef("the format is one basket a line")
	}
	oneCell := delimited.All(r.Sample, func(row delimited.Row) bool { return len(row.Fields) <= layout.first+1 })
	if oneCell || r.Options.Split != "" {
		layout.splitter = r.Splitter(delimited.Column{Role: "items", Cells: r.Cells(layout.first)})
	}
	r.settleSpellings(layout.first, math.MaxInt, layout.splitter)
	return layout, headed, nil
}

// holdsSequences recognises SPMF's sequences, and warns that their order is lost.
func (r *reader) holdsSequences() bool {
	rows := slices.DeleteFunc(slices.Clone(r.Sample), r.isRemark)
	ended := func(row delimited.Row) bool {
		last := row.Fields[len(row.Fields)-1]
		return last == "-1" || last == "-2"
	}
	if len(rows) == 0 || !delimited.All(rows, ended) {
		return false
	}
	r.Warnf("rows are sequences in which -1 ends a set of items, as in SPMF, so each set was read as one choice; " +
		"pass --format baskets if -1 is an item")
	return true
}

// skipCountColumn looks for a column that counts the items after it, as in IBM's
// Quest data. It returns the column of the first item, or 0, and passes any header.
func (r *reader) skipCountColumn() (first int, headed bool) {
	const maxLeading, minRows = 3, 3
	for column := range maxLeading {
		sizes := map[int]bool{}
		counts := func(row delimited.Row) bool {
			items := delimited.Count(row.Fields[min(column+1, len(row.Fields)):], func(field string) bool {
				return !r.IsMissingNumber(field)
			})
			sizes[items] = true
			stated, _ := wholenumber.Plain(row.Field(column))
			return items > 0 && stated == strconv.Itoa(items)
		}
		if len(r.Sample) < minRows || !delimited.All(r.Sample[1:], counts) || len(sizes) < 2 {
			continue
		}
		headed = !counts(r.Sample[0])
		if headed && delimited.IsNumber(r.Sample[0].Field(column)) && !delimited.NumbersColumns(r.Sample[0].Fields) {
			continue
		} else if headed {
			r.TakeHeader(0)
		}
		r.Warnf("column %d counts the items after it, so it and any before it were not read as items; "+
			"pass --format baskets if they are", column+1)
		return column + 1, headed
	}
	return 0, false
}

// refuseOtherShapes catches tables whose rows would pass for baskets.
func (r *reader) refuseOtherShapes(firstColumn int, headed bool) error {
	if len(r.Sample) < 3 {
		return nil
	}
	// The first row is left out, as it may be a header.
	body := slices.Clone(r.Sample[1:])
	for at, row := range body {
		body[at].Fields = row.Fields[min(firstColumn, len(row.Fields)-1):]
	}
	width := r.Width - firstColumn
	firsts, others := map[string]bool{}, map[string]bool{}
	uniform := width > 1
	flags, rising := true, true
	shared := false
	for i, row := range body {
		uniform = uniform && len(row.Fields) == width
		rising = rising && delimited.IsWhole(row.Field(0)) && (i == 0 || !numberLess(row.Field(0), body[i-1].Field(0)))
		firsts[row.Field(0)] = true
		for _, field := range row.Fields[1:] {
			others[field] = true
			flags = flags && slices.Contains([]string{"", "0", "1", "true", "false"}, strings.ToLower(field))
		}
	}
	for name := range firsts {
		shared = shared || others[name] || slices.Contains(r.Sample[0].Fields[min(firstColumn+1,
			len(r.Sample[0].Fields)):], name)
	}
	// In fewer rows than this, first fields may rise or stand apart by accident.
	const minTellingRows = 10
	signed := r.Separator() != delimited.Blanks
	switch {
	case uniform && flags && width > 2:
		return r.Errorf(0, "this looks like a table of 0 and 1 with a column for each item; "+
			"give it a header of the items' names, or pass --format baskets if it lists items")
	case uniform && (signed && (!shared || rising && len(firsts) > 1) || (rising || !shared) &&
		len(body) >= minTellingRows):
		return r.Errorf(0, "every row has %d fields, so this could be one basket a line or a table of basket and "+
			"item; pass --format baskets, or --format long and if needed --columns BASKET,ITEM, "+
			"or --format onehot if each item has a column", r.Width)
	case len(firsts) == len(body) && len(others) > 0 &&
		(!shared && len(body) >= minTellingRows/2 || rising && len(body) >= minTellingRows):
		return r.Errorf(0, "the first field differs on every line, so it could name the basket or an item; "+
			"pass --format keyed or --format baskets")
	case uniform && !headed:
		r.Warnf("every row has %d fields and was read as one basket; "+
			"pass --format baskets to confirm that, or --format long for a table of basket and item", r.Width)
	}
	return nil
}

func numberLess(a, b string) bool { return len(a) < len(b) || len(a) == len(b) && a < b }

package choicefile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
)

var itemColumn = regexp.MustCompile(`^(item|product|choice|basket|genre|article|v|x|column)s?\d*$`)

// isBasketHeader recognises a row such as "item 1,item 2" or "order,0,1", perhaps after the basket's own name.
func isBasketHeader(fields []string) bool {
	namesItems := func(field string) bool { return len(field) > 1 && itemColumn.MatchString(delimited.Key(field)) }
	if basketNames.Has(fields[0]) && layout.NumbersColumns(fields[1:]) {
		return true
	}
	if len(fields) > 2 && isKeyName(fields[0]) || len(fields) == 2 && delimited.IsIndex(fields[0]) {
		fields = fields[1:]
	}
	return delimited.All(fields, namesItems)
}

// detectBaskets finds where the items start in lines of one basket each. The format may be empty.
func detectBaskets(p delimited.Preview, format string) shape {
	line, unclear := p.SeparateLists()
	s := shape{Layout: layout.Detect(p, layout.Schema{IsHeader: isBasketHeader, Lists: true}), format: Baskets}
	if unclear != nil {
		s.Refusef(line, "%v", unclear)
		return s
	}
	settled := format != "" || s.findSequences() || s.findCountColumn(p)
	if format == Keyed || !settled && s.startsWithKey() {
		s.first = 1
		// A row's number says nothing of what follows it, but a basket's name does.
		settled = settled || !delimited.IsIndex(s.Header[0])
	}
	if !settled {
		s.doubtOtherShapes()
	}
	if s.first > 0 {
		s.Notef("the format is one basket a line, whose items start in column %d", s.first+1)
	} else {
		s.Notef("the format is one basket a line")
	}
	oneCell := delimited.All(s.Sample, func(row delimited.Row) bool { return len(row.Fields) <= s.first+1 })
	if oneCell || s.Options.Split != "" {
		s.splitter = s.Split("items", delimited.Column{Cells: s.Cells(s.first)})
	}
	return s
}

// startsWithKey reports whether the header gives the first column to the basket's name or the row's number.
func (s *shape) startsWithKey() bool {
	header := s.Header
	return len(header) > 1 && isKeyName(header[0]) &&
		(header[0] == "" || s.Unnamed || isBasketHeader(header) || isBasketHeader(header[len(header)-1:]))
}

// findSequences recognises SPMF's sequences, and warns that their order is lost.
func (s *shape) findSequences() bool {
	rows := slices.DeleteFunc(slices.Clone(s.Sample), func(row delimited.Row) bool { return isRemark(row, s.Options) })
	s.sequences = len(rows) > 0 && delimited.All(rows, func(row delimited.Row) bool {
		last := row.Fields[len(row.Fields)-1]
		return last == "-1" || last == "-2"
	})
	if s.sequences {
		s.Warnf("rows are sequences in which -1 ends a set of items, as in SPMF, so each set was read as one choice; " +
			"pass --format baskets if -1 is an item")
	}
	return s.sequences
}

// findCountColumn looks for a column that counts the items after it, as in IBM's
// Quest data. A first row that does not count its items is a header.
func (s *shape) findCountColumn(p delimited.Preview) bool {
	const maxLeading, minRows = 3, 3
	for column := range maxLeading {
		sizes := map[int]bool{}
		counts := func(row delimited.Row) bool {
			items := delimited.Count(row.Fields[min(column+1, len(row.Fields)):], func(field string) bool {
				return !p.IsMissingNumber(field)
			})
			sizes[items] = true
			stated, _ := wholenumber.Plain(row.Field(column))
			return items > 0 && stated == strconv.Itoa(items)
		}
		if len(p.Sample) < minRows || !delimited.All(p.Sample[1:], counts) || len(sizes) < 2 {
			continue
		}
		headed := !counts(p.Sample[0])
		if headed && delimited.IsNumber(p.Sample[0].Field(column)) && !layout.NumbersColumns(p.Sample[0].Fields) {
			continue
		}
		s.Layout = layout.At(p, 0, headed)
		s.first = column + 1
		s.Warnf("column %d counts the items after it, so it and any before it were not read as items; "+
			"pass --format baskets if they are", column+1)
		return true
	}
	return false
}

// rowSurvey describes the sampled rows but the first, which may be a header.
type rowSurvey struct {
	rows int
	// uniform says that all have one width above 1, and flags that all fields but the first are blank, yes or no.
	uniform, flags bool
	// Of the first fields: rising says that they are numbers in order, shared that one also stands elsewhere.
	rising, shared bool
	firsts, others int
}

func (s *shape) surveyRows() rowSurvey {
	width := s.Width - s.first
	survey := rowSurvey{rows: len(s.Sample) - 1, uniform: width > 1, flags: true, rising: true}
	firsts, others := map[string]bool{}, map[string]bool{}
	previous := ""
	for _, row := range s.Sample[1:] {
		fields := row.Fields[min(s.first, len(row.Fields)-1):]
		survey.uniform = survey.uniform && len(fields) == width
		survey.rising = survey.rising && delimited.IsWhole(fields[0]) && !numberLess(fields[0], previous)
		previous = fields[0]
		firsts[fields[0]] = true
		for _, field := range fields[1:] {
			others[field] = true
			survey.flags = survey.flags && slices.Contains([]string{"", "0", "1", "true", "false"}, strings.ToLower(field))
		}
	}
	top := s.Sample[0].Fields
	for name := range firsts {
		survey.shared = survey.shared || others[name] || slices.Contains(top[min(s.first+1, len(top)):], name)
	}
	survey.firsts, survey.others = len(firsts), len(others)
	return survey
}

func numberLess(a, b string) bool { return len(a) < len(b) || len(a) == len(b) && a < b }

// fillsHeader reports whether nearly all rows have a field, perhaps a blank one, for each name in the header.
func (s *shape) fillsHeader() bool {
	fills := func(row delimited.Row) bool { return row.Width >= len(s.Header) || s.Typed }
	return 10*delimited.Count(s.Sample, fills) >= 9*len(s.Sample)
}

// doubtOtherShapes catches tables whose rows would pass for baskets.
func (s *shape) doubtOtherShapes() {
	// In fewer rows than this, first fields may rise or stand apart by accident.
	const minTellingRows = 10
	const tableCure = "--columns BASKET,ITEM for a row of each basket and item, or --columns ITEM for one choice in each row"
	if len(s.Sample) < 3 {
		return
	}
	r := s.surveyRows()
	long := r.rows >= minTellingRows
	signed := s.Separator() != delimited.Blanks
	namesOtherColumns := s.Header != nil && !s.Unnamed && !isBasketHeader(s.Header)
	switch {
	case r.uniform && r.flags && s.Width-s.first > 2:
		s.Refusef(0, "this looks like a table of 0 and 1 with a column for each item; "+
			"give it a header of the items' names, or pass --format baskets if it lists items")
	case r.uniform && (signed && (!r.shared || r.rising && r.firsts > 1) || (r.rising || !r.shared) && long):
		s.Refusef(0, "every row has %d fields%s, so this could be one basket a line or a table; pass --format baskets, "+
			"--format onehot if each item has a column, --format long or %s", s.Width, s.Listing(), tableCure)
	case r.firsts == r.rows && r.others > 0 && (!r.shared && r.rows >= minTellingRows/2 || r.rising && long):
		s.Refusef(0, "the first field differs on every line, so it could name the basket or an item; "+
			"pass --format keyed or --format baskets")
	case r.uniform && s.Header == nil, namesOtherColumns && len(s.Header) > 1 && s.fillsHeader():
		s.Warnf("rows have %d fields%s, and each was read as one basket; pass --format baskets to confirm that, "+
			"--format long or %s", s.Width, s.Listing(), tableCure)
	}
}

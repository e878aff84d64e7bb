package choicefile

import (
	"iter"
	"math"
	"regexp"
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
)

func (r *reader) readBaskets() error {
	s := &r.shape
	r.settleSpellings(s.first, math.MaxInt)
	// first holds the items of the first row, for as long as no other row has one.
	var members, first []int32
	var err error
	rows := 0
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if row.Attributes != "" {
			return r.Errorf(row.Line, "the row is not a list of items; complete or remove it")
		}
		if isRemark(row, r.Options) {
			r.SkipRow(row.Line, delimited.NotData)
			continue
		}
		if s.userIsGiven && r.userIn(row) == "" {
			r.SkipRow(row.Line, lacksUser)
			continue
		}
		for names := range s.choices(r.namesIn(row, s.first, len(row.Fields))) {
			if members, err = r.appendItems(members[:0], row.Line, names, 1); err != nil {
				return err
			}
			rows++
			if rows == 1 {
				first = slices.Compact(slices.Sorted(slices.Values(members)))
			} else if slices.ContainsFunc(members, func(item int32) bool { return int(item) < len(first) }) {
				first = nil
			}
			if err := r.addChoice(row.Line, r.userIn(row), members); err != nil {
				return err
			}
		}
	}
	if len(first) > 0 && rows > 2 && r.Header == nil && r.Options.Header == "" &&
		!delimited.All(r.Sample[0].Fields, delimited.IsNumber) {
		r.Warnf("line %d was read as a basket, but its items occur nowhere else and it could be a title or header; "+
			"pass --header yes or --header no", r.Sample[0].Line)
	}
	return nil
}

var spmfRemark = regexp.MustCompile(`^@(CONVERTED_FROM|ITEM=)`)

// isRemark reports whether a row is a sum below names, or one of SPMF's remarks.
func isRemark(row delimited.Row, options delimited.Options) bool {
	if row.Fields[0] != "" && row.Fields[0][0] == '@' {
		return spmfRemark.MatchString(row.Fields[0])
	}
	return delimited.IsTotal(row.Fields[0]) && len(row.Fields) > 1 && !options.ExactNames &&
		delimited.All(row.Fields[1:], func(field string) bool { return field == "" || delimited.IsNumber(field) })
}

// choices yields the choices among a row's names.
func (s *shape) choices(names []string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		if !s.sequences {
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

package choicefile

import (
	"slices"
	"strconv"

	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/textfile"
)

// timesIn reads how many times a cell puts its item in the basket. It is negative for a return.
func timesIn(p *delimited.Preview, field string) (times int, valid bool) {
	if len(field) == 1 && field[0]-'0' <= 9 {
		return int(field[0] - '0'), true
	}
	if yes, isTruth := delimited.Truth(field); yes {
		return 1, true
	} else if isTruth || field == "?" || p.IsMissingNumber(field) {
		return 0, true
	}
	plain, _ := wholenumber.Plain(field)
	times, err := strconv.Atoi(plain)
	return min(times, MaxChoiceSize+1), err == nil
}

// columnSurvey sums up the sampled cells of a column, below the header.
type columnSurvey struct {
	// words counts the cells that are no flag or count, and many those above 1.
	words, zeros, many int
	distinct           bool
}

func surveyColumn(p *delimited.Preview, body []delimited.Row, column int) (survey columnSurvey) {
	seen := map[string]bool{}
	for _, row := range body {
		seen[row.Field(column)] = true
		switch times, valid := timesIn(p, row.Field(column)); {
		case !valid:
			survey.words++
		case times == 0:
			survey.zeros++
		case times != 1:
			survey.many++
		}
	}
	survey.distinct = len(seen) == len(body)
	return survey
}

// oneHotHeader returns the first row, with the corner that R leaves out above quoted row names.
func oneHotHeader(p *delimited.Preview) []string {
	first, body := p.Sample[0], p.Sample[1:]
	longer := func(row delimited.Row) bool { return len(row.Fields) == first.Width+1 }
	if len(body) > 1 && delimited.All(body, longer) && surveyColumn(p, body, 0).distinct {
		return slices.Concat([]string{""}, first.Fields)
	}
	return first.Fields
}

func isOneHot(p delimited.Preview) bool {
	_, found := findItemColumns(&p)
	return found
}

// findItemColumns reports whether a header names items above flags or counts, and
// finds the first such column. Those before it name the basket.
func findItemColumns(p *delimited.Preview) (firstItem int, found bool) {
	if len(p.Sample) == 0 || p.Options.Header == delimited.HeaderNo {
		return 0, false
	}
	header := oneHotHeader(p)
	body := slices.Concat(p.Sample[1:], slices.DeleteFunc(slices.Clone(p.Marked()), func(row delimited.Row) bool {
		return row.Line < p.Sample[0].Line
	}))
	var items columnSurvey
	for column, name := range header {
		survey := surveyColumn(p, body, column)
		named := isKeyName(name) || dateNames.Has(name)
		counter := column == 0 && survey.distinct && len(body) > 3 && survey.zeros == 0
		if column == firstItem && (survey.words > 0 || delimited.IsIndex(name) || named && survey.many > 0 || counter) {
			firstItem++
			continue
		}
		items.words += survey.words
		items.zeros += survey.zeros
		items.many += survey.many
	}
	names := header[firstItem:]
	fits := delimited.All(body, func(row delimited.Row) bool {
		// Some programs end every line with the separator.
		return row.Width == len(header) || row.Width == p.Sample[0].Width && len(row.Fields) <= len(header) || p.Typed
	})
	distinct := len(delimited.Distinct(names)) == len(names)
	if len(body) == 0 || len(names) < 2 || items.words > 0 || !fits || !distinct {
		return firstItem, false
	}
	isCell := func(name string) bool {
		times, valid := timesIn(p, name)
		return valid && times <= 1
	}
	if items.many == 0 {
		return firstItem, !delimited.All(names, isCell)
	}
	// Counts look like the codes of items under a header such as "item 1,item 2", but hold zeros.
	const maxCellsPerZero = 10
	positional := layout.NumbersColumns(names) || itemColumn.MatchString(delimited.Key(names[len(names)-1]))
	headed := firstItem > 0 && isKeyName(header[0]) || !slices.ContainsFunc(header, delimited.IsNumber)
	if positional {
		return firstItem, headed && delimited.Count(body, hasInnerZeros) > len(body)/2
	}
	return firstItem, headed && maxCellsPerZero*items.zeros >= len(body)*len(names)
}

// hasInnerZeros reports whether a row writes 0 more than once, which a list of items hardly does.
func hasInnerZeros(row delimited.Row) bool {
	return delimited.Count(row.Fields[1:], func(field string) bool { return field == "0" || field == "0.0" }) > 1
}

// isMargin reports whether a name heads the sums that a cross-tab may end with.
func isMargin(name string) bool { return name == "All" || name == "Sum" || delimited.IsTotal(name) }

// detectOneHot finds the columns of items in a table that has one for each, below a title.
func detectOneHot(p delimited.Preview, title int) shape {
	s := shape{Layout: layout.At(p, title, len(p.Sample) > 0), format: OneHot}
	if s.Header == nil {
		return s
	}
	p.Pass(title)
	s.first, _ = findItemColumns(&p)
	s.Header = oneHotHeader(&p)
	s.end = len(s.Header)
	if isMargin(s.Header[s.end-1]) && !s.Options.ExactNames && s.first < s.end {
		s.end--
		s.Warnf("the last column, %s, was skipped as a sum of the others; pass --exact-names if it is an item", s.Title(s.end))
	}
	switch corner := s.Header[0]; {
	case s.first >= s.end:
		s.Refusef(0, "no column holds only flags or counts; give each item one, or pass another --format")
	case s.first > 0 && itemNames.Has(corner):
		s.Refusef(0, "the rows are items, by the header %.40q; transpose the table so that each row is a basket", corner)
	case slices.Contains(s.Header[s.first:s.end], ""):
		s.Refusef(0, "a column has no item's name in the header; give it one")
	case s.first > 0 && !isKeyName(corner) && surveyColumn(&p, s.Sample, 0).words == 0:
		s.Warnf("the first column, %.40q, differs in every row and was taken for the basket's name; "+
			"call it basket to confirm that", corner)
	}
	s.Notef("the format is one column for each item, from column %d on", s.first+1)
	for column := s.first; column < s.end && len(s.Sample) > 2 && !s.Options.ExactNames; column++ {
		if surveyColumn(&p, s.Sample, column).many == len(s.Sample) {
			s.Warnf("the column %s is above 1 in every row, but was read as an item; remove it, or pass --exact-names if "+
				"it is one, or --columns ITEM if one column names each row's choice%s", s.Title(column), s.Listing())
			break
		}
	}
	var keys []int
	for column, name := range s.Header[:s.first] {
		if !delimited.IsIndex(name) {
			keys = append(keys, column)
		}
	}
	s.Assign(basketRole, keys...)
	s.byPerson = len(keys) == 1 && personNames.Has(s.Header[keys[0]])
	return s
}

func (r *reader) readOneHot() error {
	s := &r.shape
	r.plainItems = !r.Options.ExactNames && delimited.All(r.Header[s.first:s.end], wholenumber.Is)
	baskets := r.openBaskets(s.Columns(basketRole))
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if err := r.CheckWidth(row); err != nil {
			return err
		}
		var err error
		switch {
		case row.Width == 1 && len(r.Header) > 1 && !r.Typed, s.first > 0 && isMargin(row.Fields[0]):
			r.SkipRow(row.Line, delimited.NotData)
		case baskets.lacksKey(row) != textfile.Reason{}:
			r.SkipRow(row.Line, baskets.lacksKey(row))
		default:
			err = baskets.add(row, func(members []int32) ([]int32, error) { return r.appendCells(members, row) })
		}
		if err != nil {
			return err
		}
	}
	if r.returnedCells > 0 {
		r.Warnf("counts below 0 were taken for returns and left out (%d); set them to 0 to silence this", r.returnedCells)
	}
	return baskets.close()
}

func (r *reader) appendCells(members []int32, row delimited.Row) (_ []int32, err error) {
	header := r.Header
	for column := r.shape.first; column < min(r.shape.end, len(row.Fields)) && err == nil; column++ {
		switch times, valid := timesIn(&r.Preview, row.Fields[column]); {
		case column == r.shape.user:
		case !valid:
			err = r.Errorf(row.Line, "%.40q under %.40q is neither a flag nor a count; "+
				"correct it, or pass another --format", row.Fields[column], header[column])
		case times < 0:
			r.returnedCells++
		case times > 0:
			members, err = r.appendItems(members, row.Line, header[column:column+1], times)
		}
	}
	return members, err
}

package choicefile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
)

// flags are the words with which tables say whether an item is in a basket.
var flags = map[string]int{
	"": 0, "false": 0, "f": 0, "no": 0, "n": 0, "?": 0, "falsch": 0,
	"true": 1, "t": 1, "yes": 1, "y": 1, "x": 1, "wahr": 1,
}

// timesIn reads how many times a cell puts its item in the basket. It is negative for a return.
func (r *reader) timesIn(field string) (times int, valid bool) {
	if len(field) == 1 && field[0]-'0' <= 9 {
		return int(field[0] - '0'), true
	}
	if times, isFlag := flags[strings.ToLower(field)]; isFlag || r.IsMissingNumber(field) {
		return times, true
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

func (r *reader) surveyColumn(body []delimited.Row, column int) (survey columnSurvey) {
	seen := map[string]bool{}
	for _, row := range body {
		seen[row.Field(column)] = true
		switch times, valid := r.timesIn(row.Field(column)); {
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
func (r *reader) oneHotHeader() []string {
	first, body := r.Sample[0], r.Sample[1:]
	longer := func(row delimited.Row) bool { return len(row.Fields) == first.Width+1 }
	if len(body) > 1 && delimited.All(body, longer) && r.surveyColumn(body, 0).distinct {
		return slices.Concat([]string{""}, first.Fields)
	}
	return first.Fields
}

// detectOneHot reports whether a header names items above flags or counts, and
// finds the first such column. Those before it name the basket.
func (r *reader) detectOneHot() (firstItem int, isOneHot bool) {
	if len(r.Sample) == 0 || r.Options.Header == delimited.HeaderNo {
		return 0, false
	}
	header := r.oneHotHeader()
	body := slices.Concat(r.Sample[1:], slices.DeleteFunc(slices.Clone(r.Marked()), func(row delimited.Row) bool {
		return row.Line < r.Sample[0].Line
	}))
	var items columnSurvey
	for column, name := range header {
		survey := r.surveyColumn(body, column)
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
		return row.Width == len(header) || row.Width == r.Sample[0].Width && len(row.Fields) <= len(header) || r.Converted()
	})
	distinct := len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
	if len(body) == 0 || len(names) < 2 || items.words > 0 || !fits || !distinct {
		return firstItem, false
	}
	isCell := func(name string) bool {
		times, valid := r.timesIn(name)
		return valid && times <= 1
	}
	if items.many == 0 {
		return firstItem, !delimited.All(names, isCell)
	}
	// Counts look like the codes of items under a header such as "item 1,item 2", but hold zeros.
	const maxCellsPerZero = 10
	positional := delimited.NumbersColumns(names) || itemColumn.MatchString(delimited.Key(names[len(names)-1]))
	headed := firstItem > 0 && isKeyName(header[0]) || !slices.ContainsFunc(header, delimited.IsNumber)
	if positional {
		return firstItem, headed && delimited.Count(body, r.hasInnerZeros) > len(body)/2
	}
	return firstItem, headed && maxCellsPerZero*items.zeros >= len(body)*len(names)
}

// hasInnerZeros reports whether a row writes 0 more than once, which a list of items hardly does.
func (r *reader) hasInnerZeros(row delimited.Row) bool {
	return delimited.Count(row.Fields[1:], func(field string) bool { return field == "0" || field == "0.0" }) > 1
}

// isMargin reports whether a name heads the sums that a cross-tab may end with.
func isMargin(name string) bool { return name == "All" || name == "Sum" || delimited.IsTotal(name) }

func (r *reader) readOneHot() error {
	if len(r.Sample) == 0 {
		return nil
	}
	firstItem, _ := r.detectOneHot()
	header := r.oneHotHeader()
	r.TakeHeader(0)
	if firstItem >= len(header) {
		return r.Errorf(0, "no column holds only flags or counts; give each item one, or pass another --format")
	}
	if firstItem > 0 && itemNames.Has(header[0]) {
		return r.Errorf(0, "the rows are items, by the header %.40q; transpose the table so that each row is a basket",
			header[0])
	}
	end := len(header)
	if isMargin(header[end-1]) && !r.Options.ExactNames {
		end--
		r.Warnf("the last column, %q, was skipped as a sum of the others; pass --exact-names if it is an item", header[end])
	}
	if slices.Contains(header[firstItem:end], "") {
		return r.Errorf(0, "a column has no item's name in the header; give it one")
	}
	r.Notef("the format is one column for each item, from column %d on", firstItem+1)
	if firstItem > 0 && !isKeyName(header[0]) && r.surveyColumn(r.Sample, 0).words == 0 {
		r.Warnf("the first column, %.40q, differs in every row and was taken for the basket's name; "+
			"call it basket to confirm that", header[0])
	}
	for column := firstItem; column < end && len(r.Sample) > 2 && !r.Options.ExactNames; column++ {
		if r.surveyColumn(r.Sample, column).many == len(r.Sample) {
			r.Warnf("the column %.40q is above 1 in every row, but was read as an item; "+
				"remove it, or pass --exact-names if it is one", header[column])
			break
		}
	}
	r.plainItems = !r.Options.ExactNames && delimited.All(header[firstItem:end], wholenumber.Is)

	var keys []int
	for column, name := range header[:firstItem] {
		if !delimited.IsIndex(name) {
			keys = append(keys, column)
		}
	}
	baskets := r.openBaskets(keys)
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if err := r.CheckWidth(row, header); err != nil {
			return err
		}
		var err error
		switch {
		case row.Width == 1 && len(header) > 1 && !r.Converted(), firstItem > 0 && isMargin(row.Fields[0]):
			r.SkipRow(row.Line, delimited.NotData)
		case baskets.lacksKey(row):
			r.SkipRow(row.Line, delimited.Lacking("a basket"))
		default:
			err = baskets.add(row, func(members []int32) ([]int32, error) {
				return r.appendCells(members, row, header[:end], firstItem)
			})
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

func (r *reader) appendCells(members []int32, row delimited.Row, header []string, firstItem int) (_ []int32, err error) {
	for column := firstItem; column < min(len(header), len(row.Fields)) && err == nil; column++ {
		switch times, valid := r.timesIn(row.Fields[column]); {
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

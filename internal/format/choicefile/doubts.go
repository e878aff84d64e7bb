package choicefile

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/model/choicelog"
)

const (
	// minChoices is the length from which a log's shares mean something.
	minChoices = 20
	// A placeholder is in at least minTopShare of the choices and minTopLead times
	// as many as any other item, among at least minItems. A constant column is in all.
	minTopShare = 0.3
	minTopLead  = 4
	minItems    = 5
	// Ids, and cells of several items, make at least minOnceShare of all mentions
	// the only one of their name. The long tail of a real catalogue makes a third.
	minOnceShare = 0.6
)

// doubtLog checks what was read, whatever its format.
func (r *reader) doubtLog(log *choicelog.Log, labelled bool) {
	const cure = "check --columns, --separator and --format, or pass --exact-names if it is right"
	if !labelled && r.Options.Missing != "" {
		r.DoubtNames("item", delimited.WithoutMissingWords(log.Names))
	} else if !labelled {
		r.DoubtNames("item", log.Names)
	}
	total := log.Total()
	if total < minChoices {
		return
	}
	choices := choicesWith(log)
	top := slices.Index(choices, slices.Max(choices))
	var second, once, all int64
	for item, count := range choices {
		all += count
		if item != top {
			second = max(second, count)
		}
		if count == 1 {
			once++
		}
	}
	if float64(once) >= minOnceShare*float64(all) {
		r.Warnf("nearly every row brings a new name (%d of %d items are in one choice only), "+
			"as ids or several items in one cell do; pass --split, or %s", once, len(choices), cure)
	}
	leads := float64(choices[top]) >= minTopShare*float64(total) && choices[top] >= minTopLead*second &&
		len(choices) >= minItems
	if leads || choices[top] == total && second < total {
		r.Warnf("the item %.40q is in %.0f%% of the choices, far more than any other; "+
			"pass --missing with that name if it stands for no item, or %s",
			log.Names[top], 100*float64(choices[top])/float64(total), cure)
	}
}

// choicesWith counts the choices that hold each item.
func choicesWith(log *choicelog.Log) []int64 {
	choices := make([]int64, len(log.Names))
	for c, count := range log.Counts {
		members := log.Members(c)
		for at, item := range members {
			if at == 0 || item != members[at-1] {
				choices[item] += count
			}
		}
	}
	return choices
}

// These head the columns that are the same in all rows of a basket.
var (
	placeNames = delimited.NamesOf("store shop branch outlet till register terminal")
	buyerNames = delimited.NamesOf("user customer member client household shopper buyer")
	dayNames   = delimited.NamesOf("date day orderdate invoicedate")
)

// doubtKeys warns where a basket's number comes again in another store, for
// another person or on another day, as the numbers of receipts do.
func (r *reader) doubtKeys(header []string, columns longColumns) {
	const rowsPerClash = 10 // Fewer clashes may be slips, or orders around midnight.
	if r.Options.Columns != nil || columns.byPerson || len(columns.keys) != 1 {
		return
	}
	key := columns.keys[0]
	for _, column := range []int{placeNames.Find(header), buyerNames.Find(header), dayNames.Find(header)} {
		firsts := map[string]string{}
		clashes := 0
		for _, row := range r.Sample {
			value := timeOfDay.ReplaceAllString(row.Field(column), "")
			if value == "" || r.IsMissing(row, key) {
				continue
			}
			firsts[row.Field(key)] = cmp.Or(firsts[row.Field(key)], value)
			if firsts[row.Field(key)] != value {
				clashes++
			}
		}
		if rowsPerClash*clashes > len(r.Sample) {
			r.Warnf("rows of one %.40q make one basket, though their %.40q differs; "+
				"pass --columns '%s+%s,%s' to split them, or leave the second out to confirm",
				header[key], header[column], header[key], header[column], header[columns.item])
			return
		}
	}
}

var timeOfDay = regexp.MustCompile(`[ T]\d\d?:\d\d.*`)

package choicefile

import (
	"math"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/logrows"
	"github.com/welmax/welmax/internal/format/textfile"
)

// longReader reads an item, or a cell of several, from each row.
type longReader struct {
	*openBaskets
	rules *logrows.Rules
	// The columns. All but the item's may be absent.
	item, quantity, mark, available int
	// availabilities say what a row of one choice had on offer.
	availabilities []int
	// unchosen counts the rows with a quantity of 0 or without the mark.
	unchosen int
}

func (r *reader) readLong() error {
	s := &r.shape
	var order []int
	if !s.byPerson {
		order = s.Columns(basketRole)
	}
	l := longReader{
		openBaskets: r.openBaskets(s.Columns(basketRole)), rules: logrows.New(r.Reader, &s.Layout, order),
		item: s.Of(itemRole), quantity: s.Of(quantityRole), mark: s.Of(logrows.Chosen), available: s.Of(availableRole),
		availabilities: s.availabilities(),
	}
	r.settleSpellings(l.item, l.item+1)
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if err := l.addRow(row); err != nil {
			return err
		}
	}
	if l.unchosen > 0 && !s.offers {
		r.Notef("rows with a quantity of 0 were dropped (%d)", l.unchosen)
	}
	l.rules.Finish()
	if err := l.close(); err != nil {
		return err
	}
	l.doubtOffers()
	return nil
}

func (l *longReader) addRow(row delimited.Row) error {
	if err := l.CheckWidth(row); err != nil {
		return err
	}
	quantity, skip, err := l.judge(row)
	if err != nil {
		return err
	} else if skip != (textfile.Reason{}) {
		l.SkipRow(row.Line, skip)
		return nil
	}
	if offered, isTruth := delimited.Truth(row.Field(l.available)); l.shape.offers && (offered || !isTruth) {
		l.offer(row, l.spelling(row.Field(l.item)))
	} else if l.availabilities != nil {
		l.offerSet(row, l.availabilities)
	}
	if quantity == 0 {
		l.unchosen++
		return l.checkMemory()
	}
	names := l.namesIn(row, l.item, l.item+1)
	return l.add(row, func(members []int32) ([]int32, error) { return l.appendItems(members, row.Line, names, quantity) })
}

// judge returns how many times a row puts its item in the basket, or the reason to skip it.
func (l *longReader) judge(row delimited.Row) (quantity int, skip textfile.Reason, err error) {
	switch lacking := l.lacksKey(row); {
	case row.Width == 1 && l.Width > 1, isRemark(row, l.Options):
		return 0, delimited.NotData, nil
	case lacking != skip:
		return 0, lacking, nil
	case l.IsMissing(row, l.item):
		return 0, delimited.Lacking("an item"), nil
	case l.rules.SkipsReturn(row):
		return 0, logrows.Return, nil
	}
	var chosen bool
	if l.shape.namesChoice {
		chosen = l.spelling(row.Field(l.mark)) == l.spelling(row.Field(l.item))
	} else {
		chosen, err = logrows.IsChosen(l.Reader, row, l.mark)
	}
	if err != nil || !chosen {
		return 0, skip, err
	}
	return l.quantityOf(row)
}

// quantityOf counts yes as 1 and no as 0.
func (l *longReader) quantityOf(row delimited.Row) (quantity int, skip textfile.Reason, err error) {
	field := row.Field(l.quantity)
	switch yes, isTruth := delimited.Truth(field); {
	case l.quantity == layout.Absent || yes:
		return 1, skip, nil
	case isTruth:
		return 0, skip, nil
	case l.IsMissingNumber(field):
		return 0, delimited.Lacking("a quantity"), nil
	}
	number, err := l.Number(row.Line, field)
	switch {
	case err != nil:
		return 0, skip, err
	case number < 0 && l.shape.Chosen(logrows.Returns) && l.shape.Of(logrows.Returns) == layout.Absent:
		number = -number
	case number < 0:
		return 0, logrows.Return, nil
	}
	if number != math.Trunc(number) {
		return 0, skip, l.Errorf(row.Line, "the quantity %v is not a count; "+
			"remove the row, or add quantity=none to --columns to ignore quantities", number)
	}
	return int(min(number, MaxChoiceSize+1)), skip, nil
}

// doubtOffers warns if the choices were not all made among the same alternatives.
func (l *longReader) doubtOffers() {
	if len(l.sets) < 2 {
		return
	}
	var total, commonest int
	for _, choices := range l.sets {
		total += choices
		commonest = max(commonest, choices)
	}
	cure := "keep the choices with one set, or fit a conditional logit elsewhere and give its utilities as items"
	if l.availabilities != nil {
		cure = "keep the choices with one set, by --where COLUMN=1 for each of " + l.shape.Title(l.availabilities...)
	}
	l.Warnf("the sets on offer differ (%d sets, the commonest in %d of %d choices), so the shares are not logit "+
		"probabilities, and an item that is seldom offered looks worse than it is; %s", len(l.sets), commonest, total, cure)
}

// Package logrows holds the rules that all logs share about rows which are no
// purchases: returns, other kinds of event, and offers that were not taken.
package logrows

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
)

// The roles that Roles returns.
const (
	// Returns are the columns that show a row to be a return.
	Returns = "returns"
	// Event is the column that tells purchases from views and the like.
	Event = "event"
	// Chosen is the column of yes and no that marks the offers which were taken.
	Chosen = "chosen"
)

// QuantityNames head the number of units in a row.
var QuantityNames = delimited.NamesOf("quantity qty count units lineitemquantity quantityordered orderedquantity " +
	"menge anzahl")

var (
	amountNames   = delimited.NamesOf("amount total linetotal sales revenue")
	statusNames   = delimited.NamesOf("status orderstatus financialstatus type transactiontype state")
	returnedNames = delimited.NamesOf("return returned refund refunded cancelled canceled void voided")
	eventNames    = delimited.NamesOf("eventtype event behaviortype behaviourtype behavior behaviour actiontype action " +
		"interactiontype interaction activitytype activity")
	chosenNames = delimited.NamesOf("chosen choice selected picked taken purchased purchase bought adopted accepted booked " +
		"converted choose chose decision")
	// traitNames head the columns of yes and no that describe a purchase, and say nothing of whether it happened.
	traitNames = delimited.NamesOf("reordered repeat verified verifiedpurchase weekend holiday promo promotion " +
		"onpromotion discount discounted coupon gift online")

	// otherEvents are the kinds of row that are no purchase, and purchases the kinds that are.
	otherEvents = strings.Fields("view viewed pageview pv productview viewitem detail impression shown seen click " +
		"clicked cart addtocart removefromcart wishlist fav favorite favourite search browse visit skip skipped " +
		"pending failed declined rejected abandoned")
	purchases = strings.Fields("purchase purchased buy bought order ordered transaction sale paid checkout complete " +
		"completed shipped delivered adopt adopted")
)

// Roles returns the roles that any log may have, beside its own.
func Roles() []layout.Role {
	return []layout.Role{
		{Name: Chosen, Find: FindMark, Watched: true},
		{Name: Event, Find: findEvent, Watched: true},
		{Name: Returns, Find: findReturns, Watched: true, Several: true},
	}
}

// hasFlagName also takes a name such as is_chosen.
func hasFlagName(names delimited.Names, name string) bool {
	key := delimited.Key(name)
	return slices.ContainsFunc([]string{"", "is", "was", "has"}, func(verb string) bool {
		rest, found := strings.CutPrefix(key, verb)
		return found && (slices.Contains(names, rest) || slices.Contains(names, strings.TrimSuffix(rest, "flag")))
	})
}

// NamesChoice reports whether a column's name is one for what was chosen.
func NamesChoice(name string) bool { return hasFlagName(chosenNames, name) }

// FindMark returns the column of yes and no that is named as what was chosen, if there is one.
func FindMark(l *layout.Layout) []int {
	return l.First(func(c layout.Column) bool { return NamesChoice(c.Name) && HoldsMarks(l, c) })
}

// HoldsMarks lets a column of yes and no have a total, and a few stray words. Those stop the
// reading at their lines, where they would otherwise make the whole table one of another kind.
func HoldsMarks(l *layout.Layout, c layout.Column) bool {
	const cellsPerStray = 10
	if last := len(l.Sample) - 1; last > 0 && delimited.IsTotal(l.Sample[last].Field(0)) && !l.IsMissing(l.Sample[last], c.Position) {
		c.Cells = c.Cells[:len(c.Cells)-1]
	}
	strays := slices.DeleteFunc(slices.Clone(c.Cells), delimited.IsTruth)
	return cellsPerStray*len(strays) < len(c.Cells) && !slices.ContainsFunc(strays, delimited.IsNumber)
}

func isOtherEvent(cell string) bool { return slices.Contains(otherEvents, delimited.Key(cell)) }

// HoldsEvents reports whether most cells of a column are words such as view and purchase.
func HoldsEvents(c layout.Column) bool {
	return c.Most(func(cell string) bool {
		return isOtherEvent(cell) || isReturnWord(cell) || slices.Contains(purchases, delimited.Key(cell))
	})
}

func findEvent(l *layout.Layout) []int {
	// The id of an event has more values than its kind.
	isKind := func(c layout.Column) bool {
		return c.Distinct() <= maxKinds && !strings.HasSuffix(delimited.Key(c.Name), "id")
	}
	if column := l.FindNamed(eventNames, isKind); column != layout.Absent {
		return []int{column}
	}
	return l.First(HoldsEvents)
}

// findReturns also takes columns that play another role, as a quantity does.
func findReturns(l *layout.Layout) (columns []int) {
	for column := range l.Breadth() {
		name := l.Name(column)
		counts := QuantityNames.Has(name) || amountNames.Has(name) && !l.Taken(column) && !l.Column(column).Most(isNegative)
		tells := !l.Taken(column) && (statusNames.Has(name) || hasFlagName(returnedNames, name))
		if counts || tells || column == l.Of(Event) {
			columns = append(columns, column)
		}
	}
	return columns
}

// DoubtMarks warns of a column of yes and no that is not applied, though it may mark the rows that count.
// One that goes with the owner of a row, or with its item, only describes that.
func DoubtMarks(l *layout.Layout, owner, item []int) {
	marks := l.Free(func(c layout.Column) bool {
		return c.IsFlag() && c.Distinct() > 1 && !hasFlagName(traitNames, c.Name) &&
			l.Varies(c.Position, owner...) && l.Varies(c.Position, item...)
	})
	if mark := l.Of(Chosen); mark != layout.Absent && l.Listed && !l.Chosen(Chosen) {
		marks = []int{mark}
		l.Assign(Chosen)
	} else if mark != layout.Absent || l.Chosen(Chosen) {
		return
	}
	if marks = slices.DeleteFunc(marks, l.Filters); len(marks) > 0 {
		l.Warnf("every row counts, though %s says yes or no; add chosen=%s to --columns to count only the rows with yes, "+
			"or chosen=none to confirm", l.Title(marks[0]), l.Paste(marks[0]))
	}
}

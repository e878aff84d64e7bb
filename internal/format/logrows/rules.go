package logrows

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/textfile"
)

// maxKinds is the most kinds of event that are told apart.
const maxKinds = 20

// Return is the reason for skipping a return.
var Return = textfile.Reason{
	Rows: "are returns, by their quantity, amount or status,",
	Cure: "the purchases that they undo were kept; " +
		"remove such rows from the file, or add returns=none to --columns to read them as purchases",
}

var returnWords = strings.Fields("return returned refund refunded cancel canceled cancelled cancellation void voided")

func isReturnWord(cell string) bool {
	return slices.ContainsFunc(returnWords, func(word string) bool { return len(word) == len(cell) && strings.EqualFold(word, cell) })
}

func isNegative(cell string) bool {
	if cell == "" || cell[0] >= '0' && cell[0] <= 'z' {
		return false // This spares nearly every cell the rest.
	}
	unsigned := strings.TrimLeft(cell, "$€£ ")
	return (strings.HasPrefix(unsigned, "-") || strings.HasPrefix(unsigned, "−")) && delimited.IsNumber(cell) &&
		strings.ContainsAny(cell, "123456789")
}

// Rules judges the rows of one log. It must see every row, in order.
type Rules struct {
	table  *delimited.Reader
	layout *layout.Layout
	// returns are the columns that may show a return, of which flags say so by yes.
	returns, flags []int
	// order holds the columns that name an order, if only its first row has its status, as Shopify has it.
	// returnedOrder names the last order that was returned.
	order         []int
	returnedOrder string
	// keepsReturns says that the options list the columns and leave these out. Such rows are only counted.
	keepsReturns bool
	keptReturns  int
	event        int
	kinds        map[string]int
}

// New returns the rules for a log whose layout has the Roles. The order's columns may be nil.
func New(table *delimited.Reader, l *layout.Layout, order []int) *Rules {
	r := &Rules{table: table, layout: l, returns: l.Columns(Returns), event: l.Of(Event), kinds: map[string]int{}}
	r.keepsReturns = l.Listed && !l.Chosen(Returns)
	for _, column := range r.returns {
		if name := l.Name(column); hasFlagName(returnedNames, name) || l.Chosen(Returns) && l.Column(column).IsFlag() {
			r.flags = append(r.flags, column)
		}
		if order == nil || !statusNames.Has(l.Name(column)) || !onlyOpensOrders(l, column, order) {
			continue
		}
		r.order = order
		if l.Filters(column) {
			table.Warnf("only the first row of each order has its %s, so --where parts an order's rows; "+
				"fill the column down, or leave --where out", l.Title(column))
		}
	}
	if l.Filters(r.event) {
		r.event = layout.Absent
	}
	return r
}

// onlyOpensOrders reports whether the first sampled row of each order has a value in a column, and no other row.
func onlyOpensOrders(l *layout.Layout, column int, order []int) bool {
	for at, row := range l.Sample {
		opens := at == 0 || layout.Key(row, order) != layout.Key(l.Sample[at-1], order)
		if opens != (row.Field(column) != "") {
			return false
		}
	}
	return slices.ContainsFunc(l.Sample, func(row delimited.Row) bool { return row.Field(column) == "" })
}

// SkipsReturn reports whether a row is a return that is to be skipped. It tallies the events of other rows.
func (r *Rules) SkipsReturn(row delimited.Row) bool {
	if !r.isReturn(row) {
		r.tally(row.Field(r.event))
		return false
	}
	if r.keepsReturns {
		r.keptReturns++
	}
	return !r.keepsReturns
}

func (r *Rules) isReturn(row delimited.Row) bool {
	for _, column := range r.returns {
		cell := row.Field(column)
		if isReturnWord(cell) {
			r.returnedOrder = layout.Key(row, r.order)
			return true
		}
		if isNegative(cell) {
			return true
		}
	}
	for _, column := range r.flags {
		if yes, _ := delimited.Truth(row.Field(column)); yes {
			return true
		}
	}
	return r.order != nil && r.returnedOrder == layout.Key(row, r.order)
}

func (r *Rules) tally(kind string) {
	if _, known := r.kinds[kind]; known {
		r.kinds[kind]++
	} else if kind != "" && len(r.kinds) < maxKinds {
		r.kinds[strings.Clone(kind)] = 1
	}
}

// Finish warns if the rows were of several kinds.
func (r *Rules) Finish() {
	l := r.layout
	if r.keptReturns > 0 {
		r.table.Warnf("returns were read as purchases (%d), since --columns leaves out %s; "+
			"add returns=%s to skip them, or returns=none to confirm", r.keptReturns, l.Title(r.returns...), l.Paste(r.returns...))
	}
	kinds := slices.SortedFunc(maps.Keys(r.kinds), func(a, b string) int {
		return cmp.Or(r.kinds[b]-r.kinds[a], strings.Compare(a, b))
	})
	if len(kinds) < 2 || !eventNames.Has(l.Name(r.event)) && !slices.ContainsFunc(kinds, isOtherEvent) {
		return
	}
	var counts []string
	for _, kind := range kinds {
		counts = append(counts, fmt.Sprintf("%.40q (%d)", kind, r.kinds[kind]))
	}
	// Without words to go by, the rarest kind is the likeliest to be the purchase.
	wanted := slices.DeleteFunc(slices.Clone(kinds), isOtherEvent)
	if len(wanted) == 0 || len(wanted) == len(kinds) {
		wanted = kinds[len(kinds)-1:]
	}
	r.table.Warnf("every row counts, though %s tells kinds of rows apart: %s; "+
		"keep those that you mean, as with --where '%s=%.80s', or add event=none to --columns to confirm",
		l.Title(r.event), strings.Join(counts, ", "), l.Paste(r.event), strings.Join(wanted, "|"))
}

// IsChosen reads a row's mark, which may be Absent. A blank says no.
func IsChosen(table *delimited.Reader, row delimited.Row, mark int) (bool, error) {
	if mark == layout.Absent {
		return true, nil
	}
	yes, isTruth := delimited.Truth(row.Field(mark))
	if !isTruth && !table.IsMissing(row, mark) {
		return false, table.Errorf(row.Line, "the mark %.40q says neither yes nor no; correct it, or add chosen=none to --columns",
			row.Field(mark))
	}
	return yes, nil
}

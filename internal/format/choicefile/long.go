package choicefile

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

var (
	basketNames = delimited.NamesOf("basket order transaction invoice receipt bill cart session choice purchase trip " +
		"ticket visit tid txn")
	personNames = delimited.NamesOf("user customer member client household shopper person listener buyer id")
	itemNames   = delimited.NamesOf("item itemdescription product genre article sku stockcode brand artist lineitem " +
		"description")
	quantityNames = delimited.NamesOf("quantity qty count units lineitemquantity quantityordered orderedquantity " +
		"menge anzahl")
	// statusNames and amountNames head the columns that may show a row to be a return.
	statusNames = delimited.NamesOf("status orderstatus financialstatus type transactiontype state")
	amountNames = delimited.NamesOf("amount total linetotal sales revenue")
	dateNames   = delimited.NamesOf("date day time timestamp datetime")
)

// isKeyName reports whether a column's name is one for a basket or for a row.
func isKeyName(name string) bool {
	const pivotCorner = "Row Labels" // Excel's pivot tables have it.
	return delimited.IsIndex(name) || basketNames.Has(name) || personNames.Has(name) || name == pivotCorner
}

// isLongHeader leaves "basket,item 1,item 2" to the reader of baskets.
func isLongHeader(fields []string) bool {
	const maxColumns = 1000
	return len(fields) <= maxColumns && itemNames.Find(fields) != delimited.Absent &&
		slices.Concat(basketNames, personNames).Find(fields) != delimited.Absent
}

// hasColumnOfBaskets reports whether a header names a column of items beside
// others, and the cells under it hold several.
func (r *reader) hasColumnOfBaskets() bool {
	if len(r.Sample) < 2 || len(r.Sample[0].Fields) < 2 || r.Options.Header == delimited.HeaderNo {
		return false
	}
	header := r.Sample[0].Fields
	column := slices.Concat(itemNames, delimited.Names{"basket"}).Find(header)
	return column != delimited.Absent && !r.recurs(header[column]) &&
		r.HoldsSeveral(delimited.Column{Cells: r.Cells(column)[1:]})
}

// longColumns are the positions in a long table.
type longColumns struct {
	// keys name a basket together. Without any, each row is one.
	keys []int
	// quantity may be absent.
	item, quantity int
	// status and amount may be absent, and are looked at only for returns.
	status, amount int
	// statusOnce says that only a basket's first row has its status.
	statusOnce bool
	// byPerson says that the key was only found as the name of a person.
	byPerson bool
}

func (r *reader) readLong(position int) error {
	if position == delimited.Absent && r.startsWithHeader() {
		position = 0
	}
	var header []string
	if position != delimited.Absent {
		header = r.TakeHeader(position)
	}
	columns, err := r.pickLongColumns(header)
	if err != nil {
		return err
	}
	columns.status, columns.amount = delimited.Absent, delimited.Absent
	if r.Options.Columns == nil {
		columns.status, columns.amount = statusNames.Find(header), amountNames.Find(header)
		columns.statusOnce = r.statesStatusOnce(columns)
	}
	splitter := r.Splitter(delimited.Column{
		Role: "items", Cells: r.Cells(columns.item), Unlikely: !columns.byPerson && r.keysRepeat(columns.keys),
	})
	if columns.byPerson && splitter.Active() {
		columns.keys = nil
	}
	r.describeLong(header, columns)
	r.doubtKeys(header, columns)
	r.settleSpellings(columns.item, columns.item+1, splitter)
	if header == nil {
		header = make([]string, max(r.Width, 2))
	}
	return r.readLongRows(header, columns, splitter)
}

// startsWithHeader reports whether the first row is words above numbers, or pandas' 0,1.
func (r *reader) startsWithHeader() bool {
	if len(r.Sample) < 2 || r.Options.Header != "" {
		return len(r.Sample) > 1 && r.Options.Header == delimited.HeaderYes
	}
	first, next := r.Sample[0], r.Sample[1]
	wordsAbove := !delimited.IsNumber(first.Field(0)) && !r.IsMissingNumber(first.Field(0)) &&
		delimited.IsNumber(next.Field(0))
	numbered := len(first.Fields) > 1 && delimited.NumbersColumns(first.Fields) &&
		!delimited.All(next.Fields, delimited.IsWhole)
	return wordsAbove || numbered || first.Field(0) == "" && next.Field(0) == "0"
}

func (r *reader) readLongRows(header []string, columns longColumns, splitter delimited.Splitter) error {
	baskets := r.openBaskets(columns.keys)
	none := 0
	var status orderStatus
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		if err := r.CheckWidth(row, header); err != nil {
			return err
		}
		quantity, skip, err := r.checkLongRow(row, baskets, columns)
		if status.isReturn(row, columns) && skip == (textfile.Reason{}) {
			skip = returns
		}
		switch {
		case err != nil:
			return err
		case skip != textfile.Reason{}:
			r.SkipRow(row.Line, skip)
		case quantity == 0:
			none++
		default:
			names := r.namesIn(row, columns.item, columns.item+1, splitter)
			fill := func(members []int32) ([]int32, error) { return r.appendItems(members, row.Line, names, quantity) }
			if err := baskets.add(row, fill); err != nil {
				return err
			}
		}
	}
	if none > 0 {
		r.Notef("rows with a quantity of 0 were dropped (%d)", none)
	}
	return baskets.close()
}

// checkLongRow returns a row's quantity, or the reason to skip it.
func (r *reader) checkLongRow(row delimited.Row, baskets *openBaskets, columns longColumns) (int, textfile.Reason, error) {
	var keep textfile.Reason
	switch {
	case row.Width == 1 && r.Width > 1, r.isRemark(row):
		return 0, delimited.NotData, nil
	case baskets.lacksKey(row):
		return 0, delimited.Lacking("a basket"), nil
	case r.IsMissing(row, columns.item):
		return 0, delimited.Lacking("an item"), nil
	case columns.hasNegativeAmount(row):
		return 0, returns, nil
	case columns.quantity == delimited.Absent:
		return 1, keep, nil
	case r.IsMissingNumber(row.Field(columns.quantity)):
		return 0, delimited.Lacking("a quantity"), nil
	}
	number, err := r.Number(row.Line, row.Field(columns.quantity))
	switch {
	case err != nil:
		return 0, keep, err
	case number < 0:
		return 0, returns, nil
	case number != math.Trunc(number):
		return 0, keep, r.Errorf(row.Line, "the quantity %v is not a count; "+
			"remove the row, or pass --columns BASKET,ITEM to ignore quantities", number)
	}
	return int(min(number, MaxChoiceSize+1)), keep, nil
}

// keyOf returns the fields that name a row's basket, as one text.
func keyOf(row delimited.Row, keys []int) string {
	var key []string
	for _, column := range keys {
		key = append(key, row.Field(column))
	}
	return strings.Join(key, "\x00")
}

// keysRepeat reports whether a fair part of the sampled rows share their basket with another.
func (r *reader) keysRepeat(keys []int) bool {
	seen := map[string]bool{}
	for _, row := range r.Sample {
		seen[keyOf(row, keys)] = true
	}
	return keys != nil && 10*len(seen) < 9*len(r.Sample)
}

func (r *reader) pickLongColumns(header []string) (longColumns, error) {
	columns := longColumns{keys: []int{0}, item: 1, quantity: delimited.Absent}
	item := itemNames.Find(header)
	switch basket := basketNames.Find(header); {
	case r.Options.Columns != nil:
		return r.chosenLongColumns(header)
	case isLongHeader(header):
		columns = longColumns{keys: []int{basket}, item: item, quantity: quantityNames.Find(header)}
		if order := slices.Index(header, "Name"); order != delimited.Absent && slices.Contains(header, "Lineitem name") {
			columns.keys[0] = order // Shopify calls an order's number its name.
		} else if basket == delimited.Absent {
			columns.keys[0] = personNames.Find(header)
			columns.byPerson = true
		}
	case item != delimited.Absent && r.HoldsSeveral(delimited.Column{Cells: r.Cells(item)}):
		columns = longColumns{item: item, quantity: delimited.Absent}
	case basket != delimited.Absent && r.HoldsSeveral(delimited.Column{Cells: r.Cells(basket)}):
		columns = longColumns{item: basket, quantity: delimited.Absent}
	case r.Width > 2:
		return columns, r.Errorf(0, "it is unclear which of the %d columns hold the basket and the item; "+
			"pass --columns BASKET,ITEM", r.Width)
	}
	return columns, nil
}

// chosenLongColumns reads BASKET,ITEM[,QUANTITY], in which several columns may
// make the basket, as in member+date. A single name is a column of whole baskets.
func (r *reader) chosenLongColumns(header []string) (columns longColumns, err error) {
	chosen := r.Options.Columns
	if len(chosen) > 3 {
		return columns, r.Errorf(0, "--columns lists %d; give BASKET,ITEM[,QUANTITY], and join the columns that name "+
			"a basket with +", len(chosen))
	}
	var keys []string
	if len(chosen) > 1 {
		keys = strings.Split(chosen[0], "+")
		if slices.Contains(header, chosen[0]) {
			keys = chosen[:1]
		}
		chosen = chosen[1:]
	}
	var positions []int
	for _, name := range slices.Concat(keys, chosen) {
		column := r.ColumnNamed(header, name)
		if column == delimited.Absent || slices.Contains(positions, column) {
			return columns, r.Errorf(0, "the column %q is missing or given twice; "+
				"give --columns as names from the header or as numbers from 1%s",
				name, suggest.Hint(name, slices.Values(header)))
		}
		positions = append(positions, column)
	}
	positions = append(positions, delimited.Absent)
	if keys != nil {
		columns.keys = positions[:len(keys)]
	}
	columns.item = positions[len(keys)]
	columns.quantity = positions[len(keys)+1]
	return columns, nil
}

func (r *reader) describeLong(header []string, columns longColumns) {
	if columns.keys == nil {
		r.Notef("the format is one basket a row, in column %d", columns.item+1)
		return
	}
	var keys []string
	for _, column := range columns.keys {
		keys = append(keys, strconv.Itoa(column+1))
	}
	r.Notef("the format is long: column %s names the basket and column %d the item",
		strings.Join(keys, " with "), columns.item+1)
	if columns.quantity != delimited.Absent {
		r.Notef("column %d says how many times the item is in the basket", columns.quantity+1)
	}
	if date := dateNames.Find(header); columns.byPerson && date != delimited.Absent {
		person := header[columns.keys[0]]
		r.Warnf("all rows of one %.40q make one basket, whatever their %.40q; "+
			"pass --columns '%s+%s,%s' to split them, or leave the second out to confirm",
			person, header[date], person, header[date], header[columns.item])
	}
}

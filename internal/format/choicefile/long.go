package choicefile

import (
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
)

var (
	basketNames   = delimited.NamesOf("basket order transaction invoice receipt bill cart session choice purchase trip ticket visit tid txn")
	personNames   = delimited.NamesOf("user customer member client household shopper person listener buyer")
	itemNames     = delimited.NamesOf("item itemdescription product genre article sku stockcode brand artist description")
	quantityNames = delimited.NamesOf("quantity qty count units")
	dateNames     = delimited.NamesOf("date day time timestamp datetime")
)

// isLongHeader leaves "basket,item 1,item 2" to the reader of baskets.
func isLongHeader(fields []string) bool {
	return len(fields) <= 1000 && itemNames.Find(fields) != delimited.Absent &&
		slices.Concat(basketNames, personNames, delimited.Names{"id"}).Find(fields) != delimited.Absent
}

// longColumns are the positions in a long table. The last may be absent.
type longColumns struct{ basket, item, quantity int }

func (r *reader) readLong(position int) error {
	var header []string
	if position == delimited.Absent && len(r.Sample) > 1 && r.Options.Header != delimited.HeaderNo &&
		(r.Options.Header == delimited.HeaderYes || !delimited.IsWhole(r.Sample[0].Field(0)) && delimited.IsWhole(r.Sample[1].Field(0))) {
		position = 0
	}
	if position != delimited.Absent {
		header = r.TakeHeader(position)
	}
	columns, err := r.pickLongColumns(header)
	if err != nil {
		return err
	}
	if header == nil {
		header = make([]string, max(r.Width, 2))
	}

	numbers := map[string]int{}
	var baskets [][]int32
	none := 0
	for row, ok := r.Next(); ok; row, ok = r.Next() {
		quantity, err := r.checkLongRow(row, header, columns)
		if err != nil {
			return err
		}
		if quantity == 0 {
			none++
			continue
		}
		item, err := r.item(row.Line, row.Fields[columns.item])
		if err != nil {
			return err
		}
		basket, known := numbers[row.Fields[columns.basket]]
		if !known {
			basket, baskets = len(baskets), append(baskets, nil)
			numbers[strings.Clone(row.Fields[columns.basket])] = basket
		}
		if err := r.checkSize(row.Line, len(baskets[basket])+quantity); err != nil {
			return err
		}
		for range quantity {
			baskets[basket] = append(baskets[basket], item)
		}
	}
	if none > 0 {
		r.Notef("rows with a quantity of 0 were dropped (%d)", none)
	}
	for _, members := range baskets {
		r.builder.Add(members)
	}
	return nil
}

func (r *reader) pickLongColumns(header []string) (longColumns, error) {
	columns := longColumns{0, 1, delimited.Absent}
	switch {
	case r.Options.Columns != nil:
		chosen, err := r.ChosenColumns(header, 2, "basket", "item", "quantity")
		if err != nil {
			return columns, err
		}
		columns = longColumns{chosen[0], chosen[1], chosen[2]}
	case isLongHeader(header):
		columns = longColumns{basketNames.Find(header), itemNames.Find(header), quantityNames.Find(header)}
		if columns.basket == delimited.Absent {
			columns.basket = slices.Concat(personNames, delimited.Names{"id"}).Find(header)
			if date := dateNames.Find(header); date != delimited.Absent {
				r.Warnf("all rows of one %.40q make one basket, whatever their %.40q; add a basket column to split them, or pass --columns to confirm", header[columns.basket], header[date])
			}
		}
	case r.Width > 2:
		return columns, r.Errorf(0, "it is unclear which of the %d columns hold the basket and the item; pass --columns BASKET,ITEM", r.Width)
	}
	r.Notef("the format is long: column %d names the basket and column %d the item", columns.basket+1, columns.item+1)
	if columns.quantity != delimited.Absent {
		r.Notef("column %d says how many times the item is in the basket", columns.quantity+1)
	}
	return columns, nil
}

func (r *reader) checkLongRow(row delimited.Row, header []string, columns longColumns) (quantity int, err error) {
	if err := r.CheckWidth(row, header); err != nil {
		return 0, err
	}
	if row.Field(columns.basket) == "" || row.Field(columns.item) == "" {
		return 0, r.Errorf(row.Line, "the row lacks its basket or its item; complete or remove it")
	}
	if columns.quantity == delimited.Absent {
		return 1, nil
	}
	number, err := r.Number(row.Line, row.Field(columns.quantity))
	if err == nil && (number < 0 || number != math.Trunc(number)) {
		err = r.Errorf(row.Line, "the quantity %v is not a count; remove the row, or pass --columns BASKET,ITEM to ignore quantities", number)
	}
	return int(min(number, MaxChoiceSize+1)), err
}

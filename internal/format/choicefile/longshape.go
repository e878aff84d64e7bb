package choicefile

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/logrows"
)

// The roles of a long table's columns, beside those of logrows. Several columns may name a basket together.
const (
	basketRole    = "basket"
	itemRole      = "item"
	quantityRole  = "quantity"
	availableRole = "available"
)

var (
	basketNames = delimited.NamesOf("basket order transaction invoice receipt bill cart session choice purchase trip " +
		"ticket visit tid txn")
	personNames = delimited.NamesOf("user customer member client household shopper person listener buyer id")
	itemNames   = delimited.NamesOf("item itemdescription product genre article sku stockcode brand artist lineitem " +
		"description")
	wholeBasketNames = delimited.NamesOf("basket")
	dateNames        = delimited.NamesOf("date day time timestamp datetime")
	placeNames       = delimited.NamesOf("store shop branch outlet till register terminal")
)

// isKeyName reports whether a column's name is one for a basket or for a row.
func isKeyName(name string) bool {
	const pivotCorner = "Row Labels" // Excel's pivot tables have it.
	return delimited.IsIndex(name) || basketNames.Has(name) || personNames.Has(name) || name == pivotCorner
}

// NamesBaskets reports whether a header has a column for the basket, such as an order's number.
func NamesBaskets(header []string) bool { return basketNames.In(header) }

func isLongHeader(fields []string) bool {
	return itemNames.In(fields) && (basketNames.In(fields) || personNames.In(fields))
}

// headsChoices reports whether a row is the first as wide as the table, and has
// a name for items or choices that is no item of a later row.
func headsChoices(p delimited.Preview, fields []string) bool {
	first := slices.IndexFunc(p.Sample, func(row delimited.Row) bool { return len(row.Fields) >= max(p.Width, 2) })
	return first != layout.Absent && slices.Equal(fields, p.Sample[first].Fields) && slices.ContainsFunc(fields, func(name string) bool {
		holds := func(row delimited.Row) bool { return slices.Contains(row.Fields, name) }
		return (itemNames.Has(name) || wholeBasketNames.Has(name) || namesChoice(name)) && !slices.ContainsFunc(p.Sample[first+1:], holds)
	})
}

// longSchema leaves "basket,item 1,item 2" to the reader of baskets.
func longSchema(p delimited.Preview) layout.Schema {
	isHeader := func(fields []string) bool { return isLongHeader(fields) || headsChoices(p, fields) }
	isFlag := func(_ *layout.Layout, c layout.Column) bool { return c.IsFlag() }
	return layout.Schema{
		IsHeader: isHeader,
		Forms:    []string{"item", "basket,item", "basket,item,quantity"},
		Roles: append([]layout.Role{
			{Name: basketRole, Names: basketNames, Fits: mayNameBaskets, Several: true},
			{Name: itemRole, Names: itemNames},
			{Name: quantityRole, Names: logrows.QuantityNames},
			{Name: availableRole, Names: availableNames, Fits: isFlag, Watched: true},
		}, logrows.Roles()...),
	}
}

// mayNameBaskets leaves out a column called choice that has too few values for that.
func mayNameBaskets(l *layout.Layout, c layout.Column) bool {
	const rowsPerValue = 10
	few := logrows.HoldsMarks(l, c) && l.Breadth() > 2 || len(c.Cells) >= minChoices && rowsPerValue*c.Distinct() <= len(c.Cells)
	return !logrows.NamesChoice(c.Name) || !few
}

// detectLong reports whether the header or the options show a table with an item in each row.
func detectLong(p delimited.Preview, stated bool) (s shape, isLong bool) {
	s = shape{Layout: layout.Detect(p, longSchema(p)), format: Long}
	if s.Refused() || s.Listed {
		return s, true
	}
	if order := slices.Index(s.Header, "Name"); order != layout.Absent && slices.Contains(s.Header, "Lineitem name") &&
		!s.Chosen(basketRole) {
		s.Assign(basketRole, order) // Shopify calls an order's number its name.
	}
	if s.findChoiceSets() || !stated && s.findChoiceColumn() {
		return s, true
	}
	hasItem, hasBasket := s.Of(itemRole) != layout.Absent, s.Of(basketRole) != layout.Absent || s.Chosen(basketRole)
	switch person := s.FindNamed(personNames, nil); {
	case hasItem && !hasBasket && person != layout.Absent:
		s.Assign(basketRole, person)
		s.byPerson = true
	case hasItem && hasBasket, s.Chosen(itemRole):
	case !stated && !s.Chosen(basketRole):
		return s, false
	case !s.findColumnOfBaskets():
		s.assignByPosition()
	}
	return s, true
}

// assignByPosition takes the only columns that are left for the basket and the item, in that order.
func (s *shape) assignByPosition() {
	open := slices.DeleteFunc([]string{basketRole, itemRole}, func(role string) bool { return s.Of(role) != layout.Absent })
	free := s.Free(nil)
	if len(free) != len(open) {
		s.Refusef(0, "it is unclear which of the %d columns hold the basket and the item%s; pass --columns BASKET,ITEM",
			s.Breadth(), s.Listing())
		return
	}
	for at, role := range open {
		s.Assign(role, free[at])
	}
}

// findColumnOfBaskets looks beside other columns for one of items or baskets whose cells hold several.
func (s *shape) findColumnOfBaskets() bool {
	for _, column := range []int{s.Of(itemRole), wholeBasketNames.Find(s.Header)} {
		if column != layout.Absent && s.Breadth() > 1 && s.Splitter(delimited.Column{Cells: s.Cells(column)}).Active() {
			s.Assign(basketRole)
			s.Assign(quantityRole)
			s.Assign(itemRole, column)
			return true
		}
	}
	return false
}

// finishLong settles how cells are parted, and then describes the table and its doubts.
func (s *shape) finishLong() {
	item, quantity := s.Of(itemRole), s.Column(s.Of(quantityRole))
	if item == layout.Absent {
		s.Refusef(0, "no column holds the items%s; pass --columns BASKET,ITEM", s.Listing())
		return
	}
	s.splitter = s.Split("items", delimited.Column{Cells: s.Cells(item), Unlikely: !s.byPerson && s.keysRepeat()})
	if s.byPerson && s.splitter.Active() {
		s.Assign(basketRole)
	}
	keys := s.Columns(basketRole)
	if quantity.IsFlag() && quantity.Distinct() > 1 && !logrows.QuantityNames.Has(quantity.Name) {
		s.offers = true
	} else {
		logrows.DoubtMarks(&s.Layout, keys, []int{item})
		s.offers = s.Of(logrows.Chosen) != layout.Absent
	}
	if keys == nil {
		s.Notef("the format is one basket a row, in %s", s.Title(item))
	} else {
		s.Notef("the format is long: %s names the basket and %s the item", s.Title(keys...), s.Title(item))
	}
	if quantity.Position != layout.Absent {
		s.Notef("%s says how many times the item is in the basket", s.Title(quantity.Position))
	}
	if mark := s.Of(logrows.Chosen); mark != layout.Absent {
		s.Notef("rows are the alternatives on offer, and %s marks those that were chosen", s.Title(mark))
	}
	s.doubtUnusedChoice()
	s.doubtKeys()
}

// keysRepeat reports whether a fair part of the sampled rows share their basket with another.
func (s *shape) keysRepeat() bool {
	keys := s.Columns(basketRole)
	return keys != nil && 10*s.countKeys(keys...) < 9*len(s.Sample)
}

// countKeys counts the different values that some columns have together in the sample.
func (s *shape) countKeys(columns ...int) int {
	seen := map[string]bool{}
	for _, row := range s.Sample {
		seen[layout.Key(row, columns)] = true
	}
	return len(seen)
}

var timeOfDay = regexp.MustCompile(`[ T]\d\d?:\d\d.*`)

// doubtKeys warns where a basket may be several: all rows of a person, or a number that comes
// again in another store, for another person or on another day, as the numbers of receipts do.
func (s *shape) doubtKeys() {
	key, item := s.Of(basketRole), s.Of(itemRole)
	if s.Chosen(basketRole) || len(s.Columns(basketRole)) != 1 {
		return
	}
	rivals := []int{
		placeNames.Find(s.Header), personNames[:len(personNames)-1].Find(s.Header),
		delimited.NamesOf("date day orderdate invoicedate").Find(s.Header),
	}
	rivals = slices.DeleteFunc(rivals, func(column int) bool { return s.userIsGiven && column == s.user || !s.clashes(key, column) })
	doubt := "rows of one %s make one basket, though their %s differs"
	if s.byPerson {
		rivals = []int{dateNames.Find(s.Header)}
		doubt = "all rows of one %s make one basket, whatever their %s"
	}
	if len(rivals) > 0 && rivals[0] != layout.Absent {
		s.Warnf(doubt+"; pass --columns '%s,%s' to split them, or leave the second out to confirm",
			s.Title(key), s.Title(rivals[0]), s.Paste(key, rivals[0]), s.Paste(item))
	}
}

// clashes reports whether the rows of one key often differ in a column, apart from the time of day.
func (s *shape) clashes(key, column int) bool {
	const rowsPerClash = 10 // Fewer clashes may be slips, or orders around midnight.
	firsts := map[string]string{}
	clashes := delimited.Count(s.Sample, func(row delimited.Row) bool {
		value := timeOfDay.ReplaceAllString(row.Field(column), "")
		if value == "" || s.IsMissing(row, key) {
			return false
		}
		firsts[row.Field(key)] = cmp.Or(firsts[row.Field(key)], value)
		return firsts[row.Field(key)] != value
	})
	return rowsPerClash*clashes > len(s.Sample)
}

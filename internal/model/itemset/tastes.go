package itemset

import (
	"fmt"
	"iter"
	"math"
	"math/bits"
	"slices"
)

// TasteTable is uic.Tastes: the utilities of some items for some nodes or groups. It never changes.
type TasteTable struct {
	byGroup      bool
	names, items []string
	// utilities has a row for each name. NaN stands for the item's common utility.
	utilities []float64
}

// maxUtility keeps sums over any graph finite, as the limit on common utilities does.
const maxUtility = 1e100

// NewTasteTable checks a table whose utilities are listed row by row, and keeps the slices.
func NewTasteTable(byGroup bool, names, items []string, utilities []float64) (*TasteTable, error) {
	t := &TasteTable{byGroup: byGroup, names: names, items: items, utilities: utilities}
	switch {
	case len(names) == 0 || len(items) == 0:
		return nil, fmt.Errorf("the tastes have %d %ss and %d items; give at least one of each", len(names), t.Kind(), len(items))
	case len(utilities) != len(names)*len(items):
		return nil, fmt.Errorf("the tastes have %d utilities; give one for each of the %d %ss and %d items", len(utilities), len(names), t.Kind(), len(items))
	}
	for column, item := range items {
		if slices.Contains(items[:column], item) {
			return nil, fmt.Errorf("the tastes list the item %q twice; keep one", item)
		}
	}
	for k, utility := range utilities {
		if math.Abs(utility) > maxUtility {
			return nil, fmt.Errorf("the utility of %q for %s %q is %v; give a finite number, and a negative one to decline the item",
				items[k%len(items)], t.Kind(), names[k/len(items)], utility)
		}
	}
	return t, nil
}

// ByGroup reports whether the names are those of groups.
func (t *TasteTable) ByGroup() bool { return t.byGroup }

// Kind returns "group" or "node".
func (t *TasteTable) Kind() string {
	if t.byGroup {
		return "group"
	}
	return "node"
}

// Names returns the nodes or groups. The caller must not change them.
func (t *TasteTable) Names() []string { return t.names }

// Items returns the items. The caller must not change them.
func (t *TasteTable) Items() []string { return t.items }

// Row returns the utilities of the name at a position. The caller must not change them.
func (t *TasteTable) Row(position int) []float64 {
	return t.utilities[position*len(t.items):][:len(t.items)]
}

// CommonTaste is the taste of a person who has no row in the table.
const CommonTaste int32 = -1

// Tastes say how each person's utilities differ from those of the Envelope. A person's
// taste is the position of their row in the table.
type Tastes struct {
	// Common is the catalog as it was given. Envelope gives each item the highest utility that
	// anyone has, and moves the bundles with it. Nobody values any option more, so the worlds
	// of the envelope list all that anyone adopts, and its bounds hold for everyone.
	Common, Envelope *Catalog

	table *TasteTable
	// columns holds each item's column in the table, or −1.
	columns []int
	// tolerance is the rounding error of a personal utility, within which options are tied.
	tolerance float64
}

// NewTastes joins a table to a catalog. Used lists the tastes that some node has.
func NewTastes(common *Catalog, table *TasteTable, used iter.Seq[int32]) (*Tastes, error) {
	t := &Tastes{Common: common, table: table, columns: slices.Repeat([]int{-1}, common.Len())}
	for column, name := range table.items {
		item, err := common.Index(name)
		if err != nil {
			return nil, err
		}
		t.columns[item] = column
	}
	items := slices.Clone(common.items)
	for i := range items {
		items[i].Utility = math.Inf(-1)
	}
	for taste := range used {
		for i := range items {
			items[i].Utility = max(items[i].Utility, t.itemUtility(taste, i))
		}
	}
	bundles := slices.Clone(common.bundles)
	for b, bundle := range bundles {
		set, _ := common.SetOf(bundle.Items)
		for i := range set.Items() {
			bundles[b].Utility += items[i].Utility - common.items[i].Utility
		}
	}
	var err error
	t.Envelope, err = New(items, bundles)
	for _, item := range items {
		t.tolerance = max(t.tolerance, 1e-13*math.Abs(item.Utility))
	}
	return t, err
}

func (t *Tastes) itemUtility(taste int32, item int) float64 {
	if column := t.columns[item]; taste != CommonTaste && column >= 0 {
		if utility := t.table.utilities[int(taste)*len(t.table.items)+column]; !math.IsNaN(utility) {
			return utility
		}
	}
	return t.Common.items[item].Utility
}

// Shift returns a person's utility of an item less the envelope's. It is never positive.
func (t *Tastes) Shift(taste int32, item int) float64 {
	return t.itemUtility(taste, item) - t.Envelope.items[item].Utility
}

// Value returns an option of the envelope with the utility that it has for one person.
func (t *Tastes) Value(taste int32, option Option) Option {
	for rest := uint64(option.Set); rest != 0; rest &= rest - 1 {
		option.Utility += t.Shift(taste, bits.TrailingZeros64(rest))
	}
	if math.Abs(option.Utility) <= t.tolerance {
		option.Utility = 0
	}
	return option
}

// Choose is World.Choose for one person, who holds the option at the position held.
func (t *Tastes) Choose(w World, taste int32, held int, desired Set) int {
	choice, best := held, t.Value(taste, w[held])
	for rank, option := range w {
		if option.Utility < best.Utility-t.tolerance {
			break // Nobody values this option, or any later one, enough.
		}
		if option.Set&^desired|w[held].Set&^option.Set != 0 {
			continue
		}
		own := t.Value(taste, option)
		lead := own.Utility - best.Utility
		if lead > t.tolerance || lead >= -t.tolerance && compareTies(own, best) < 0 {
			choice, best = rank, own
		}
	}
	return choice
}

// Best is World.Best for one person.
func (t *Tastes) Best(w World, taste int32, offered Set) Option {
	return t.Value(taste, w[t.Choose(w, taste, len(w)-1, offered)])
}

// Bytes returns the memory of the table.
func (t *Tastes) Bytes() int { return 8 * len(t.table.utilities) }

package uic

import (
	"fmt"
	"iter"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
)

// Tastes gives some nodes, or some groups, utilities of their own for some items. It never changes.
//
// A person's utility of a bundle is its common utility plus, for each of its items, the person's
// utility less the common one. Noise is still drawn once for all nodes. A person declines an
// option whose utility is negative, and so does not pass it on. Whoever has no row has the
// common utilities. A node that the graph lacks is left out with a warning; an unknown item or
// group is an error.
type Tastes itemset.TasteTable

// NewTastes returns the tastes in which utilities[k][i] is the utility of items[i] for
// nodes[k]. NaN stands for the item's common utility.
func NewTastes(nodes, items []string, utilities [][]float64) (*Tastes, error) {
	return newTastes(false, nodes, items, utilities)
}

// NewGroupTastes is [NewTastes] with a row for each of some of the problem's Groups.
func NewGroupTastes(groups, items []string, utilities [][]float64) (*Tastes, error) {
	return newTastes(true, groups, items, utilities)
}

func newTastes(byGroup bool, names, items []string, utilities [][]float64) (*Tastes, error) {
	for k, row := range utilities {
		if len(row) != len(items) {
			return nil, fmt.Errorf("row %d of the tastes has %d utilities for %d items; give NaN for an item whose utility is the common one", k+1, len(row), len(items))
		}
	}
	table, err := itemset.NewTasteTable(byGroup, slices.Clone(names), slices.Clone(items), slices.Concat(utilities...))
	return (*Tastes)(table), err
}

func (t *Tastes) table() *itemset.TasteTable { return (*itemset.TasteTable)(t) }

// ByGroup reports whether the rows are those of groups, and not of nodes.
func (t *Tastes) ByGroup() bool { return t != nil && t.table().ByGroup() }

// Items returns the items, in the order of each row's utilities.
func (t *Tastes) Items() []string {
	if t == nil {
		return nil
	}
	return slices.Clone(t.table().Items())
}

// All yields each node or group with its utilities, of which NaN stands for the common one.
func (t *Tastes) All() iter.Seq2[string, []float64] {
	return func(yield func(string, []float64) bool) {
		for k := 0; t != nil && k < len(t.table().Names()); k++ {
			if !yield(t.table().Names()[k], slices.Clone(t.table().Row(k))) {
				return
			}
		}
	}
}

package uic

import (
	"fmt"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
)

// Items is an immutable set of items and bundles, made by [NewItems].
type Items itemset.Catalog

func (it *Items) catalog() *itemset.Catalog { return (*itemset.Catalog)(it) }

func (it *Items) empty() bool { return it.catalog().Len() == 0 }

// Names returns the items' names in listed order.
func (it *Items) Names() []string { return it.catalog().Names(it.catalog().All()) }

// List returns the items as given, with Utility filled in.
func (it *Items) List() []Item {
	var list []Item
	for _, item := range it.catalog().Items() {
		if values, ok := item.Noise.(Discrete); ok {
			item.Noise = slices.Clone(values)
		}
		list = append(list, Item(item))
	}
	return list
}

// Bundles returns the bundles as given, with Utility filled in.
func (it *Items) Bundles() []Bundle {
	var list []Bundle
	for _, bundle := range it.catalog().Bundles() {
		bundle.Items = slices.Clone(bundle.Items)
		list = append(list, Bundle(bundle))
	}
	return list
}

// Utility returns the utility of an item or a listed bundle, before noise.
func (it *Items) Utility(names ...string) (float64, error) {
	set, err := it.catalog().SetOf(names)
	if err != nil {
		return 0, err
	}
	value, listed := it.catalog().Utility(set)
	if !listed {
		return 0, fmt.Errorf("the bundle %q is not listed, so it is never adopted; list it to give it a utility", names)
	}
	return value, nil
}

// Truncated returns E[max(0, U)] for an item: what each node that it reaches
// gains when it has no rival.
func (it *Items) Truncated(name string) (float64, error) {
	item, err := it.catalog().Index(name)
	if err != nil {
		return 0, err
	}
	return it.catalog().Truncated()[item], nil
}

// UMin returns the paper's u_min, the least truncated utility of any item.
func (it *Items) UMin() float64 {
	if it.empty() {
		return 0
	}
	return slices.Min(it.catalog().Truncated())
}

// UMax returns the paper's u_max, the expected utility of the best bundle.
// With continuous noise it is a numerical integral, good to about 0.1%.
func (it *Items) UMax() float64 {
	if it.empty() {
		return 0
	}
	return it.catalog().ExpectedBest()
}

// Submodular reports whether an item never adds more to a larger bundle than
// to a smaller one. A bundle that is not listed counts as worth −∞.
func (it *Items) Submodular() bool { return it.empty() || it.catalog().Submodular() }

// Monotone reports whether value never falls from one listed set to a larger.
func (it *Items) Monotone() bool { return it.empty() || it.catalog().Monotone() }

// PureCompetition reports whether no node can hold two items, whatever the
// noise. Unbounded noise makes every listed bundle possible.
func (it *Items) PureCompetition() bool { return it.empty() || it.catalog().Pure() }

// Superior returns the item whose least possible utility is above the greatest
// possible utility of every other, if there is one.
func (it *Items) Superior() (name string, exists bool) {
	item, exists := it.catalog().Superior()
	if !exists {
		return "", false
	}
	return it.catalog().Items()[item].Name, true
}

func (it *Items) String() string { return fmt.Sprintf("items %q", it.Names()) }

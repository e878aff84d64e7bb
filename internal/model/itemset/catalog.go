// Package itemset holds items and bundles as bit sets, and decides what a node
// adopts.
package itemset

import (
	"cmp"
	"fmt"
	"iter"
	"math/bits"
	"slices"
	"strings"
	"sync"

	"github.com/welmax/welmax/internal/base/suggest"
)

// MaxItems is the most items that a Set can hold.
const MaxItems = 64

// Set is a set of items: bit i stands for the item listed i-th.
type Set uint64

// Only returns the set of one item.
func Only(item int) Set { return 1 << item }

// Has reports whether item is in the set.
func (s Set) Has(item int) bool { return s>>item&1 != 0 }

// Within reports whether s is a subset of other.
func (s Set) Within(other Set) bool { return s&^other == 0 }

// Size returns the number of items.
func (s Set) Size() int { return bits.OnesCount64(uint64(s)) }

// Items yields the items in listed order.
func (s Set) Items() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := uint64(s); rest != 0 && yield(bits.TrailingZeros64(rest)); {
			rest &= rest - 1
		}
	}
}

// Noise is a distribution, given by its quantile function.
type Noise = interface{ Quantile(p float64) float64 }

// Item mirrors uic.Item, with Utility always filled in.
type Item struct {
	Name                  string
	Utility, Value, Price float64
	Noise                 Noise
}

// Bundle mirrors uic.Bundle, with Utility always filled in.
type Bundle struct {
	Items          []string
	Utility, Value float64
}

// Option is something that a node can hold: an item or a listed bundle.
type Option struct {
	Set     Set
	Utility float64
}

// Catalog is an immutable, validated list of items and bundles.
type Catalog struct {
	items   []Item
	bundles []Bundle
	// options are in the order that breaks ties.
	options []Option
	listed  map[Set]float64
	noisy   Set
	// truncated and best are integrals over the noise, computed on first use.
	truncated func() []float64
	best      func() float64
}

// New makes a catalog of items with valid names and numbers, and checks the
// bundles against them.
func New(items []Item, bundles []Bundle) (*Catalog, error) {
	c := &Catalog{items: items, bundles: bundles, listed: map[Set]float64{}}
	for i, item := range items {
		c.listed[Only(i)] = item.Utility
		if item.Noise != nil {
			c.noisy |= Only(i)
		}
	}
	for _, bundle := range bundles {
		set, err := c.SetOf(bundle.Items)
		_, repeated := c.listed[set]
		switch {
		case err != nil:
			return nil, fmt.Errorf("bundle %q: %w", bundle.Items, err)
		case set.Size() < 2 || set.Size() != len(bundle.Items):
			return nil, fmt.Errorf("bundle %q must name two or more items, each once", bundle.Items)
		case repeated:
			return nil, fmt.Errorf("bundle %q is listed twice; keep one", bundle.Items)
		}
		c.listed[set] = bundle.Utility
	}
	for set, utility := range c.listed {
		c.options = append(c.options, Option{set, utility})
	}
	slices.SortFunc(c.options, compareTies)
	c.truncated, c.best = sync.OnceValue(c.integrateItems), sync.OnceValue(c.integrateBest)
	return c, nil
}

// compareTies orders options of equal utility: the larger bundle wins, and then the items listed first.
func compareTies(a, b Option) int {
	return cmp.Or(cmp.Compare(b.Set.Size(), a.Set.Size()), cmp.Compare(bits.Reverse64(uint64(b.Set)), bits.Reverse64(uint64(a.Set))))
}

// Items returns the items as listed. The caller must not change them.
func (c *Catalog) Items() []Item {
	if c == nil {
		return nil
	}
	return c.items
}

// Bundles returns the bundles as listed. The caller must not change them.
func (c *Catalog) Bundles() []Bundle {
	if c == nil {
		return nil
	}
	return c.bundles
}

// Len returns the number of items.
func (c *Catalog) Len() int { return len(c.Items()) }

// All returns the set of all items.
func (c *Catalog) All() Set { return Only(c.Len()) - 1 }

// Options returns the items and bundles. The caller must not change them.
func (c *Catalog) Options() []Option { return c.options }

// Noisy reports whether any item has noise.
func (c *Catalog) Noisy() bool { return c.noisy != 0 }

// Utility returns the utility of a set before noise, if it is listed.
func (c *Catalog) Utility(set Set) (utility float64, listed bool) {
	if set == 0 {
		return 0, true
	}
	utility, listed = c.listed[set]
	return utility, listed
}

// Names returns the names of the items in set, in listed order.
func (c *Catalog) Names(set Set) []string {
	var names []string
	for i := range set.Items() {
		names = append(names, c.items[i].Name)
	}
	return names
}

// Index returns the position of the named item.
func (c *Catalog) Index(name string) (int, error) {
	if i := slices.IndexFunc(c.Items(), func(item Item) bool { return item.Name == name }); i >= 0 {
		return i, nil
	}
	names := c.Names(c.All())
	hint := cmp.Or(suggest.Hint(name, slices.Values(names)), "; the items are "+strings.Join(names, ", "))
	return 0, fmt.Errorf("there is no item %q%s", name, hint)
}

// SetOf returns the set of the named items.
func (c *Catalog) SetOf(names []string) (Set, error) {
	var set Set
	for _, name := range names {
		i, err := c.Index(name)
		if err != nil {
			return 0, err
		}
		set |= Only(i)
	}
	return set, nil
}

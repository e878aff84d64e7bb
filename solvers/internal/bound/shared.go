package bound

import (
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
)

// sharedMoney follows the items of the best options so far, for the second half of step 5.
//
// Among n items that pay from one cost budget, the n − s + 1 that spend least meet every
// option of s or more of those items, and spend at most (n − s + 1)/n of what all n do.
// Options that share no item are counted apart, and the highest fraction holds for all.
type sharedMoney struct {
	options    []itemset.Set
	components []component
	// items is the union of the options.
	items itemset.Set
}

// component is a set of items that overlapping options join, with the size of its smallest option.
type component struct {
	items    itemset.Set
	smallest int
}

// add enters an option. One that holds an earlier option is met wherever that one is.
func (s *sharedMoney) add(option itemset.Set) {
	if slices.ContainsFunc(s.options, func(earlier itemset.Set) bool { return earlier.Within(option) }) {
		return
	}
	s.options = append(s.options, option)
	s.items |= option
	joined := component{items: option, smallest: option.Size()}
	s.components = slices.DeleteFunc(s.components, func(c component) bool {
		if c.items&option == 0 {
			return false
		}
		joined = component{items: joined.items | c.items, smallest: min(joined.smallest, c.smallest)}
		return true
	})
	s.components = append(s.components, joined)
}

// fraction returns the most of the shared budget that some set of items which meets every option can have.
func (s *sharedMoney) fraction() (most float64) {
	for _, c := range s.components {
		most = max(most, float64(c.items.Size()-c.smallest+1)/float64(c.items.Size()))
	}
	return most
}

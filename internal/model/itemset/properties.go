package itemset

import "math"

// atMost compares sums of utilities, forgiving their rounding.
func atMost(a, b float64) bool { return a <= b+1e-12*max(math.Abs(a), math.Abs(b), 1) }

// noiseRange returns the least and the greatest total noise of a set.
func (c *Catalog) noiseRange(set Set) (least, greatest float64) {
	for i := range (set & c.noisy).Items() {
		least += c.items[i].Noise.Quantile(0)
		greatest += c.items[i].Noise.Quantile(1)
	}
	return least, greatest
}

// Submodular reports whether an item never adds more to a larger bundle than
// to a smaller one. A bundle that is not listed counts as −∞.
func (c *Catalog) Submodular() bool {
	for _, whole := range c.options {
		for i := range whole.Set.Items() {
			withoutI, listed := c.Utility(whole.Set &^ Only(i))
			if !listed {
				return false
			}
			for j := range (whole.Set & (Only(i) - 1)).Items() {
				withoutJ, _ := c.Utility(whole.Set &^ Only(j))
				neither, _ := c.Utility(whole.Set &^ Only(i) &^ Only(j))
				if !atMost(whole.Utility+neither, withoutI+withoutJ) {
					return false
				}
			}
		}
	}
	return true
}

// Subadditive reports whether no bundle is worth more than its items apart.
func (c *Catalog) Subadditive() bool {
	for _, option := range c.options {
		apart := 0.0
		for i := range option.Set.Items() {
			apart += c.items[i].Utility
		}
		if !atMost(option.Utility, apart) {
			return false
		}
	}
	return true
}

// Monotone reports whether no listed set has a lower value, which is utility
// plus price, than a subset of it that is listed or empty.
func (c *Catalog) Monotone() bool {
	value := func(option Option) float64 {
		for i := range option.Set.Items() {
			option.Utility += c.items[i].Price
		}
		return option.Utility
	}
	for _, whole := range c.options {
		if !atMost(0, value(whole)) {
			return false
		}
		for _, part := range c.options {
			if part.Set.Within(whole.Set) && !atMost(value(part), value(whole)) {
				return false
			}
		}
	}
	return true
}

// Pure reports whether no node can ever hold two items, whatever the noise.
func (c *Catalog) Pure() bool {
	for _, option := range c.options {
		if option.Set.Size() > 1 && c.adoptable(option) {
			return false
		}
	}
	return true
}

// adoptable reports whether a bundle may be taken, either outright or by a
// node that holds one of its items. Under noise it errs towards yes.
func (c *Catalog) adoptable(bundle Option) bool {
	if _, greatest := c.noiseRange(bundle.Set); bundle.Utility+greatest < 0 {
		return false
	}
	beatsAll := true
	for i := range bundle.Set.Items() {
		_, others := c.noiseRange(bundle.Set &^ Only(i))
		_, own := c.noiseRange(Only(i))
		beats := bundle.Utility+others >= c.items[i].Utility
		if beats && c.items[i].Utility+own >= 0 {
			return true
		}
		beatsAll = beatsAll && beats
	}
	return beatsAll
}

// Superior returns the item whose least utility is above the greatest utility
// of every other item, if there is one.
func (c *Catalog) Superior() (item int, exists bool) {
	for i, candidate := range c.Items() {
		least, _ := c.noiseRange(Only(i))
		exists = true
		for j, other := range c.items {
			_, greatest := c.noiseRange(Only(j))
			exists = exists && (i == j || candidate.Utility+least > other.Utility+greatest)
		}
		if exists {
			return i, true
		}
	}
	return 0, false
}

package itemset

import (
	"cmp"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
)

// World is one outcome of the noise: the options that a node might adopt, best
// first, and last of all the empty set.
type World []Option

// Choose returns the position of the best option that keeps all that is held
// and adds only what is desired. Held must be an option of the world.
func (w World) Choose(held, desired Set) int {
	for rank, option := range w {
		if option.Set&^desired|held&^option.Set == 0 {
			return rank
		}
	}
	return len(w) - 1
}

// Best returns the option that a node takes when offered a set at once.
func (w World) Best(offered Set) Option { return w[w.Choose(0, offered)] }

// Sort puts the best option first, and keeps the order of ties.
func (w World) Sort() {
	slices.SortStableFunc(w, func(a, b Option) int { return cmp.Compare(b.Utility, a.Utility) })
}

// Rank returns the world in which item i has the noise shifts[i], reusing the
// memory of into.
func (c *Catalog) Rank(into World, shifts *[MaxItems]float64) World {
	into = into[:0]
	for _, option := range c.options {
		for i := range (option.Set & c.noisy).Items() {
			option.Utility += shifts[i]
		}
		if option.Utility >= 0 && !c.worseThanEachMember(option, shifts) {
			into = append(into, option)
		}
	}
	into.Sort()
	return append(into, Option{})
}

// worseThanEachMember reports whether a bundle is never adopted, because whatever
// part of it a node holds or is offered is worth more. Learned models list many such.
func (c *Catalog) worseThanEachMember(option Option, shifts *[MaxItems]float64) bool {
	if option.Set.Size() == 1 {
		return false
	}
	for i := range option.Set.Items() {
		utility := c.items[i].Utility
		if c.noisy.Has(i) {
			utility += shifts[i]
		}
		if utility <= option.Utility {
			return false
		}
	}
	return true
}

// Draw returns a random world, reusing the memory of into. Without noise
// there is one world, and a non-empty into is taken to be it.
func (c *Catalog) Draw(into World, random rng.Stream) World {
	if c.noisy == 0 && len(into) > 0 {
		return into
	}
	var shifts [MaxItems]float64
	for i := range c.noisy.Items() {
		shifts[i] = c.items[i].Noise.Quantile(random.Float())
	}
	return c.Rank(into, &shifts)
}

package replay

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
)

const (
	// maxWorlds is how many evenly spread worlds stand for continuous noise.
	maxWorlds = 512
	// Up to tabledItems, every set of items has its mean payoff in a table.
	tabledItems = 10
	// Up to classifiedItems, every set has its own regime in each world.
	classifiedItems = 5
)

// regime says how much work it takes to find what a root adopts.
type regime uint8

const (
	// Under noBlocking, items never keep each other out: the root gets the best of all
	// that reach it.
	noBlocking regime = iota
	// Under nearestSeedWins, items are never held together: the root takes the best among
	// its nearest seeds.
	nearestSeedWins
	// Under needsReplay, only running the diffusion tells.
	needsReplay
)

// world is a noise world with its regimes, by the set of items present if
// there are few items, and otherwise one for all.
type world struct {
	itemset.World
	regimes []regime
	// singles holds the items that a node would take alone.
	singles itemset.Set
	// utilities holds those of the singles, by item.
	utilities []float64
	// rivals is set if no bundle is ever adopted, so that a node keeps the first item that it takes.
	rivals bool
}

// choice returns what a node takes when offered a set at once.
func (w *world) choice(offered itemset.Set) itemset.Set {
	if offered.Size() == 1 {
		return offered & w.singles
	}
	return w.Best(offered).Set
}

// scanWork returns the steps that finding a choice takes, beyond the first.
func (w *world) scanWork() int {
	const optionsPerStep = 16
	return len(w.World) / optionsPerStep
}

func (w *world) regime(present itemset.Set) regime {
	return w.regimes[present&itemset.Set(len(w.regimes)-1)]
}

func newWorlds(catalog *itemset.Catalog) []world {
	var worlds []world
	for options := range catalog.Worlds(maxWorlds) {
		w := world{World: slices.Clone(options), regimes: []regime{classify(options, catalog.All())}}
		w.utilities = make([]float64, catalog.Len())
		w.rivals = true
		for _, option := range options {
			if option.Set.Size() == 1 {
				w.singles |= option.Set
				w.utilities[bits.TrailingZeros64(uint64(option.Set))] = option.Utility
			}
			w.rivals = w.rivals && option.Set.Size() <= 1
		}
		if catalog.Len() <= classifiedItems {
			w.regimes = nil
			for present := range catalog.All() + 1 {
				w.regimes = append(w.regimes, classify(options, present))
			}
		}
		worlds = append(worlds, w)
	}
	return worlds
}

func classify(w itemset.World, present itemset.Set) regime {
	best := w.Best(present).Set
	unblocked, exclusive := true, true
	for _, option := range w {
		if !option.Set.Within(present) {
			continue
		}
		// No blocking: offered anything, a node takes just its part of the best bundle.
		unblocked = unblocked && w.Best(option.Set).Set == option.Set&best
		for item := range best.Items() {
			grown := option.Set&best | itemset.Only(item)
			unblocked = unblocked && w.Best(grown).Set == grown
		}
		// Exclusive: neither a free node nor the holder of one item takes a bundle.
		if option.Set.Size() > 1 {
			exclusive = exclusive && w.Best(option.Set).Set.Size() == 1
			for item := range option.Set.Items() {
				held := w.Best(itemset.Only(item)).Set
				exclusive = exclusive && (held == 0 || w[w.Choose(held, option.Set)].Set == held)
			}
		}
	}
	switch {
	case unblocked:
		return noBlocking
	case exclusive:
		return nearestSeedWins
	}
	return needsReplay
}

// AdoptableBundles returns the bundles that a node offered them would take in some
// world, the most valuable first.
func (p *Pool) AdoptableBundles() []itemset.Set {
	worth := map[itemset.Set]float64{}
	for _, w := range p.worlds {
		for _, option := range w.World {
			if option.Set.Size() > 1 && w.Best(option.Set).Set == option.Set {
				worth[option.Set] += option.Utility
			}
		}
	}
	return slices.SortedFunc(maps.Keys(worth), func(a, b itemset.Set) int {
		return cmp.Or(cmp.Compare(worth[b], worth[a]), cmp.Compare(a, b))
	})
}

package replay

import (
	"cmp"
	"maps"
	"slices"

	"github.com/welmax/welmax/internal/model/itemset"
)

const (
	// mostWorlds is how many evenly spread worlds stand for continuous noise.
	mostWorlds = 512
	// Up to tabledItems, every set of items has its mean payoff in a table.
	tabledItems = 10
	// Up to classifiedItems, every set has its own regime in each world.
	classifiedItems = 5
)

// regime says how much work it takes to find what a root adopts.
type regime uint8

const (
	// harmless items never keep each other out: the root gets the best of all
	// that reach it.
	harmless regime = iota
	// exclusive items are never held together: the root takes the best among
	// its nearest seeds.
	exclusive
	// entangled items need the diffusion replayed.
	entangled
)

// world is a noise world with its regimes, by the set of items present if
// there are few items, and otherwise one for all.
type world struct {
	itemset.World
	regimes []regime
}

func (w *world) regime(present itemset.Set) regime {
	return w.regimes[present&itemset.Set(len(w.regimes)-1)]
}

func newWorlds(catalog *itemset.Catalog) []world {
	var worlds []world
	for options := range catalog.Worlds(mostWorlds) {
		w := world{slices.Clone(options), []regime{classify(options, catalog.All())}}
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
	isHarmless, isExclusive := true, true
	for _, option := range w {
		if !option.Set.Within(present) {
			continue
		}
		// Harmless: offered anything, a node takes just its part of the best bundle.
		isHarmless = isHarmless && w.Best(option.Set).Set == option.Set&best
		for item := range best.Items() {
			grown := option.Set&best | itemset.Only(item)
			isHarmless = isHarmless && w.Best(grown).Set == grown
		}
		// Exclusive: neither a free node nor the holder of one item takes a bundle.
		if option.Set.Size() > 1 {
			isExclusive = isExclusive && w.Best(option.Set).Set.Size() == 1
			for item := range option.Set.Items() {
				held := w.Best(itemset.Only(item)).Set
				isExclusive = isExclusive && (held == 0 || w[w.Choose(held, option.Set)].Set == held)
			}
		}
	}
	switch {
	case isHarmless:
		return harmless
	case isExclusive:
		return exclusive
	}
	return entangled
}

// Worthwhile returns the bundles that a node offered them would take in some
// world, the most valuable first.
func (p *Pool) Worthwhile() []itemset.Set {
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

// Payoff is welfare, followed by the adopters of each watched item.
type Payoff []float64

// Add adds a multiple of other.
func (p Payoff) Add(times float64, other Payoff) {
	for k := range p {
		p[k] += times * other[k]
	}
}

// NewPayoff returns a payoff of nothing.
func (p *Pool) NewPayoff() Payoff { return make(Payoff, 1+len(p.watched)) }

// credit adds a multiple of what one node gains by holding an option.
func (p *Pool) credit(into Payoff, times float64, held itemset.Option) {
	into[0] += times * held.Utility
	for k, item := range p.watched {
		into[1+k] += times * float64(held.Set>>item&1)
	}
}

// averageBest returns the mean payoff of a node that is offered a set at once.
func (p *Pool) averageBest(offered itemset.Set) Payoff {
	mean := p.NewPayoff()
	for _, w := range p.worlds {
		p.credit(mean, 1/float64(len(p.worlds)), w.Best(offered))
	}
	return mean
}

package rrset

import (
	"math"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Rule says how seeds that are already placed end a search, and what a new
// seed in the sample then gains. Its zero value measures plain spread.
type Rule struct {
	placed   []diffusion.Offer
	newJudge func() judge
	// unit is the weight that stands for 1, or zero if no sample has a weight.
	unit int32
	// nearestDecides is set if the distance to the root matters.
	nearestDecides bool
}

// judge applies a rule to one worker's batches.
type judge interface {
	// begin starts a batch.
	begin(random rng.Stream)
	// meet reports whether a placed seed makes its level the lane's last.
	meet(lane uint8, items itemset.Set) bool
	verdict(lane uint8) verdict
}

type verdict struct {
	// weight is the gain from covering the sample, and base what it is worth
	// with the placed seeds alone.
	weight, base int32
	// beforeLastLevel is set if a seed in the last level changes nothing.
	beforeLastLevel bool
}

// Marginal measures the spread that new seeds add to the placed ones.
func Marginal(placed []diffusion.Offer) Rule {
	return Rule{placed: placed, newJudge: func() judge { return &claims{owned: math.MaxUint64} }}
}

// Contest measures the adopters that new seeds add to an item when each node
// takes the item of its nearest seed, and this item wins ties.
func Contest(placed []diffusion.Offer, item int) Rule {
	return Rule{
		placed:         placed,
		newJudge:       func() judge { return &claims{owned: itemset.Only(item)} },
		nearestDecides: len(placed) > 0,
	}
}

// claims empties the samples that an owned item has won already.
type claims struct {
	owned itemset.Set
	won   uint64
}

func (c *claims) begin(rng.Stream) { c.won = 0 }

func (c *claims) meet(lane uint8, items itemset.Set) bool {
	if items&c.owned != 0 {
		c.won |= 1 << lane
	}
	return true
}

func (c *claims) verdict(lane uint8) verdict {
	won := int32(c.won >> lane & 1)
	return verdict{weight: 1 - won, base: won}
}

// weightUnit keeps weights whole, so that sums do not depend on their order.
const weightUnit = 1 << 20

// Welfare measures, in multiples of scale, the welfare that new seeds of an
// item add under pure competition, where a root takes the best item among its
// nearest seeds. Each sample has its own noise. A weight is negative where the
// item would displace a better one.
func Welfare(placed []diffusion.Offer, catalog *itemset.Catalog, item int, scale float64) Rule {
	return Rule{
		placed:         placed,
		newJudge:       func() judge { return &rivalry{catalog: catalog, item: itemset.Only(item), scale: scale} },
		unit:           weightUnit,
		nearestDecides: true,
	}
}

type rivalry struct {
	catalog *itemset.Catalog
	item    itemset.Set
	scale   float64
	worlds  [Lanes]itemset.World
	// held is the utility that the root has without new seeds.
	held [Lanes]float64
}

func (r *rivalry) begin(random rng.Stream) {
	for lane := range r.worlds {
		r.worlds[lane], r.held[lane] = r.catalog.Draw(r.worlds[lane], random.Sub(uint64(lane))), 0
	}
}

func (r *rivalry) meet(lane uint8, items itemset.Set) bool {
	best := r.worlds[lane].Best(items)
	r.held[lane] = max(r.held[lane], best.Utility)
	// A seed that adopts nothing in this world blocks nothing.
	return best.Set != 0
}

func (r *rivalry) verdict(lane uint8) verdict {
	whole := func(utility float64) int32 { return int32(math.Round(min(utility/r.scale, 1000) * weightUnit)) }
	v := verdict{base: whole(r.held[lane])}
	if offered := r.worlds[lane].Best(r.item); offered.Set != 0 {
		v.weight = whole(offered.Utility) - v.base
		v.beforeLastLevel = v.weight < 0
	}
	return v
}

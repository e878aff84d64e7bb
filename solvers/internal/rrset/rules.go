package rrset

import (
	"math"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
)

// Rule says how seeds that are already placed end a search, and what a new
// seed in the RR set then gains. Its zero value measures plain spread.
type Rule struct {
	placed     []diffusion.Offer
	newWeigher func() weigher
	// unit is the weight that stands for 1, or zero if no RR set has a weight.
	unit int32
}

// weigher applies a rule to one worker's batches.
type weigher interface {
	// begin starts a batch.
	begin(random rng.Stream)
	// meet reports whether a placed seed makes its level the lane's last.
	meet(lane uint8, items itemset.Set) bool
	weight(lane uint8) setWeight
}

type setWeight struct {
	// gain is what covering the set adds, and base what it is worth
	// with the placed seeds alone.
	gain, base int32
	// beforeLastLevel is set if a seed in the last level changes nothing.
	beforeLastLevel bool
}

// Marginal measures the spread that new seeds add to the placed ones.
func Marginal(placed []diffusion.Offer) Rule {
	return Rule{placed: placed, newWeigher: func() weigher { return &marginalWeigher{owned: math.MaxUint64} }}
}

// Competitive measures the adopters that new seeds add to an item when each node
// takes the item of its nearest seed, and this item wins ties.
func Competitive(placed []diffusion.Offer, item int) Rule {
	return Rule{
		placed:     placed,
		newWeigher: func() weigher { return &marginalWeigher{owned: itemset.Only(item)} },
	}
}

// marginalWeigher empties the RR sets that an owned item has won already.
type marginalWeigher struct {
	owned itemset.Set
	won   uint64
}

func (c *marginalWeigher) begin(rng.Stream) { c.won = 0 }

func (c *marginalWeigher) meet(lane uint8, items itemset.Set) bool {
	if items&c.owned != 0 {
		c.won |= 1 << lane
	}
	return true
}

func (c *marginalWeigher) weight(lane uint8) setWeight {
	won := int32(c.won >> lane & 1)
	return setWeight{gain: 1 - won, base: won}
}

// weightUnit keeps weights whole, so that sums do not depend on their order.
const weightUnit = 1 << 20

// Welfare measures, in multiples of scale, the welfare that new seeds of an
// item add under pure competition, where a root takes the best item among its
// nearest seeds. Each RR set has its own noise. A weight is negative where the
// item would displace a better one.
func Welfare(placed []diffusion.Offer, catalog *itemset.Catalog, item int, scale float64) Rule {
	return Rule{
		placed:     placed,
		newWeigher: func() weigher { return &welfareWeigher{catalog: catalog, item: itemset.Only(item), scale: scale} },
		unit:       weightUnit,
	}
}

type welfareWeigher struct {
	catalog *itemset.Catalog
	item    itemset.Set
	scale   float64
	worlds  [Lanes]itemset.World
	// held is the utility that the root has without new seeds.
	held [Lanes]float64
}

func (r *welfareWeigher) begin(random rng.Stream) {
	for lane := range r.worlds {
		r.worlds[lane] = r.catalog.Draw(r.worlds[lane], random.Sub(uint64(lane)))
		r.held[lane] = 0
	}
}

func (r *welfareWeigher) meet(lane uint8, items itemset.Set) bool {
	best := r.worlds[lane].Best(items)
	r.held[lane] = max(r.held[lane], best.Utility)
	// A seed that adopts nothing in this world blocks nothing.
	return best.Set != 0
}

func (r *welfareWeigher) weight(lane uint8) setWeight {
	whole := func(utility float64) int32 { return int32(math.Round(min(utility/r.scale, 1000) * weightUnit)) }
	v := setWeight{base: whole(r.held[lane])}
	if offered := r.worlds[lane].Best(r.item); offered.Set != 0 {
		v.gain = whole(offered.Utility) - v.base
		v.beforeLastLevel = v.gain < 0
	}
	return v
}

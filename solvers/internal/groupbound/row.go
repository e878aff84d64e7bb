package groupbound

import (
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/bound"
)

// cut is a linear bound on a measure over its RR sets (step 9): for any new seeds, the
// measure is at most base plus the revenue of each seed.
type cut struct {
	base float64
	// revenue goes by the row's tracked nodes, and then by item.
	revenue []float64
}

// row is one measure, with its RR sets and their prices.
type row struct {
	// floor is the least value of the measure, unless it is part of the objective.
	floor     float64
	objective bool
	table     bound.Table
	// tastes is nil unless each set has the values of its own root.
	tastes *diffusion.Tastes
	// scratch holds what the items of one set cost its root.
	scratch []float64
	// scale turns a mean over the sets into the measure, and unit is what one set adds to it.
	scale, unit float64
	// slack is a of step 8.
	slack float64

	// tracked has the numbers of the tracked nodes in the sets. Each other node earns the highest prices.
	tracked []int32
	others  []otherNode
	// cuts has the cut at the highest prices, which suits a small group, and that at the present prices.
	cuts [2]cut

	sets []pricedSet
	// members holds positions in tracked, and prices goes by set and then by item.
	members []int32
	prices  []float64
}

// The positions in row.cuts.
const highest, present = 0, 1

// otherNode is a node that is not tracked, with its number and its part of the sets.
type otherNode struct {
	number int32
	share  float64
}

// pricedSet is the sets with the same tracked nodes, the same items from fixed seeds, and roots of the same taste.
type pricedSet struct {
	start, end, count, taste int32
	// discounted is set if any price is below the highest.
	discounted     bool
	free, demanded itemset.Set
	surplus        float64
}

// maxMerged is the most tracked nodes in sets that are merged with their equals. Larger ones seldom repeat.
const maxMerged = 3

type setKey struct {
	members [maxMerged]int32
	taste   int32
	free    itemset.Set
}

// reduce keeps the tracked nodes of the sets, which are those with a number below tracked.
// Positions is scratch space by node.
func (r *row) reduce(raw *rawSets, numbers []int32, tracked int, positions []int32) {
	r.scale = raw.scale
	r.unit = raw.scale / float64(raw.count)
	for k, v := range raw.nodes {
		positions[v] = -1
		if int(numbers[v]) < tracked {
			positions[v] = int32(len(r.tracked))
			r.tracked = append(r.tracked, numbers[v])
		} else {
			r.others = append(r.others, otherNode{numbers[v], r.unit * float64(raw.counts[k])})
		}
	}
	// Most sets hold one tracked node, and those are counted without a map.
	lone := make([]int32, len(r.tracked))
	known := map[setKey]int{}
	var members []int32
	start := int32(0)
	for k, end := range raw.ends {
		members = members[:0]
		for _, v := range raw.members[start:end] {
			if positions[v] >= 0 {
				members = append(members, positions[v])
			}
		}
		start = end
		var key setKey
		if raw.fixed != nil {
			key.free = raw.fixed[k]
		}
		if raw.tastes != nil {
			key.taste = raw.tastes[k]
		}
		if len(members) == 1 && key == (setKey{}) {
			lone[members[0]]++
		} else if len(members) > 0 || key.free != 0 {
			r.merge(members, key, known)
		}
	}
	for position, count := range lone {
		if count > 0 {
			r.add([]int32{int32(position)}, setKey{}, count)
		}
	}
	r.setHighestPrices(raw.cut)
}

func (r *row) merge(members []int32, key setKey, known map[setKey]int) {
	if len(members) <= maxMerged {
		slices.Sort(members)
		for k, member := range members {
			key.members[k] = member + 1
		}
		if at, seen := known[key]; seen {
			r.sets[at].count++
			return
		}
		known[key] = len(r.sets)
	}
	r.add(members, key, 1)
}

func (r *row) add(members []int32, key setKey, count int32) {
	start := int32(len(r.members))
	r.members = append(r.members, members...)
	r.sets = append(r.sets, pricedSet{start: start, end: int32(len(r.members)), count: count, taste: key.taste, free: key.free})
}

// setHighestPrices starts both cuts. At these prices a root without fixed seeds keeps
// no surplus, so the sets that were left out add nothing. A set that was cut has everything free.
func (r *row) setHighestPrices(cutSets int) {
	items := len(r.table.MaxPrices())
	first := cut{base: r.unit * float64(cutSets) * r.table.Top().Proved, revenue: make([]float64, len(r.tracked)*items)}
	r.prices = make([]float64, len(r.sets)*items)
	for k := range r.sets {
		set, prices := &r.sets[k], r.prices[k*items:][:items]
		for item := range prices {
			if !set.free.Has(item) {
				prices[item] = r.highestPrice(set, item)
				r.pay(&first, set, item, prices[item])
			}
		}
		if set.free != 0 {
			set.discounted = true
			set.demanded, set.surplus = r.demand(set, prices)
			first.base += r.unit * float64(set.count) * set.surplus
		}
	}
	r.cuts = [2]cut{highest: first, present: {first.base, slices.Clone(first.revenue)}}
}

// highestPrice returns the price at which a set's root never takes an item.
func (r *row) highestPrice(set *pricedSet, item int) float64 {
	price := r.table.MaxPrices()[item]
	if r.tastes == nil {
		return price
	}
	return max(price+r.tastes.Shift(set.taste, item), 0)
}

// demand returns what a set's root takes at some prices, and its surplus. The table
// has the highest tastes, and to value an item less is the same as to pay more for it.
func (r *row) demand(set *pricedSet, prices []float64) (itemset.Set, float64) {
	if r.tastes == nil {
		return r.table.Demand(prices)
	}
	r.scratch = r.scratch[:0]
	for item, price := range prices {
		r.scratch = append(r.scratch, price-r.tastes.Shift(set.taste, item))
	}
	return r.table.Demand(r.scratch)
}

// pay adds an amount for each of some sets to what their nodes earn as seeds of an item.
func (r *row) pay(c *cut, set *pricedSet, item int, amount float64) {
	items := len(r.table.MaxPrices())
	amount *= r.unit * float64(set.count)
	for _, position := range r.members[set.start:set.end] {
		c.revenue[int(position)*items+item] += amount
	}
}

// stepPrices takes one subgradient step, which lowers the present cut at some fractional
// seeds. These go by tracked node and then by item. The step is a share of the highest price.
func (r *row) stepPrices(seeds []float64, step float64) {
	items := len(r.table.MaxPrices())
	totals := make([]float64, len(r.tracked))
	for position, number := range r.tracked {
		for _, x := range seeds[int(number)*items:][:items] {
			totals[position] += x
		}
	}
	// Among substitutes, the highest prices are the best for a set that holds at most one seed.
	unchanged := 0.0
	if r.table.Substitutes() {
		unchanged = 1 + 1e-9
	}
	supply := make([]float64, items)
	for k := range r.sets {
		set := &r.sets[k]
		members := r.members[set.start:set.end]
		total := 0.0
		for _, position := range members {
			total += totals[position]
		}
		if !set.discounted && total <= unchanged {
			continue
		}
		clear(supply)
		for _, position := range members {
			if totals[position] == 0 {
				continue
			}
			for item, x := range seeds[int(r.tracked[position])*items:][:items] {
				supply[item] += x
			}
		}
		r.reprice(k, supply, step)
	}
}

// reprice moves each price of a set against the excess of its seeds over its root's demand.
func (r *row) reprice(k int, supply []float64, step float64) {
	set, prices := &r.sets[k], r.prices[k*len(supply):][:len(supply)]
	changed := false
	set.discounted = set.free != 0
	for item, price := range prices {
		if set.free.Has(item) {
			continue
		}
		excess := supply[item] - float64(set.demanded>>item&1)
		limit := r.highestPrice(set, item)
		prices[item] = min(max(price-step*limit*excess, 0), limit)
		set.discounted = set.discounted || prices[item] < limit
		if prices[item] != price {
			changed = true
			r.pay(&r.cuts[present], set, item, prices[item]-price)
		}
	}
	if changed {
		before := set.surplus
		set.demanded, set.surplus = r.demand(set, prices)
		r.cuts[present].base += r.unit * float64(set.count) * (set.surplus - before)
	}
}

// target returns τ of step 8: what an allocation that meets the floors and reaches
// the objective t must show on the row's sets. It asks nothing unless it is positive.
func (r *row) target(t float64) float64 {
	if !r.objective {
		t = r.floor
	}
	return t - math.Sqrt(2*t*r.slack)
}

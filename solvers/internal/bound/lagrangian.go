package bound

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/model/itemset"
)

// lagrangian is the relaxation of step 4. Each set R has a price λ(R, i) for each
// item. B(λ) is the roots' surplus, Σ_R max_A [f(A) − Σ_{i∈A} λ(R, i)], plus the
// most revenue that seeds within the limits can collect, where node v collects
// Σ_{R∋v} λ(R, i) as a seed of i. Any prices give a true bound.
type lagrangian struct {
	*groupedSets
	values *valueTable
	seller
	prices [parts]priceList
}

// jointBound is step 4, as a mean over the sets.
func jointBound(ctx context.Context, r Request, sets *groupedSets, values *valueTable) (Bound, error) {
	dual := newLagrangian(sets, values, jointLimits(r.Limits), func(fixed itemset.Set) itemset.Set { return fixed })
	total, err := dual.minimise(ctx, coldStep, nil)
	mean := total / sets.count
	return Bound{Proved: mean, Estimate: mean * values.withoutMargin()}, err
}

// priceList goes with a groupList.
type priceList struct {
	// lambda and seeds go by group and item. Seeds counts the group's nodes among the top seeds.
	lambda []float64
	seeds  []int32
	// free holds the items that fixed seeds give each group's root, at the price 0,
	// and demanded those that it takes.
	free, demanded []itemset.Set
	// surplus sums what the roots keep, and shift is the last change in nodeSums.
	surplus float64
	shift   [][]float64
	// scratch holds one group's prices less its offsets.
	scratch []float64
	_       parallel.Pad
}

// newLagrangian starts from the highest prices. Free says which of its items a set's fixed seeds give.
func newLagrangian(sets *groupedSets, values *valueTable, limits seedLimits, free func(fixed itemset.Set) itemset.Set) *lagrangian {
	items := len(values.maxPrice)
	d := &lagrangian{groupedSets: sets, values: values, seller: newSeller(sets.tracked, values.maxPrice, limits)}
	for p := range d.prices {
		list, prices := &sets.parts[p], &d.prices[p]
		prices.lambda = make([]float64, len(list.groups)*items)
		prices.seeds = make([]int32, len(list.groups)*items)
		prices.free = make([]itemset.Set, len(list.groups))
		prices.demanded = make([]itemset.Set, len(list.groups))
		prices.shift = byItemAndNode(items, len(sets.tracked.costs))
		prices.scratch = make([]float64, items)
		for k, g := range list.groups {
			offsets := list.offsetsOf(k, items)
			prices.free[k] = free(g.fixedItems)
			lambda := prices.lambda[k*items:][:items]
			for item := range items {
				if !prices.free[k].Has(item) {
					price := values.priceLimit(item, offsets)
					lambda[item] = price
					addToEach(d.nodeSums[item], list.members[g.start:g.end], price*float64(g.count))
				}
			}
			demanded, surplus := values.demandAt(lambda, offsets, prices.scratch)
			prices.demanded[k] = demanded
			prices.surplus += surplus * float64(g.count)
		}
	}
	return d
}

func byItemAndNode(items, nodes int) [][]float64 {
	table := make([][]float64, items)
	for item := range table {
		table[item] = make([]float64, nodes)
	}
	return table
}

func addToEach(sums []float64, nodes []int32, amount float64) {
	for _, v := range nodes {
		sums[v] += amount
	}
}

// surplus returns what the roots keep at the present prices. One whose set was cut has everything free.
func (d *lagrangian) surplus() float64 {
	total := d.cut * d.values.top.Proved
	for p := range d.prices {
		total += d.prices[p].surplus
	}
	return total
}

// Step sizes are shares of an item's highest price.
const (
	// coldStep starts from the highest prices, and warmStep from those of similar limits.
	coldStep, warmStep = 0.25, 0.1
	lastStep           = 0.004
	// The size falls by stepDecay at each step, and by stallDecay where a step gained nothing.
	stepDecay, stallDecay = 0.97, 0.9
	// The bound has converged once it falls by less than tolerance in window steps.
	tolerance, window = 3e-4, 8
)

// minimise lowers B(λ) by subgradient steps of falling size, and returns the least
// that it saw. If set, onBest is called whenever the present prices are the best so far.
func (d *lagrangian) minimise(ctx context.Context, step float64, onBest func()) (float64, error) {
	task := progress.Start(ctx, "bounding the optimum", 0)
	defer task.Finish()
	// While steps are larger, the bound may stand still only because they overshoot.
	const settledStep = 0.04
	var history []float64
	least := math.Inf(1)
	for ; ; step *= stepDecay {
		bound := d.surplus() + d.topSeeds()
		if bound >= least {
			step *= stallDecay
		} else {
			least = bound
			if onBest != nil {
				onBest()
			}
		}
		history = append(history, least)
		earlier := len(history) - 1 - window
		if step < lastStep || step < settledStep && earlier >= 0 && history[earlier]-least <= tolerance*least {
			return least, nil
		}
		if err := d.subgradientStep(ctx, step); err != nil {
			return 0, err
		}
		task.Add(1)
	}
}

// subgradientStep moves each price against the excess of the top seeds in its set over its root's demand.
func (d *lagrangian) subgradientStep(ctx context.Context, step float64) error {
	err := parallel.For(ctx, d.workers, parts, func(_, p int) error {
		d.stepPart(&d.parts[p], &d.prices[p], step)
		return nil
	})
	d.changes = d.changes[:0]
	for p := range d.prices {
		for item, shifts := range d.prices[p].shift {
			sums := d.nodeSums[item]
			for v, shift := range shifts {
				sums[v] += shift
			}
			clear(shifts)
		}
	}
	return err
}

func (d *lagrangian) stepPart(list *groupList, prices *priceList, step float64) {
	items := len(d.values.maxPrice)
	// Few seeds change from one step to the next, so their counts are kept up to date.
	for _, change := range d.changes {
		for _, k := range list.holding[list.first[change.node]:list.first[change.node+1]] {
			prices.seeds[int(k)*items+change.item] += change.by
		}
	}
	if d.values.coverage {
		stepCoverage(list, prices, step)
		return
	}
	for k := range list.groups {
		lambda, seeds := prices.lambda[k*items:][:items], prices.seeds[k*items:][:items]
		demanded, free := prices.demanded[k], prices.free[k]
		offsets := list.offsetsOf(k, items)
		changed, before := false, 0.0
		for item, price := range lambda {
			excess := seeds[item] - int32(demanded>>item&1)
			if excess == 0 || excess > 0 && price == 0 || free.Has(item) {
				continue
			}
			limit := d.values.priceLimit(item, offsets)
			if excess < 0 && price == limit {
				continue
			}
			if !changed {
				changed = true
				_, before = d.values.demandAt(lambda, offsets, prices.scratch)
			}
			g := list.groups[k]
			lambda[item] = min(max(price-step*limit*float64(excess), 0), limit)
			addToEach(prices.shift[item], list.members[g.start:g.end], (lambda[item]-price)*float64(g.count))
		}
		if changed {
			demanded, after := d.values.demandAt(lambda, offsets, prices.scratch)
			prices.demanded[k] = demanded
			prices.surplus += (after - before) * float64(list.groups[k].count)
		}
	}
}

// stepCoverage is the same step for one item of utility 1, on which the layered bound spends
// most of its time. A root demands the item below the price 1, and keeps 1 less the price.
func stepCoverage(list *groupList, prices *priceList, step float64) {
	// Sifting first keeps an unpredictable branch out of the loop over all groups.
	var sifted [256]uint8
	for from := 0; from < len(list.groups); from += len(sifted) {
		lambda := prices.lambda[from:min(from+len(sifted), len(list.groups))]
		seeds, found := prices.seeds[from:][:len(lambda)], 0
		for k, price := range lambda {
			demand := oneIf(price < 1)
			sifted[uint8(found)] = uint8(k)
			found += int(oneIf(seeds[k] < demand) | oneIf(seeds[k] > demand)&oneIf(price > 0))
		}
		for _, k := range sifted[:found] {
			if prices.free[from+int(k)] != 0 {
				continue
			}
			g, price := list.groups[from+int(k)], lambda[k]
			lambda[k] = min(max(price-step*float64(seeds[k]-oneIf(price < 1)), 0), 1)
			shift := (lambda[k] - price) * float64(g.count)
			addToEach(prices.shift[0], list.members[g.start:g.end], shift)
			prices.surplus -= shift
		}
	}
}

// oneIf compiles to a flag read, not a branch.
func oneIf(condition bool) int32 {
	if condition {
		return 1
	}
	return 0
}

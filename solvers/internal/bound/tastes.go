package bound

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// rareNoise is the chance, for each item, that its noise is clipped under tastes. What
// clipping removes is added back for every node, so it has to be tiny.
const rareNoise = 1e-9

// personalValues are the values of step 4 under tastes. Each set has those of its own root in one
// outcome of the noise. They are a common table, for the highest tastes and noise, plus an offset for each item.
type personalValues struct {
	*rrset.Collection
	random rng.Stream
	// highest holds the quantile at which each item's noise is clipped.
	highest [itemset.MaxItems]float64
}

// upperByTaste is Upper for a problem with tastes.
func upperByTaste(ctx context.Context, r Request, available itemset.Set) (Bound, error) {
	catalog := r.Samples.Catalog
	personal := &personalValues{Collection: r.Samples, random: r.Random}
	for item, listed := range catalog.Items() {
		if listed.Noise != nil {
			personal.highest[item] = listed.Noise.Quantile(1 - rareNoise)
		}
	}
	values := exactValues(catalog.Rank(nil, &personal.highest), available, catalog.Len())
	if values.top.Proved == 0 {
		return Bound{}, nil
	}
	typical, ofCut := personal.survey(values)
	// An untracked node is credited with the highest values, so more nodes must be tracked.
	r.MinScore *= typical / values.top.Proved
	sets, err := newGroupedSets(ctx, r, available, 2*catalog.Len(), personal)
	if err != nil {
		return Bound{}, err
	}
	sets.cut = ofCut / values.top.Proved
	mean, err := jointBound(ctx, r, sets, values)
	if err != nil {
		return Bound{}, err
	}
	_, excess := catalog.Ceiling(rareNoise)
	a := values.top.Proved * math.Log(1/r.Delta) / sets.count
	mass := r.Samples.Roots.Mass
	proved := min(stats.ChernoffUpper(mean.Proved, a), values.top.Proved) + excess
	return Bound{Proved: mass * proved, Estimate: mass * mean.Estimate, Method: Joint}, nil
}

func (p *personalValues) kind(root int32) rootKind {
	if p.Catalog.Noisy() {
		return uniqueRoot
	}
	return rootKind(p.Tastes.Of[root])
}

// offsets appends for each item how far a set's value of it lies below the table's, rounded up.
func (p *personalValues) offsets(into []float32, batch, lane int, root int32) []float32 {
	random := p.random.Sub(uint64(batch*rrset.Lanes + lane))
	for item, listed := range p.Catalog.Items() {
		offset := p.Tastes.Shift(p.Tastes.Of[root], item)
		if listed.Noise != nil {
			offset += min(listed.Noise.Quantile(random.Float())-p.highest[item], 0)
		}
		rounded := float32(max(offset, -math.MaxFloat32))
		if float64(rounded) < offset {
			rounded = math.Nextafter32(rounded, 0)
		}
		into = append(into, rounded)
	}
	return into
}

// survey returns about the mean value of one item to a root, and the total over the cut sets of all items together.
func (p *personalValues) survey(values *valueTable) (typical, ofCut float64) {
	const typicalBatches = 16
	var offsets []float32
	free := make([]float64, p.Catalog.Len())
	scratch := make([]float64, len(free))
	var alone stats.Sum
	for k := range p.Batches() {
		roots, cut := p.RootsOf(k)
		for lane, root := range roots {
			if k >= typicalBatches && cut>>lane&1 == 0 {
				continue
			}
			offsets = p.offsets(offsets[:0], k, lane, root)
			for item, offset := range offsets {
				alone.Add(max(values.maxPrice[item]+float64(offset), 0))
			}
			if cut>>lane&1 != 0 {
				_, best := values.demandAt(free, offsets, scratch)
				ofCut += best
			}
		}
	}
	return alone.Mean(), ofCut
}

// demandAt is demand for a root whose values differ from the table's by offsets, which may be nil.
// Valuing an item less is the same as paying more for it.
func (t *valueTable) demandAt(prices []float64, offsets []float32, scratch []float64) (itemset.Set, float64) {
	if offsets == nil {
		return t.demand(prices)
	}
	for item, offset := range offsets {
		scratch[item] = prices[item] - float64(offset)
	}
	return t.demand(scratch)
}

// priceLimit returns the price at which a root with those offsets, which may be nil, never takes an item.
func (t *valueTable) priceLimit(item int, offsets []float32) float64 {
	if offsets == nil {
		return t.maxPrice[item]
	}
	return max(t.maxPrice[item]+float64(offsets[item]), 0)
}

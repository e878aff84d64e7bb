package hazard

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/welmax/welmax/internal/base/stats"
)

// Bin is a group of arcs of similar rate. It compares the model's rate with the one on held-out items.
type Bin struct {
	// Predicted is the arcs' mean rate, weighted by exposure.
	Predicted float64
	// Observed is the rate that fits them best, with all else as in the model.
	// Its StdErr is a sandwich estimate by item, which holds the other bins fixed.
	Observed, StdErr float64
}

const (
	maxBins = 6
	// minBinEvents is the fewest events that a bin should expect, which gives a relative error of about a third.
	minBinEvents = 10
	// minMultiplierChange ends the calibration well within any bin's standard error.
	minMultiplierChange = 1e-4
)

// calibrator fits one multiplier of the rates to each bin, by EM.
type calibrator struct {
	*Data
	model  *Model
	tables *tables
	// bin is by arc. The others are by bin.
	bin                             []uint8
	exposure, expected, multipliers []float64
	hazards                         []float64
}

// Calibrate sorts the arcs into bins by their rate under a model of other items.
func (d *Data) Calibrate(ctx context.Context, m *Model) ([]Bin, error) {
	c := &calibrator{
		Data: d, model: m, tables: newTables(m, d),
		hazards: make([]float64, d.maxAdopters),
	}
	c.assignBins()
	for range maxIterations {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if c.iterate() < minMultiplierChange {
			break
		}
	}
	stdErrs := c.stdErrs()
	var bins []Bin
	for bin, expected := range c.expected {
		if expected > 0 {
			rate := expected / c.exposure[bin]
			bins = append(bins, Bin{rate, rate * c.multipliers[bin], rate * stdErrs[bin]})
		}
	}
	return bins, nil
}

// assignBins makes bins that expect about equally many events.
func (c *calibrator) assignBins() {
	exposures := make([]float64, len(c.Graph.Out().Other))
	c.arcExposures(c.tables, exposures)
	// A histogram of the rates' leading bits, 16 steps to each doubling, spares sorting the arcs.
	step := func(arc int) int { return int(math.Float64bits(c.model.Rate(uint32(arc))) >> 48) }
	below := make([]float64, 1<<15+1)
	for arc, exposure := range exposures {
		below[step(arc)+1] += c.model.Rate(uint32(arc)) * exposure
	}
	for s := 1; s < len(below); s++ {
		below[s] += below[s-1]
	}
	total := slices.Max(below)
	bins := int(max(1, min(maxBins, total/minBinEvents)))
	cuts := make([]float64, bins-1)
	for i := range cuts {
		cuts[i] = total * float64(i+1) / float64(bins)
	}
	c.bin = make([]uint8, len(exposures))
	c.exposure = make([]float64, bins)
	c.expected = make([]float64, bins)
	c.multipliers = ones(bins)
	for arc, exposure := range exposures {
		bin := sort.SearchFloat64s(cuts, (below[step(arc)]+below[step(arc)+1])/2)
		c.bin[arc] = uint8(bin)
		c.exposure[bin] += exposure
		c.expected[bin] += c.model.Rate(uint32(arc)) * exposure
	}
}

// each calls visit for every pair of an item in which the head followed, with the
// hazard that it adds at a multiplier of 1, and the head's whole hazard.
func (c *calibrator) each(it item, visit func(bin uint8, unit, hazard float64)) {
	if len(it.followed) == 0 {
		return
	}
	c.tables.backgroundHazards(c.model, it.Cascade, c.hazards)
	for _, p := range it.followed {
		c.hazards[p.head] += c.multipliers[c.bin[p.arc]] * c.model.Rate(p.arc) * c.tables.delayPMF[p.lag]
	}
	for _, p := range it.followed {
		visit(c.bin[p.arc], c.model.Rate(p.arc)*c.tables.delayPMF[p.lag], c.hazards[p.head])
	}
}

// iterate returns the largest change of a multiplier.
func (c *calibrator) iterate() (change float64) {
	gains := make([]float64, len(c.multipliers))
	for _, it := range c.items {
		c.each(it, func(bin uint8, unit, hazard float64) { gains[bin] += unit / adoptionChance(hazard) })
	}
	for bin, old := range c.multipliers {
		if c.expected[bin] > 0 {
			c.multipliers[bin] *= gains[bin] / c.expected[bin]
			change = max(change, math.Abs(c.multipliers[bin]-old))
		}
	}
	return change
}

// stdErrs returns the standard errors of the multipliers.
func (c *calibrator) stdErrs() []float64 {
	bins := len(c.multipliers)
	out := c.Graph.Out()
	scores := make([]float64, bins)
	residuals := make([]stats.Residuals, bins)
	information := make([]float64, bins)
	units := make([]float64, c.maxAdopters*bins)
	for _, it := range c.items {
		clear(scores)
		for at, user := range it.Users {
			share := c.tables.delayCDF[c.horizon(it.Periods[at])]
			for arc := uint32(out.Start[user]); arc < uint32(out.Start[user+1]); arc++ {
				scores[c.bin[arc]] -= c.model.Rate(arc) * share
			}
		}
		for _, p := range it.pairs {
			scores[c.bin[p.arc]] += c.model.Rate(p.arc) * c.tables.unspent(p)
		}
		c.each(it, func(bin uint8, unit, hazard float64) { scores[bin] += unit / adoptionChance(hazard) })
		for bin, score := range scores {
			residuals[bin].Add(score)
		}
		// An adoption's pairs in one bin count together, so their hazards are summed before they are squared.
		ofItem := units[:len(it.Users)*bins]
		clear(ofItem)
		for _, p := range it.followed {
			ofItem[int(p.head)*bins+int(c.bin[p.arc])] += c.model.Rate(p.arc) * c.tables.delayPMF[p.lag]
		}
		for at, unit := range ofItem {
			if unit > 0 {
				chance := adoptionChance(c.hazards[at/bins])
				information[at%bins] += unit * unit * (1 - chance) / (chance * chance)
			}
		}
	}
	stdErrs := make([]float64, bins)
	for bin := range stdErrs {
		switch {
		case c.multipliers[bin]*c.expected[bin] >= 1 && information[bin] > 0:
			stdErrs[bin] = residuals[bin].StdErr() / information[bin]
		case c.expected[bin] > 0:
			stdErrs[bin] = 1 / c.expected[bin] // The sandwich fails at zero, so use the effect of one event.
		}
	}
	return stdErrs
}

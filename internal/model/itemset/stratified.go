package itemset

import "github.com/welmax/welmax/internal/base/rng"

// DrawStratified fills a block with noise worlds that form a Latin hypercube,
// reusing their memory: each item's noise falls once into each of len(block)
// equally likely strata. Every world alone is distributed as those of Draw are,
// and the block's mean varies far less than that of independent ones.
func (c *Catalog) DrawStratified(block []World, random rng.Stream) {
	var strata [MaxItems][MaxStrata]uint8
	for i := range c.noisy.Items() {
		for k := range block {
			place := random.Below(k + 1)
			strata[i][k] = strata[i][place]
			strata[i][place] = uint8(k)
		}
	}
	var shifts [MaxItems]float64
	for k := range block {
		for i := range c.noisy.Items() {
			p := (float64(strata[i][k]) + random.Float()) / float64(len(block))
			shifts[i] = c.items[i].Noise.Quantile(min(p, 1-0x1p-53))
		}
		block[k] = c.Rank(block[k], &shifts)
	}
}

// MaxStrata is the largest block that DrawStratified fills.
const MaxStrata = 16

package bound

import (
	"context"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/itemset"
)

// integrand is some functions of the noise. Each grows with the options'
// utilities, and lies between 0 and scale times the best of them.
type integrand struct {
	count int
	scale float64
	// add adds each function's value to sums, with all utilities clipped at a ceiling.
	add func(world itemset.World, ceiling float64, sums []float64)
}

const (
	// clipRisk is the chance, for each item, that its noise passes the ceiling.
	clipRisk = 1e-4
	// strata draws form one stratified block. More would save little, since
	// Bernstein's margin then comes from the number of blocks.
	strata = 4
)

// expectations bounds the functions' means from above, except with probability
// delta (step 2). They are exact if the noise has few outcomes. Otherwise they
// come from clipped draws, with the expected excess over the ceiling added back.
func expectations(ctx context.Context, r Request, random rng.Stream, f integrand, delta float64) ([]Bound, error) {
	catalog := r.Samples.Catalog
	draws := r.Effort.NoiseDraws(f.count + len(catalog.Options()))
	bounds := make([]Bound, f.count)
	if count := catalog.CountWorlds(); count <= float64(draws) {
		sums := make([]float64, f.count)
		for world := range catalog.Worlds(draws) {
			f.add(world, world[0].Utility, sums)
		}
		for k, sum := range sums {
			bounds[k] = Bound{Proved: sum / count, Estimate: sum / count}
		}
		return bounds, nil
	}

	ceiling, excess := catalog.Ceiling(clipRisk)
	var means [parts][]stats.Sum
	err := parallel.For(ctx, r.Samples.Workers, parts, func(_, part int) error {
		means[part] = make([]stats.Sum, f.count)
		stream := random.Sub(uint64(part))
		sums := make([]float64, f.count)
		var block [strata]itemset.World
		for k := range uint64(draws / parts / strata) {
			catalog.DrawStratified(block[:], stream.Sub(k))
			clear(sums)
			for _, world := range block {
				f.add(world, ceiling, sums)
			}
			for i, sum := range sums {
				means[part][i].Add(sum / strata)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for k := range bounds {
		var mean stats.Sum
		for _, part := range means {
			mean.Merge(part[k])
		}
		margin := mean.BernsteinMargin(f.scale*ceiling, delta/float64(f.count)) + f.scale*excess
		bounds[k] = Bound{Proved: mean.Mean() + margin, Estimate: mean.Mean()}
	}
	return bounds, nil
}

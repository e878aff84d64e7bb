package itemset

import (
	"iter"
	"math"
	"math/big"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/internal/base/rng"
)

// finite is noise with a few equally likely values.
type finite interface{ Values() []float64 }

// CountWorlds returns the number of equally likely worlds, which is infinite
// if any noise is continuous.
func (c *Catalog) CountWorlds() float64 {
	count := 1.0
	for i := range c.noisy.Items() {
		noise, ok := c.items[i].Noise.(finite)
		if !ok {
			return math.Inf(1)
		}
		count *= float64(len(noise.Values()))
	}
	return count
}

// Worlds yields equally weighted worlds that stand for the noise: all of them
// if there are no more than most, and otherwise that many evenly spread ones
// (a Kronecker sequence). Each is valid until the next.
func (c *Catalog) Worlds(most int) iter.Seq[World] {
	return func(yield func(World) bool) {
		count := c.CountWorlds()
		exhaustive := count <= float64(most)
		strides := kroneckerStrides(c.Len())
		var world World
		var shifts [MaxItems]float64
		for k := range int(min(count, float64(most))) {
			digits := k
			for i := range c.noisy.Items() {
				if noise := c.items[i].Noise; exhaustive {
					values := noise.(finite).Values()
					shifts[i], digits = values[digits%len(values)], digits/len(values)
				} else {
					shifts[i] = noise.Quantile(rng.Unit(uint64(k+1) * strides[i]))
				}
			}
			if world = c.Rank(world, &shifts); !yield(world) {
				return
			}
		}
	}
}

// shiftedWorlds yields a Kronecker sequence of worlds with a random shift, so that
// each world alone is distributed as those of Draw are. Each is valid until the next.
func (c *Catalog) shiftedWorlds(count int, strides []uint64, random rng.Stream) iter.Seq[World] {
	return func(yield func(World) bool) {
		var positions [MaxItems]uint64
		for i := range c.noisy.Items() {
			positions[i] = random.Uint64()
		}
		var world World
		var shifts [MaxItems]float64
		for range count {
			for i := range c.noisy.Items() {
				positions[i] += strides[i]
				shifts[i] = c.items[i].Noise.Quantile(rng.Unit(positions[i]))
			}
			if world = c.Rank(world, &shifts); !yield(world) {
				return
			}
		}
	}
}

// kroneckerStrides returns the fractional parts of the roots of primes, in
// units of 2⁻⁶⁴.
func kroneckerStrides(count int) []uint64 {
	var strides []uint64
	for n := int64(2); len(strides) < count; n++ {
		if big.NewInt(n).ProbablyPrime(0) {
			_, fraction := math.Modf(math.Sqrt(float64(n)))
			strides = append(strides, uint64(fraction*0x1p63)<<1)
		}
	}
	return strides
}

// Truncated returns E[max(0, U(i))] for each item i. The caller must not
// change it.
func (c *Catalog) Truncated() []float64 { return c.truncated() }

// ExpectedBest returns the expected utility of the best option, or of none.
func (c *Catalog) ExpectedBest() float64 { return c.best() }

func (c *Catalog) integrateItems() []float64 {
	truncated := make([]float64, c.Len())
	for i, item := range c.items {
		truncated[i] = Expect(item.Noise, func(shift float64) float64 { return max(0, item.Utility+shift) })
	}
	return truncated
}

func (c *Catalog) integrateBest() float64 {
	total, count := 0.0, 0.0
	for world := range c.Worlds(1 << 15) {
		total, count = total+world[0].Utility, count+1
	}
	// The best option is never worse than a given item, whatever the quadrature says.
	best := total / count
	for _, single := range c.Truncated() {
		best = max(best, single)
	}
	return best
}

// Expect returns E[f(N)]. For continuous noise it integrates over normal
// scores, which puts enough points in the tails.
func Expect(noise Noise, f func(shift float64) float64) float64 {
	total, mass := 0.0, 0.0
	switch listed := noise.(type) {
	case nil:
		return f(0)
	case finite:
		for _, value := range listed.Values() {
			total, mass = total+f(value), mass+1
		}
	default:
		const reach, step = 8, 1.0 / 512
		for z := -reach + step/2; z < reach; z += step {
			density := math.Exp(-z * z / 2)
			total += density * f(noise.Quantile(distuv.UnitNormal.CDF(z)))
			mass += density
		}
	}
	return total / mass
}

// Ceiling returns a utility that the best option passes with a probability of
// at most risk per item, and a bound on the expected excess over it.
func (c *Catalog) Ceiling(risk float64) (ceiling, excess float64) {
	var shifts [MaxItems]float64
	for i := range c.noisy.Items() {
		noise := c.items[i].Noise
		shifts[i] = noise.Quantile(1 - risk)
		// An upper sum over halving tails, as far as rng.Unit can reach.
		for tail := risk; tail > 0x1p-53; tail /= 2 {
			excess += tail * (noise.Quantile(1-max(tail/2, 0x1p-53)) - shifts[i])
		}
	}
	return c.Rank(nil, &shifts)[0].Utility, excess
}

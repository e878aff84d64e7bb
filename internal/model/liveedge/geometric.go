package liveedge

import (
	"math"
	"math/bits"

	"github.com/welmax/welmax/internal/base/rng"
)

// geometricSkip jumps along a row of coins to the next that succeeds, for coins of one
// probability. Coins that are less likely are served too, by keeping only a
// share of the candidates (thinning).
type geometricSkip struct {
	prob uint64
	// scale is 1/ln(1 − p).
	scale float64
}

// skips has 16 steps between each power of two and the next, so at most one
// candidate in 17 is wasted on rounding up.
var skips = func() (table [64 << skipBits]geometricSkip) {
	for k := range table {
		p := math.Ldexp(1+float64(k%(1<<skipBits)+1)/(1<<skipBits), k>>skipBits-63)
		prob := rng.FixedProb(p)
		table[k] = geometricSkip{prob, 1 / math.Log1p(-float64(prob)*0x1p-63)}
	}
	return table
}()

const skipBits = 4

// skipAbove returns a geometricSkip for a probability just above the given one.
func skipAbove(prob uint64) *geometricSkip {
	zeros := bits.LeadingZeros64(prob|1) % 64
	return &skips[(63-zeros)<<skipBits|int(prob<<zeros>>(63-skipBits))%(1<<skipBits)]
}

// gap returns how many coins fail before one succeeds, as a real number to be
// rounded down.
func (s *geometricSkip) gap(random uint64) float64 { return math.Log(rng.Unit(random)) * s.scale }

// keep returns 1 if a candidate of the given probability is live, else 0.
func (s *geometricSkip) keep(random, prob uint64) int {
	return int((rng.Scale(random, s.prob) - prob) >> 63)
}

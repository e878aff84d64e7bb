package rng

import (
	"math"
	"math/bits"
)

// Stride jumps along a row of coins to the next that succeeds, for coins of one
// probability. Coins that are less likely are served too, by keeping only a
// share of the landings.
type Stride struct {
	threshold uint64
	// scale is 1/ln(1 − p).
	scale float64
}

// strides has 16 steps between each power of two and the next, so at most one
// landing in 17 is wasted on rounding up.
var strides = func() (table [64 << strideBits]Stride) {
	for k := range table {
		p := math.Ldexp(1+float64(k%(1<<strideBits)+1)/(1<<strideBits), k>>strideBits-63)
		threshold := Threshold(p)
		table[k] = Stride{threshold, 1 / math.Log1p(-float64(threshold)*0x1p-63)}
	}
	return table
}()

const strideBits = 4

// StrideAbove returns a Stride for a probability just above a threshold's.
func StrideAbove(threshold uint64) *Stride {
	zeros := bits.LeadingZeros64(threshold|1) % 64
	return &strides[(63-zeros)<<strideBits|int(threshold<<zeros>>(63-strideBits))%(1<<strideBits)]
}

// Gap returns how many coins fail before one succeeds, as a real number to be
// rounded down.
func (s *Stride) Gap(random uint64) float64 { return math.Log(Unit(random)) * s.scale }

// Keep returns 1 if a landing on a coin of the given threshold counts, else 0.
func (s *Stride) Keep(random, threshold uint64) int {
	return int((Scale(random, s.threshold) - threshold) >> 63)
}

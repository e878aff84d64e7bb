// Package rng gives random streams that are named rather than shared. Whoever
// derives the same name gets the same numbers, which keeps results identical
// for any number of workers and lets allocations meet the same worlds.
//
// The generator is wyrand. Unlike those of math/rand/v2 it lives in one
// register, inlines into hot loops, and costs nothing to seed.
package rng

import "math/bits"

// Stream is a position in the generator's cycle.
type Stream uint64

// New returns the stream that a user's seed gives for one purpose.
func New(seed uint64, purpose Purpose) Stream {
	s := Stream(0).Sub(seed)
	for _, letter := range []byte(purpose) {
		s = s.Sub(uint64(letter))
	}
	return s
}

// Sub derives the stream numbered index, by the SplitMix64 finaliser.
func (s Stream) Sub(index uint64) Stream {
	z := uint64(s) + (index+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return Stream(z ^ z>>31)
}

// step is the distance between successive positions.
const step = 0xa0761d6478bd642f

// Skip returns the stream as it stands after count draws. Where each user of a
// stream draws a fixed number of times, it is a cheaper name than Sub.
func (s Stream) Skip(count uint64) Stream { return s + Stream(count)*step }

// Next returns the advanced stream and 64 random bits. Hot loops use it in
// place of Uint64, since taking the stream's address forces it into memory.
func (s Stream) Next() (Stream, uint64) {
	s += step
	hi, lo := bits.Mul64(uint64(s), uint64(s)^0xe7037ed1a0b428db)
	return s, hi ^ lo
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() (random uint64) {
	*s, random = s.Next()
	return random
}

// Float returns a uniform number strictly between 0 and 1.
func (s *Stream) Float() float64 { return Unit(s.Uint64()) }

// Below returns a uniform number in [0, n).
func (s *Stream) Below(n int) int { return int(Scale(s.Uint64(), uint64(n))) }

// Unit maps random bits into [2⁻⁵³, 1 − 2⁻⁵³].
func Unit(random uint64) float64 { return float64(int64(random>>11|1)) * 0x1p-53 }

// Scale maps random bits into [0, n).
func Scale(random, n uint64) uint64 {
	hi, _ := bits.Mul64(random, n)
	return hi
}

// FixedProb returns a probability in fixed point, with 1 as 2⁶³, for Hit.
func FixedProb(p float64) uint64 {
	if p >= 1 {
		return 1 << 63
	}
	return uint64(p * 0x1p63)
}

// Hit returns 1 with a fixed-point probability and otherwise 0, without
// a branch that the processor would mispredict.
func Hit(random, prob uint64) int { return int((random>>1 - prob) >> 63) }

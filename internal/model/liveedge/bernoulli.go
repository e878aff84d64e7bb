package liveedge

import (
	"math/bits"

	"github.com/welmax/welmax/internal/base/rng"
)

// packedCoins is the number of coins on a bernoulli32.
const packedCoins = 32

// packedDraws is the number of draws that a toss takes from its stream.
const packedDraws = 4

// bernoulli32 tosses many coins at once, without a loop or a branch. It holds each
// probability in a byte, rounded up to a multiple of 1/128, so a coin that
// comes up must still pass confirmCoin.
type bernoulli32 [packedDraws]uint64

const (
	lowBits     = 0x7f7f7f7f7f7f7f7f
	packedShift = 63 - 7
)

// roundUp returns a prob in 128ths.
func roundUp(prob uint64) uint64 { return (prob + 1<<packedShift - 1) >> packedShift }

// newBernoulli32 holds up to packedCoins probs.
func newBernoulli32(probs []uint64) bernoulli32 {
	coins := bernoulli32{lowBits, lowBits, lowBits, lowBits}
	for k, prob := range probs {
		coins[k%4] += roundUp(prob) << (k / 4 * 8)
	}
	return coins
}

// toss returns a bit for each coin that came up, to be read by firstCoin. A
// coin of probability c/128 is the byte 127 + c. Subtracting a uniform r in
// [0, 128) leaves its top bit set exactly when r < c.
func (t *bernoulli32) toss(random rng.Stream) uint64 {
	random, a := random.Next()
	random, b := random.Next()
	random, c := random.Next()
	_, d := random.Next()
	return (t[0]-a&lowBits)&^lowBits>>7 | (t[1]-b&lowBits)&^lowBits>>6 |
		(t[2]-c&lowBits)&^lowBits>>5 | (t[3]-d&lowBits)&^lowBits>>4
}

// firstCoin returns the coin behind the lowest bit of a toss.
func firstCoin(toss uint64) int64 {
	bit := int64(bits.TrailingZeros64(toss | 1<<63))
	return bit>>3<<2 | bit&3
}

// confirmCoin returns 1 if a coin that came up on a bernoulli32 counts, else 0.
func confirmCoin(random, prob uint64) int {
	return int((rng.Scale(random, roundUp(prob)<<packedShift) - prob) >> 63)
}

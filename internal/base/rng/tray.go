package rng

import "math/bits"

// TraySize is the number of coins on a Tray.
const TraySize = 32

// TrayDraws is the number of draws that a toss takes from its stream.
const TrayDraws = 4

// Tray tosses many coins at once, without a loop or a branch. It holds each
// probability in a byte, rounded up to a multiple of 1/128, so a coin that
// comes up must still pass Confirm.
type Tray [TrayDraws]uint64

const (
	lowBits   = 0x7f7f7f7f7f7f7f7f
	trayShift = 63 - 7
)

// roundUp returns a threshold in 128ths.
func roundUp(threshold uint64) uint64 { return (threshold + 1<<trayShift - 1) >> trayShift }

// NewTray holds up to TraySize thresholds.
func NewTray(thresholds []uint64) Tray {
	tray := Tray{lowBits, lowBits, lowBits, lowBits}
	for k, threshold := range thresholds {
		tray[k%4] += roundUp(threshold) << (k / 4 * 8)
	}
	return tray
}

// Toss returns a bit for each coin that came up, to be read by FirstCoin. A
// byte of 127 + c keeps its top bit on losing 7 random bits c times in 128.
func (t *Tray) Toss(random Stream) uint64 {
	random, a := random.Next()
	random, b := random.Next()
	random, c := random.Next()
	_, d := random.Next()
	return (t[0]-a&lowBits)&^lowBits>>7 | (t[1]-b&lowBits)&^lowBits>>6 |
		(t[2]-c&lowBits)&^lowBits>>5 | (t[3]-d&lowBits)&^lowBits>>4
}

// FirstCoin returns the coin behind the lowest bit of a toss.
func FirstCoin(toss uint64) int64 {
	bit := int64(bits.TrailingZeros64(toss | 1<<63))
	return bit>>3<<2 | bit&3
}

// Confirm returns 1 if a coin that came up on a Tray counts, else 0.
func Confirm(random, threshold uint64) int {
	return int((Scale(random, roundUp(threshold)<<trayShift) - threshold) >> 63)
}

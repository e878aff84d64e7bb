package parquet

import (
	"math"
	"strconv"
	"testing"
)

func TestFloat16Text(t *testing.T) {
	// The values are the examples of IEEE 754's binary16, as NumPy prints them.
	for bits, want := range map[uint16]string{
		0x3c00: "1", 0xc000: "-2", 0x2e66: "0.1", 0x3555: "0.3333", 0x7bff: "65504", 0x0001: "6e-08", 0x7c00: "+Inf", 0x7e00: "",
	} {
		if got := float16Text(bits); got != want {
			t.Errorf("%#x is %q, want %q", bits, got, want)
		}
	}
	previous := math.Inf(-1)
	for bits := range uint16(0x7c00) {
		value, err := strconv.ParseFloat(float16Text(bits), 64)
		if err != nil || value <= previous {
			t.Fatalf("%#x is %v, after %v", bits, value, previous)
		}
		previous = value
	}
}

package rng

import (
	"math"
	"testing"
)

func TestStridesHitEachCoinWithItsProbability(t *testing.T) {
	const coins = 2e6
	for _, p := range []float64{0, 0.0003, 1.0 / 64, 0.1, 0.5, 1} {
		random, threshold, hits := New(1, "test"), Threshold(p), 0
		stride := StrideAbove(threshold)
		for at := math.Floor(stride.Gap(random.Uint64())); at < coins; at += 1 + math.Floor(stride.Gap(random.Uint64())) {
			hits += stride.Keep(random.Uint64(), threshold)
		}
		if math.Abs(float64(hits)-coins*p) > 4*math.Sqrt(coins*p*(1-p)) {
			t.Errorf("%d hits at probability %v", hits, p)
		}
	}
}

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

func TestTrayHitsEachCoinWithItsProbability(t *testing.T) {
	const tosses = 200000
	chances := []float64{1, 0.999, 0.5, 1.0 / 128, 0.0003, 0}
	for len(chances) < TraySize-1 {
		chances = append(chances, 1/float64(len(chances)))
	}
	var thresholds []uint64
	for _, p := range chances {
		thresholds = append(thresholds, Threshold(p))
	}
	tray, random, hits := NewTray(thresholds), New(1, "test"), make([]int, len(chances))
	for k := range uint64(tosses) {
		for up := tray.Toss(random.Sub(k)); up != 0; up &= up - 1 {
			hits[FirstCoin(up)] += Confirm(random.Uint64(), thresholds[FirstCoin(up)])
		}
	}
	for coin, p := range chances {
		if math.Abs(float64(hits[coin])-tosses*p) > 4*math.Sqrt(tosses*p*(1-p)) {
			t.Errorf("coin %d: %d hits at probability %v", coin, hits[coin], p)
		}
	}
}

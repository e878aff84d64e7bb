package liveedge

import (
	"math"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
)

func TestGeometricSkipsHitEachCoinWithItsProbability(t *testing.T) {
	const coins = 2e6
	for _, p := range []float64{0, 0.0003, 1.0 / 64, 0.1, 0.5, 1} {
		random, prob, hits := rng.New(1, "test"), rng.FixedProb(p), 0
		skip := skipAbove(prob)
		for at := math.Floor(skip.gap(random.Uint64())); at < coins; at += 1 + math.Floor(skip.gap(random.Uint64())) {
			hits += skip.keep(random.Uint64(), prob)
		}
		if math.Abs(float64(hits)-coins*p) > 4*math.Sqrt(coins*p*(1-p)) {
			t.Errorf("%d hits at probability %v", hits, p)
		}
	}
}

func TestPackedCoinsHitWithTheirProbability(t *testing.T) {
	const tosses = 200000
	chances := []float64{1, 0.999, 0.5, 1.0 / 128, 0.0003, 0}
	for len(chances) < packedCoins-1 {
		chances = append(chances, 1/float64(len(chances)))
	}
	var probs []uint64
	for _, p := range chances {
		probs = append(probs, rng.FixedProb(p))
	}
	coins, random, hits := newBernoulli32(probs), rng.New(1, "test"), make([]int, len(chances))
	for k := range uint64(tosses) {
		for up := coins.toss(random.Sub(k)); up != 0; up &= up - 1 {
			hits[firstCoin(up)] += confirmCoin(random.Uint64(), probs[firstCoin(up)])
		}
	}
	for coin, p := range chances {
		if math.Abs(float64(hits[coin])-tosses*p) > 4*math.Sqrt(tosses*p*(1-p)) {
			t.Errorf("coin %d: %d hits at probability %v", coin, hits[coin], p)
		}
	}
}

package bound

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/model/diffusion"
)

// Precision says how long to simulate for a lower bound.
type Precision struct {
	// Margin is the share of the welfare that the bound should give away.
	Margin float64
	// Fewest and Most limit the number of diffusions; Most has the last word.
	Fewest, Most int
}

// Lower returns a welfare that the seeds reach, except with probability delta,
// and the number of diffusions run. The simulator's worlds must have had no
// part in choosing the seeds.
func Lower(ctx context.Context, simulator *diffusion.Simulator, seeds []diffusion.Offer, delta float64, precision Precision) (float64, int, error) {
	// A pilot, whose worlds are not used again, sets the count and the stake.
	pilot := make([]float64, 128)
	if err := simulator.Welfares(ctx, seeds, 0, pilot); err != nil {
		return 0, 0, err
	}
	mean, variance := stat.MeanVariance(pilot, nil)
	spread, logRisk := 1.0, math.Log(1/delta)
	if mean > 0 {
		spread = variance / (mean * mean)
	}
	wanted := 2 * logRisk * spread / (precision.Margin * precision.Margin)
	welfares := make([]float64, int(min(max(wanted, float64(precision.Fewest)), float64(precision.Most))))
	stake := min(math.Sqrt(2*logRisk/(spread*float64(len(welfares)))), 0.9)

	task := progress.Start(ctx, "certifying", int64(len(welfares)))
	defer task.Finish()
	for done, piece := 0, len(welfares)/32+64; done < len(welfares); done += piece {
		part := welfares[done:min(done+piece, len(welfares))]
		if err := simulator.Welfares(ctx, seeds, len(pilot)+done, part); err != nil {
			return 0, 0, err
		}
		task.Add(int64(len(part)))
	}
	return lowerMean(welfares, stake, delta), len(pilot) + len(welfares), nil
}

// lowerMean bounds the expectation of independent values that are not negative,
// however large they may be. Betting a stake of one's capital on each value,
// at odds that are fair for a mean m, multiplies it by 1/delta with probability
// at most delta if m is the true mean. It returns the largest m so refuted
// (Waudby-Smith and Ramdas, JRSS B 2024).
func lowerMean(values []float64, stake, delta float64) float64 {
	refuted, standing := 0.0, stat.Mean(values, nil)
	for round := 0; round < 20 && standing > 0; round++ {
		m, logCapital := (refuted+standing)/2, 0.0
		for _, value := range values {
			logCapital += math.Log(1 - stake + stake*value/m)
		}
		if logCapital >= math.Log(1/delta) {
			refuted = m
		} else {
			standing = m
		}
	}
	return refuted
}

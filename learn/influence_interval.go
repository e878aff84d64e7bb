package learn

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/learn/internal/hazard"
)

const intervalConfidence = 0.95

// findInterval gives the constant an interval that allows for its variance and its bias.
//
// The constant tends to be too high and the cautious fit too low, so the interval runs
// from the lower confidence limit of the latter to the upper one of the former.
func (f *influenceFit) findInterval(ctx context.Context, whole *hazard.Data, constant *hazard.Model) error {
	if whole.ExplainedItems() < minCheckedItems {
		return nil
	}
	deviation, margin, err := f.samplingError(ctx, whole, hazard.Constant, constant)
	if err != nil || math.IsNaN(deviation) {
		return err
	}
	cautious, err := hazard.FitCautious(ctx, whole, constant)
	if err != nil {
		return err
	}
	c := &f.result.Constant
	c.High = min(1, c.Probability+margin)
	c.StdErr = math.Hypot(deviation, c.Probability)
	if cautious == nil {
		return nil
	}
	_, cautiousMargin, err := f.samplingError(ctx, whole, hazard.Cautious, cautious)
	lower := hazard.Probability(cautious.Scale)
	c.Low = max(0, min(lower-cautiousMargin, c.Probability-margin))
	c.StdErr = math.Hypot(deviation, c.Probability-lower)
	return err
}

// samplingError returns the standard error of a fitted constant, and the margin of its
// interval, or NaN if the log is too small. It refits to random halves of the items, whose
// estimates vary around the full one as much as that varies around its expectation.
func (f *influenceFit) samplingError(
	ctx context.Context, whole *hazard.Data, kind hazard.Kind, fitted *hazard.Model,
) (deviation, margin float64, err error) {
	// A half with nothing to explain leaves NaN.
	halves := slices.Repeat([]float64{math.NaN()}, f.settings.Replicates)
	err = parallel.For(ctx, f.workers, len(halves), func(_, half int) error {
		defer f.task.Add(1)
		random := rng.New(f.settings.Seed, rng.Bootstrap).Sub(uint64(half))
		data := whole.Select(func(int) bool { return random.Below(2) == 0 })
		if data.ExplainedItems() == 0 {
			return nil
		}
		model, err := hazard.Fit(ctx, data, hazard.Spec{Kind: kind}, fitted)
		if err == nil {
			halves[half] = hazard.Probability(model.Scale)
		}
		return err
	})
	halves = slices.DeleteFunc(halves, math.IsNaN)
	if err != nil || len(halves) < minCheckReplicates {
		return math.NaN(), math.NaN(), err
	}
	deviation = stat.StdDev(halves, nil)
	observations := min(len(halves), whole.ExplainedItems())
	return deviation, deviation * studentsT(observations).Quantile((1+intervalConfidence)/2), nil
}

package learn

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/learn/internal/hazard"
	"github.com/welmax/welmax/uic"
)

const (
	intervalConfidence = 0.95
	shuffleLevel       = 0.01
	// minCheckedItems is the fewest items with something to explain from which a standard error is taken.
	minCheckedItems = 3
)

var comparedModels = []InfluenceModel{NoInfluence, Constant, ByUser, ByUserLight, InDegree}

// compareModels fits every model to most items and scores it on the others. It
// then chooses one, unless the settings have.
func (f *influenceFit) compareModels(ctx context.Context, whole *hazard.Data) error {
	training := whole.Select(func(item int) bool { return !f.heldOut[item] })
	heldOut := whole.Select(func(item int) bool { return f.heldOut[item] })
	if training.ExplainedItems() < minCheckedItems || heldOut.ExplainedItems() < minCheckedItems {
		f.result.Chosen = cmp.Or(f.result.Chosen, Constant)
		return nil
	}
	constant, err := f.fit(ctx, training, Constant, nil)
	if err != nil {
		return err
	}
	scores := make([]HeldOut, len(comparedModels))
	losses := make([][]float64, len(comparedModels))
	err = parallel.For(ctx, f.workers, len(comparedModels), func(_, job int) (err error) {
		model := constant
		if comparedModels[job] != Constant {
			if model, err = f.fit(ctx, training, comparedModels[job], constant); err != nil {
				return err
			}
		}
		losses[job] = heldOut.Losses(model)
		scores[job] = HeldOut{Model: comparedModels[job], MeanProbability: model.MeanProbability()}
		if !f.settings.NoChecks && comparedModels[job] != NoInfluence {
			scores[job].Calibration, err = calibration(ctx, heldOut, model)
		}
		return err
	})
	if err != nil {
		return err
	}
	lossesOf := func(model InfluenceModel) []float64 { return losses[slices.Index(comparedModels, model)] }
	difference := func(model, from InfluenceModel) (mean, stdErr float64) {
		return heldOut.PerAdoption(floats.SubTo(make([]float64, len(lossesOf(model))), lossesOf(model), lossesOf(from)))
	}
	for i, model := range comparedModels {
		scores[i].Loss, scores[i].StdErr = difference(model, NoInfluence)
	}
	f.result.Models = scores
	f.result.BackgroundLoss, _ = heldOut.PerAdoption(lossesOf(NoInfluence))
	if f.result.Chosen == "" {
		f.result.Chosen = Constant
		if loss, stdErr := difference(ByUser, Constant); loss < -stdErr {
			f.result.Chosen = ByUser
		}
	}
	return nil
}

func calibration(ctx context.Context, heldOut *hazard.Data, model *hazard.Model) ([]CalibrationPoint, error) {
	bins, err := heldOut.Calibrate(ctx, model)
	var points []CalibrationPoint
	for _, bin := range bins {
		observed := uic.Estimate{Mean: hazard.Probability(bin.Observed), StdErr: bin.StdErr * math.Exp(-bin.Observed)}
		points = append(points, CalibrationPoint{hazard.Probability(bin.Predicted), observed})
	}
	return points, err
}

// replicate fits the constant to shuffled logs, and to random halves of the items.
func (f *influenceFit) replicate(ctx context.Context, whole *hazard.Data, constant *hazard.Model) error {
	provenance.Seed(f.settings.Seed)
	count := f.settings.Replicates
	// The shuffles come first. A half with nothing to explain leaves NaN.
	values := slices.Repeat([]float64{math.NaN()}, 2*count)
	err := parallel.For(ctx, f.workers, len(values), func(_, job int) (err error) {
		var data *hazard.Data
		if job < count {
			data, err = hazard.Prepare(ctx, f.Shuffled(rng.New(f.settings.Seed, rng.TimeShuffle).Sub(uint64(job))))
		} else {
			random := rng.New(f.settings.Seed, rng.Bootstrap).Sub(uint64(job - count))
			data = whole.Select(func(int) bool { return random.Below(2) == 0 })
		}
		if err != nil || data.ExplainedItems() == 0 {
			return err
		}
		model, err := f.fit(ctx, data, Constant, constant)
		if err == nil {
			values[job] = hazard.Probability(model.Scale)
		}
		return err
	})
	if err != nil {
		return err
	}
	f.result.Shuffle = newShuffleTest(f.result.Constant.Probability, values[:count])
	halves := slices.DeleteFunc(values[count:], math.IsNaN)
	if whole.ExplainedItems() >= minCheckedItems && len(halves) >= minReplicates {
		f.result.Constant.setInterval(halves)
	}
	return nil
}

// setInterval uses that an estimate from a random half of the items varies about
// the whole's as much as the whole's does about the truth.
func (c *ConstantFit) setInterval(halves []float64) {
	c.StdErr = stat.StdDev(halves, nil)
	margin := c.StdErr * studentsT(len(halves)).Quantile((1+intervalConfidence)/2)
	c.Low = max(0, c.Probability-margin)
	c.High = min(1, c.Probability+margin)
}

func newShuffleTest(constant float64, shuffled []float64) *ShuffleTest {
	test := &ShuffleTest{Shuffles: len(shuffled)}
	test.Mean, test.StdDev = stat.MeanStdDev(shuffled, nil)
	// A smaller spread is below what the fits resolve.
	const minRelativeSpread = 1e-3
	spread := max(test.StdDev, minRelativeSpread*constant) * math.Sqrt(1+1/float64(len(shuffled)))
	test.PValue = studentsT(len(shuffled)).Survival((constant - test.Mean) / spread)
	test.Detected = test.PValue < shuffleLevel
	return test
}

func studentsT(observations int) distuv.StudentsT {
	return distuv.StudentsT{Sigma: 1, Nu: float64(observations - 1)}
}

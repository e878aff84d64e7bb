package learn

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/learn/internal/hazard"
	"github.com/welmax/welmax/uic"
)

// minCheckedItems is the fewest items with something to explain from which a standard error is taken.
const minCheckedItems = 3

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
	best := slices.MinFunc([]InfluenceModel{Constant, ByUser, ByUserLight}, func(a, b InfluenceModel) int {
		return cmp.Compare(floats.Sum(lossesOf(a)), floats.Sum(lossesOf(b)))
	})
	for i, model := range comparedModels {
		scores[i].Loss, scores[i].StdErr = difference(model, NoInfluence)
		scores[i].Behind.Mean, scores[i].Behind.StdErr = difference(model, best)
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

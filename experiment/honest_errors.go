package experiment

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic"
)

// evaluationModels holds the model that scores the seeds, and those that predict nearly as well.
type evaluationModels struct {
	best   learn.InfluenceModel
	rivals []learn.InfluenceModel
	// chances holds, for each rival, the probability that another log would rank it above best.
	chances []float64
}

// chooseEvaluationModels takes the model of lowest held-out loss among those that can be fitted.
func chooseEvaluationModels(models []learn.HeldOut) evaluationModels {
	// A rival with less chance than this adds too little to the errors to be worth scoring.
	const minChance = 0.05
	chosen := evaluationModels{best: learn.Constant}
	found := false
	for _, m := range models {
		if m.Model == learn.NoInfluence || m.Model == learn.InDegree {
			continue
		}
		if m.Behind.Mean == 0 && !found {
			chosen.best = m.Model
			found = true
			continue
		}
		// This log and the other both have sampling error, hence the square root of 2.
		if chance := distuv.UnitNormal.Survival(m.Behind.Mean / m.Behind.StdErr / math.Sqrt2); chance >= minChance {
			chosen.rivals = append(chosen.rivals, m.Model)
			chosen.chances = append(chosen.chances, chance)
		}
	}
	return chosen
}

func (e evaluationModels) models() []learn.InfluenceModel {
	return append([]learn.InfluenceModel{e.best}, e.rivals...)
}

// summarise averages a model's trials.
func (s HonestSettings) summarise(model learn.InfluenceModel, trials []trial, judges evaluationModels) HonestRow {
	// In-sample welfare depends on the training items alone, and the other figures on both parts.
	// For their welfare the larger ratio is safe. Differences vary more between splits, and the mean ratio suffices.
	trainingRatio := s.Share / (1 - s.Share)
	welfareRatio := max(trainingRatio, 1/trainingRatio)
	differenceRatio := (trainingRatio + 1/trainingRatio) / 2
	outOfSample := func(sizeRatio float64, figure func(*uic.Comparisons) uic.Estimate) uic.Estimate {
		under := func(judge int) uic.Estimate {
			return average(trials, sizeRatio, func(t trial) uic.Estimate { return figure(t.outOfSample[judge]) })
		}
		// Another log might choose another evaluation model, which adds to the variance between logs.
		estimate := under(0)
		for rival, chance := range judges.chances {
			shift := under(rival+1).Mean - estimate.Mean
			estimate.StdErr = math.Hypot(estimate.StdErr, shift*math.Sqrt(chance*(1-chance)))
		}
		return estimate
	}
	row := HonestRow{
		Model:   model,
		Claimed: average(trials, trainingRatio, func(t trial) uic.Estimate { return t.inSample }),
		Judged:  outOfSample(welfareRatio, func(c *uic.Comparisons) uic.Estimate { return c.Welfare }),
		Gain:    outOfSample(differenceRatio, func(c *uic.Comparisons) uic.Estimate { return c.Against[0].Difference }),
	}
	if slices.ContainsFunc(trials, func(t trial) bool { return len(t.outOfSample[0].Against) == 1 }) {
		return row // The baselines refused the problem.
	}
	var candidates []Baseline
	for at, baseline := range trials[0].outOfSample[0].Against[1:] {
		candidates = append(candidates, Baseline{
			Name:    baseline.Name,
			Welfare: outOfSample(welfareRatio, func(c *uic.Comparisons) uic.Estimate { return c.Against[1+at].Welfare }),
			Lead:    outOfSample(differenceRatio, func(c *uic.Comparisons) uic.Estimate { return c.Against[1+at].Difference }),
		})
	}
	row.Baseline = betterBaseline(candidates)
	return row
}

// doubts says where the standard errors cannot be relied on.
func (s HonestSettings) doubts(whole *learn.Influence) (warnings []string) {
	// The errors treat each item as one observation, and need about this many in each part of a split.
	const minItems = 30
	if s.Splits == 1 {
		warnings = append(warnings, "with one split, each ± of out-of-sample welfare covers only the simulation, "+
			"and not the far larger sampling error of the log; use --splits 10")
	} else if s.Splits < defaultSplits {
		warnings = append(warnings, fmt.Sprintf("each ± of out-of-sample welfare rests on only %d splits, so it is "+
			"usually too wide and sometimes far too narrow; use --splits %d", s.Splits, defaultSplits))
	}
	if items := float64(whole.Used.Items) * min(s.Share, 1-s.Share); items < minItems {
		warnings = append(warnings, fmt.Sprintf("one part of each split has only about %.0f items, so each ± of "+
			"out-of-sample welfare may be too small; use a log with more items", items))
	}
	return warnings
}

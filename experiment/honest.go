package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// HonestSettings controls [HonestWelfare]. Nil means the zero value.
type HonestSettings struct {
	// Splits is the number of random splits of the log's items. Zero means 3.
	Splits int
	// Share is the part of the items on which seeds are chosen. Zero means 0.6.
	Share float64
	// Solver is one of solvers.Names. Empty means "search". With Solve it is only a label.
	Solver string
	// Solve is a solver of your own, as in new(solvers.Solver(mine)). Nil means the
	// one that Solver names. It is a pointer so that settings can be compared with ==.
	Solve *solvers.Solver
	// Solving controls the solver. Its Simulations, Seed, Workers and MemoryLimit control the scoring too.
	Solving solvers.Settings
	// Fitting controls every fit, and its Seed names the splits.
	Fitting learn.InfluenceSettings
}

// Honest holds the out-of-sample welfare of the seeds chosen under each model of influence.
type Honest struct {
	// Rows has 1/in-degree first, and then each model that can be fitted.
	Rows []HonestRow `json:"rows"`
	// Chosen is the model that learn.FitInfluence takes for the whole log.
	Chosen learn.InfluenceModel `json:"chosen"`
	// Judge is the evaluation model, which scores the seeds. It is the model with the lowest held-out loss.
	Judge  learn.InfluenceModel `json:"judge"`
	Splits int                  `json:"splits"`
	Share  float64              `json:"share"`
	Solver string               `json:"solver"`
	// Warnings are the solver's. Those about the log come with learn.FitInfluence.
	Warnings []string `json:"warnings"`
}

// HonestRow holds means over the splits. The standard errors are those of the
// splits, which share items, or with one split those of the simulation.
type HonestRow struct {
	Model learn.InfluenceModel `json:"model"`
	// Claimed is the in-sample welfare: that of the seeds under the fit that chose them.
	Claimed uic.Estimate `json:"claimed"`
	// Judged is the out-of-sample welfare: that under the evaluation model, fitted to the other items.
	Judged uic.Estimate `json:"judged"`
	// Gain is Judged less that of 1/in-degree. It is taken split by split, which
	// cancels much of the evaluation model's own variation.
	Gain uic.Estimate `json:"gain"`
}

var honestModels = []learn.InfluenceModel{learn.InDegree, learn.Constant, learn.ByUser, learn.ByUserLight}

// HonestWelfare estimates out-of-sample welfare. It chooses seeds under
// probabilities learned from one part of a log's items, and scores them under an
// evaluation model that is fitted to the other items.
//
// A model overrates its own seeds, because a solver prefers the nodes whose estimates
// happen to be too high (the winner's curse). The evaluation model does not share
// those errors. It is still a model, not an observed campaign. The probabilities of
// the problem's graph are ignored.
func HonestWelfare(
	ctx context.Context, problem uic.Problem, log *learn.AdoptionLog, settings *HonestSettings,
) (*Honest, error) {
	s, err := settings.withDefaults()
	if err != nil {
		return nil, err
	}
	var own solvers.Solver
	if s.Solve != nil {
		own = *s.Solve
	}
	scorer, err := newScenarioScorer(ctx, s.Solver, own, s.Solving)
	if err != nil {
		return nil, err
	}
	task := progress.Start(ctx, "judging seeds on other items", int64(s.Splits*len(honestModels)))
	defer task.Finish()
	ctx = progress.With(ctx, nil)

	whole, err := s.fit(ctx, problem.Graph, log, "")
	if err != nil {
		return nil, err
	}
	honest := &Honest{
		Chosen: cmp.Or(s.Fitting.Model, whole.Chosen), Judge: bestPredictor(whole.Models),
		Splits: s.Splits, Share: s.Share, Solver: scorer.name,
	}
	claimed := make([][]uic.Estimate, len(honestModels))
	judged := make([][]uic.Estimate, len(honestModels))
	for split := range s.Splits {
		// The stride keeps the splits of nearby seeds apart.
		choosing, judging, err := log.Split(s.Share, cmp.Or(s.Fitting.Seed, 1)+uint64(split)<<32)
		if err != nil {
			return nil, err
		}
		judge, err := s.graphOf(ctx, problem.Graph, judging, honest.Judge)
		if err != nil {
			return nil, err
		}
		for i, model := range honestModels {
			believed, err := s.graphOf(ctx, problem.Graph, choosing, model)
			if err != nil {
				return nil, err
			}
			seeds, claim, err := scorer.solve(ctx, problem, believed)
			if err != nil {
				return nil, err
			}
			verdict, err := scorer.score(ctx, problem, judge, seeds)
			if err != nil {
				return nil, err
			}
			claimed[i] = append(claimed[i], claim)
			judged[i] = append(judged[i], verdict)
			task.Add(1)
		}
	}
	for i, model := range honestModels {
		row := HonestRow{Model: model, Claimed: meanOfSplits(claimed[i]), Judged: meanOfSplits(judged[i])}
		if i > 0 {
			gains := make([]uic.Estimate, s.Splits)
			for split, own := range judged[i] {
				base := judged[0][split]
				gains[split] = uic.Estimate{Mean: own.Mean - base.Mean, StdErr: math.Hypot(own.StdErr, base.StdErr)}
			}
			row.Gain = meanOfSplits(gains)
		}
		honest.Rows = append(honest.Rows, row)
	}
	honest.Warnings = scorer.warnings
	return honest, nil
}

func (s *HonestSettings) withDefaults() (HonestSettings, error) {
	var filled HonestSettings
	if s != nil {
		filled = *s
	}
	filled.Splits = cmp.Or(filled.Splits, 3)
	filled.Share = cmp.Or(filled.Share, 0.6)
	switch {
	case filled.Splits < 0:
		return filled, fmt.Errorf("splits is %d; give a positive number, or 0 for the default", filled.Splits)
	case !(filled.Share > 0 && filled.Share < 1):
		return filled, fmt.Errorf("the share of the items is %v; give a number between 0 and 1", filled.Share)
	}
	return filled, filled.Fitting.Check()
}

func (s HonestSettings) fit(
	ctx context.Context, g *graph.Graph, log *learn.AdoptionLog, model learn.InfluenceModel,
) (*learn.Influence, error) {
	fitting := s.Fitting
	fitting.Model = model
	fitting.NoChecks = true
	return learn.FitInfluence(ctx, g, log, &fitting)
}

// graphOf returns the graph under a model's probabilities, fitted to a part of the log.
func (s HonestSettings) graphOf(
	ctx context.Context, g *graph.Graph, part *learn.AdoptionLog, model learn.InfluenceModel,
) (*graph.Graph, error) {
	if model == learn.InDegree {
		return g.WithProbability(graph.WeightedCascade)
	}
	fit, err := s.fit(ctx, g, part, model)
	if err != nil {
		return nil, fmt.Errorf("with %d of the log's items: %w", part.Info().Items, err)
	}
	return fit.Graph, nil
}

// bestPredictor returns the model of lowest loss among those that can be fitted.
func bestPredictor(models []learn.HeldOut) learn.InfluenceModel {
	models = slices.DeleteFunc(slices.Clone(models), func(m learn.HeldOut) bool {
		return m.Model == learn.NoInfluence || m.Model == learn.InDegree
	})
	if len(models) == 0 {
		return learn.Constant
	}
	return slices.MinFunc(models, func(a, b learn.HeldOut) int { return cmp.Compare(a.Loss, b.Loss) }).Model
}

// meanOfSplits never claims less error than the simulations, which meet the same worlds in every split.
func meanOfSplits(splits []uic.Estimate) uic.Estimate {
	var means, stdErrs stats.Sum
	for _, split := range splits {
		means.Add(split.Mean)
		stdErrs.Add(split.StdErr)
	}
	return uic.Estimate{Mean: means.Mean(), StdErr: max(means.StdErr(), stdErrs.Mean())}
}

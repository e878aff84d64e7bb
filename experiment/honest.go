package experiment

import (
	"cmp"
	"context"
	"fmt"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// HonestSettings controls [HonestWelfare]. Nil means the zero value.
type HonestSettings struct {
	// Splits is the number of random splits of the log's items. Zero means 10.
	// With fewer the standard errors are unreliable, and a warning says so.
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
	// Warnings are those of the solver and of the standard errors. Those about the log come with learn.FitInfluence.
	Warnings []string `json:"warnings"`
}

// HonestRow holds means over the splits. A standard error says how much its figure would vary
// between independent logs of this size. It does not cover any bias of the evaluation model.
type HonestRow struct {
	Model learn.InfluenceModel `json:"model"`
	// Claimed is the in-sample welfare: that of the seeds under the fit that chose them.
	Claimed uic.Estimate `json:"claimed"`
	// Judged is the out-of-sample welfare: that under the evaluation model, fitted to the other items.
	Judged uic.Estimate `json:"judged"`
	// Gain is Judged less that of 1/in-degree. It is taken split by split, which
	// cancels much of the evaluation model's own variation.
	Gain uic.Estimate `json:"gain"`
	// Baseline is chosen under the same fit as the seeds, and scored out of sample like them.
	Baseline Baseline `json:"baseline,omitzero"`
}

const defaultSplits = 10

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
	scorer.shareSimulations(s.Splits)
	task := progress.Start(ctx, "scoring seeds out of sample", int64(s.Splits*len(honestModels)))
	defer task.Finish()
	ctx = progress.With(ctx, nil)

	whole, err := s.fit(ctx, problem.Graph, log, "")
	if err != nil {
		return nil, err
	}
	judges := chooseEvaluationModels(whole.Models)
	honest := &Honest{
		Chosen: cmp.Or(s.Fitting.Model, whole.Chosen), Judge: judges.best,
		Splits: s.Splits, Share: s.Share, Solver: scorer.name,
	}
	// trials is by model and then by split.
	trials := make([][]trial, len(honestModels))
	for split := range uint64(s.Splits) {
		scorer.settings.Seed = splitSeed(s.Solving.Seed, split)
		training, heldOut, err := log.Split(s.Share, splitSeed(s.Fitting.Seed, split))
		if err != nil {
			return nil, err
		}
		evaluation, err := s.graphsOf(ctx, problem.Graph, heldOut, judges.models())
		if err != nil {
			return nil, err
		}
		var reference uic.Allocation
		for i, model := range honestModels {
			trained, err := s.graphsOf(ctx, problem.Graph, training, []learn.InfluenceModel{model})
			if err != nil {
				return nil, err
			}
			result, err := scorer.try(ctx, problem, trained[0], evaluation, reference)
			if err != nil {
				return nil, err
			}
			if model == learn.InDegree {
				reference = result.seeds
			}
			trials[i] = append(trials[i], result)
			task.Add(1)
		}
	}
	for i, model := range honestModels {
		honest.Rows = append(honest.Rows, s.summarise(model, trials[i], judges))
	}
	scorer.warn(s.doubts(whole)...)
	honest.Warnings = scorer.warnings
	return honest, nil
}

func (s *HonestSettings) withDefaults() (HonestSettings, error) {
	var filled HonestSettings
	if s != nil {
		filled = *s
	}
	filled.Splits = cmp.Or(filled.Splits, defaultSplits)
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

// graphsOf returns the graph under each model's probabilities, fitted to a part of the log.
func (s HonestSettings) graphsOf(
	ctx context.Context, g *graph.Graph, part *learn.AdoptionLog, models []learn.InfluenceModel,
) ([]*graph.Graph, error) {
	if models[0] == learn.InDegree {
		assumed, err := g.WithProbability(graph.WeightedCascade)
		return []*graph.Graph{assumed}, err
	}
	var graphs []*graph.Graph
	for _, model := range models {
		fit, err := s.fit(ctx, g, part, model)
		if err != nil {
			return nil, fmt.Errorf("with %d of the log's items: %w", part.Info().Items, err)
		}
		graphs = append(graphs, fit.Graph)
	}
	return graphs, nil
}

package solvers

import (
	"cmp"
	"context"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/uic"
)

// An explanation measures its work in adoptions, not in time, so that every machine gives the same bits.
const (
	// adoptionsPerEffort is what the figures of an explanation would cost together
	// if each were simulated on its own. They share most of that work.
	adoptionsPerEffort = 2.2e8
	// otherFigures are the whole allocation, that without new seeds, and the baseline.
	otherFigures = 3
	// However many seeds there are, they get fairWorlds if the diffusions of the
	// whole allocation then stay within fairAdoptions.
	fairWorlds, fairAdoptions = 64, 4e6
	// Beyond maxWorlds, at an effort of 1, the errors are finer than a reader needs.
	maxWorlds = 12_000
	// maxValues bounds the values that are kept, one for each figure and world, to 2 GB at any effort.
	maxValues = 1 << 28
	// maxCurvePoints makes a smooth curve.
	maxCurvePoints = 20
)

// explanationWorlds returns the number of worlds behind each figure. A number of
// simulations that was asked for limits it too, at an effort of 1.
func explanationWorlds(outcome *uic.Outcome, seeds int, settings ExplainSettings) int {
	work := workPerDiffusion(outcome, seeds)
	figures := float64(seeds + min(seeds, maxCurvePoints) + otherFigures)
	worlds := max(adoptionsPerEffort/(work*figures), min(fairWorlds, fairAdoptions/work))
	limit := maxWorlds
	if scoring := settings.Scoring; scoring.Simulations > 0 || scoring.RelativeError == 0 {
		limit = min(limit, cmp.Or(scoring.Simulations, diffusion.DefaultSimulations))
	}
	return int(max(min(settings.Effort*min(worlds, float64(limit)), maxValues/figures), diffusion.MinSimulations))
}

func workPerDiffusion(outcome *uic.Outcome, seeds int) float64 {
	work := float64(1 + seeds)
	for _, item := range outcome.Items {
		work += outcome.Adopters[item].Mean
	}
	return work
}

// newSimulator returns a stratified simulator for that many worlds of one purpose.
func (s ExplainSettings) newSimulator(ctx context.Context, model diffusion.Model, purpose rng.Purpose, worlds int) (*diffusion.Simulator, error) {
	simulator := diffusion.NewSimulator(model, rng.New(cmp.Or(s.Scoring.Seed, 1), purpose), parallel.Workers(s.Scoring.Workers))
	return simulator, simulator.Stratify(ctx, diffusion.Plan{Simulations: worlds})
}

// anchor ties estimates to the outcome's welfare, given the whole allocation's welfare in their worlds.
func (x *explainer) anchor(whole diffusion.Series) diffusion.Anchor {
	return diffusion.Anchor{Series: whole, Mean: x.Outcome.Welfare.Mean, StdErr: x.Outcome.Welfare.StdErr}
}

func estimateOf(e diffusion.Estimate) uic.Estimate {
	return uic.Estimate{Mean: e.Mean(), StdErr: e.StdErr()}
}

package solvers

import (
	"cmp"
	"context"
	"fmt"

	"github.com/welmax/welmax/internal/base/memory"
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
	// One value is kept for each figure and world. They may take a third of the free memory, and 2 GB at any effort.
	bytesPerValue, valuesShare, maxValueBytes = 8, 1.0 / 3, 1 << 31
	// maxCurvePoints makes a smooth curve.
	maxCurvePoints = 20
)

// chooseWorlds sets the number of worlds behind each figure. A number of
// simulations that was asked for limits it too, at an effort of 1.
func (x *explainer) chooseWorlds() {
	seeds := len(x.seeds)
	work := workPerDiffusion(x.Outcome, seeds)
	figures := float64(seeds + min(seeds, maxCurvePoints) + otherFigures)
	worlds := max(adoptionsPerEffort/(work*figures), min(fairWorlds, fairAdoptions/work))
	limit := maxWorlds
	if scoring := x.settings.Scoring; scoring.Simulations > 0 || scoring.RelativeError == 0 {
		limit = min(limit, cmp.Or(scoring.Simulations, diffusion.DefaultSimulations))
	}
	worldsWithin := func(bytes float64) int {
		storable := min(bytes, maxValueBytes) / bytesPerValue / figures
		return int(max(min(x.settings.Effort*min(worlds, float64(limit)), storable), diffusion.MinSimulations))
	}
	x.Simulations = worldsWithin(valuesShare * x.problem.Room(x.limit))
	if wanted := worldsWithin(maxValueBytes); x.Simulations < wanted {
		x.Warnings = append(x.Warnings, fmt.Sprintf("the memory limit of %s leaves room for %d of the %d worlds that the effort asks for, "+
			"so the errors are wider; a higher limit would narrow them", memory.Format(float64(x.limit)), x.Simulations, wanted))
	}
}

func workPerDiffusion(outcome *uic.Outcome, seeds int) float64 {
	work := float64(1 + seeds)
	for _, item := range outcome.Items {
		work += outcome.Adopters[item].Mean
	}
	return work
}

// newSimulator returns a stratified simulator for that many worlds of one purpose.
func (x *explainer) newSimulator(ctx context.Context, model diffusion.Model, purpose rng.Purpose, worlds int) (*diffusion.Simulator, error) {
	scoring := x.settings.Scoring
	workers := model.WorkersWithin((1-valuesShare)*model.Room(x.limit), parallel.Workers(scoring.Workers), diffusion.AblationScratch)
	simulator := diffusion.NewSimulator(model, rng.New(cmp.Or(scoring.Seed, 1), purpose), workers)
	return simulator, simulator.Stratify(ctx, diffusion.Plan{Simulations: worlds})
}

// anchor ties estimates to the outcome's welfare, given the whole allocation's welfare in their worlds.
func (x *explainer) anchor(whole diffusion.Series) diffusion.Anchor {
	return diffusion.Anchor{Series: whole, Mean: x.Outcome.Welfare.Mean, StdErr: x.Outcome.Welfare.StdErr}
}

func estimateOf(e diffusion.Estimate) uic.Estimate {
	return uic.Estimate{Mean: e.Mean(), StdErr: e.StdErr()}
}

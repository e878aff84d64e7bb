package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// TasteGainSettings controls [GainFromTastes]. Nil means the zero value.
type TasteGainSettings struct {
	// Scales are the values of c in the utility ln(c · share). Nil means 10,000, 1,000 and 100.
	Scales []float64
	// Splits is the number of random halvings of the log's choices. Zero means 5.
	// With fewer the standard errors are unreliable, and a warning says so.
	Splits int
	// Solve is the solver, which is called with and without tastes. Nil means solvers.Search.
	Solve solvers.Solver
	// Solving controls the solver. Its Simulations, Seed, Workers and MemoryLimit control the scoring too.
	Solving solvers.Settings
	// Fitting controls every fit but for its scale, and its Seed names the splits.
	Fitting learn.TasteSettings
}

// TasteGain says how much a plan gains by knowing each user's tastes.
type TasteGain struct {
	// Rows has an entry for each scale.
	Rows     []TasteGainRow `json:"rows"`
	Splits   int            `json:"splits"`
	Warnings []string       `json:"warnings"`
}

// TasteGainRow holds means over the splits, at one scale. A standard error says how much its figure
// would vary between logs of the same users. It takes the network's probabilities as exact.
type TasteGainRow struct {
	Scale float64 `json:"scale"`
	// Aware, Blind and Fans are the out-of-sample welfare of three plans: the one that is
	// searched for with tastes, the one without them, and the best-connected fans of each item.
	Aware uic.Estimate `json:"aware"`
	Blind uic.Estimate `json:"blind"`
	Fans  uic.Estimate `json:"fans"`
	// Gain is Aware less Blind, and Lead is Aware less Fans, both in the same worlds.
	Gain uic.Estimate `json:"gain"`
	Lead uic.Estimate `json:"lead"`
	// InSampleGain is Gain under the tastes that chose the plan, which overstates it.
	InSampleGain uic.Estimate `json:"in_sample_gain"`
}

const defaultTasteSplits = 5

// GainFromTastes estimates out of sample what it is worth to plan with each user's own
// utilities of the named items. It fits tastes to a random half of the log's choices and
// searches for a plan under them. It then scores that plan, a taste-blind one and
// [BestConnectedFans] under the tastes of the other half.
//
// A log cannot identify the scale of the utilities, which decides who declines an item, so
// the result has a row for each of several scales. The problem's Items and Tastes are ignored.
func GainFromTastes(
	ctx context.Context, problem uic.Problem, log *learn.Log, names []string, settings *TasteGainSettings,
) (*TasteGain, error) {
	s, err := settings.withDefaults()
	if err != nil {
		return nil, err
	}
	scorer, err := newScenarioScorer(ctx, "", s.Solve, s.Solving)
	if err != nil {
		return nil, err
	}
	scorer.shareSimulations(s.Splits)
	task := progress.Start(ctx, "scoring tastes out of sample", int64(s.Splits*len(s.Scales)))
	defer task.Finish()
	ctx = progress.With(ctx, nil)

	// trials is by scale and then by split.
	trials := make([][]tasteTrial, len(s.Scales))
	for split := range uint64(s.Splits) {
		scorer.settings.Seed = splitSeed(s.Solving.Seed, split)
		training, heldOut, err := s.fitHalves(ctx, log, names, split)
		if err != nil {
			return nil, err
		}
		for at, scale := range s.Scales {
			trained, trainedErr := training.apply(problem, scale)
			evaluation, evaluationErr := heldOut.apply(problem, scale)
			if err := cmp.Or(trainedErr, evaluationErr); err != nil {
				return nil, err
			}
			result, err := scorer.tryTastes(ctx, trained, evaluation)
			if err != nil {
				return nil, fmt.Errorf("at the scale %v: %w", scale, err)
			}
			trials[at] = append(trials[at], result)
			task.Add(1)
		}
	}
	gain := &TasteGain{Splits: s.Splits}
	for at, scale := range s.Scales {
		gain.Rows = append(gain.Rows, summariseTastes(scale, trials[at]))
	}
	if s.Splits < defaultTasteSplits {
		scorer.warn(fmt.Sprintf("with fewer than %d splits each ± may be far too narrow; use more", defaultTasteSplits))
	}
	gain.Warnings = scorer.warnings
	return gain, nil
}

func (s *TasteGainSettings) withDefaults() (TasteGainSettings, error) {
	filled := *cmp.Or(s, &TasteGainSettings{})
	filled.Splits = cmp.Or(filled.Splits, defaultTasteSplits)
	if len(filled.Scales) == 0 {
		filled.Scales = []float64{10_000, 1000, 100}
	}
	switch {
	case filled.Splits < 0:
		return filled, fmt.Errorf("splits is %d; give a positive number, or 0 for the default", filled.Splits)
	case slices.ContainsFunc(filled.Scales, func(scale float64) bool { return !(scale > 0) || math.IsInf(scale, 1) }):
		return filled, fmt.Errorf("the scales are %v; give positive numbers, such as 100", filled.Scales)
	}
	return filled, nil
}

// halfFit holds the tastes of one half of a log.
type halfFit struct {
	log      *learn.Log
	settings learn.Settings
	tastes   *learn.Tastes
}

func (s TasteGainSettings) fitHalves(
	ctx context.Context, log *learn.Log, names []string, split uint64,
) (training, heldOut halfFit, err error) {
	training.log, heldOut.log, err = log.Split(0.5, splitSeed(s.Fitting.Seed, split))
	if err != nil {
		return training, heldOut, err
	}
	for _, half := range []*halfFit{&training, &heldOut} {
		half.settings = s.Fitting.Fit
		if half.tastes, err = learn.FitTastes(ctx, half.log, names, &s.Fitting); err != nil {
			return training, heldOut, fmt.Errorf("with half of the log's choices: %w", err)
		}
	}
	return training, heldOut, nil
}

// apply returns the problem with these items and tastes, at a scale.
func (h halfFit) apply(problem uic.Problem, scale float64) (uic.Problem, error) {
	// The scale also decides which bundles are worth listing, so the common utilities are fitted again.
	h.settings.Scale = scale
	model, err := learn.Fit(h.log, &h.settings)
	if err != nil {
		return problem, err
	}
	names := h.tastes.Items.Names()
	shifted := make([][]float64, len(h.tastes.Users))
	for user, utilities := range h.tastes.Utilities {
		for _, utility := range utilities {
			shifted[user] = append(shifted[user], utility+math.Log(scale/h.tastes.Scale))
		}
	}
	var itemsErr, tastesErr error
	problem.Items, itemsErr = model.Items(names...)
	problem.Tastes, tastesErr = uic.NewTastes(h.tastes.Users, names, shifted)
	return problem, errors.Join(itemsErr, tastesErr)
}

// tasteTrial compares the aware plan with the blind one and then with the fans, in one split.
type tasteTrial struct{ inSample, outOfSample *uic.Comparisons }

func (s *scenarioScorer) tryTastes(ctx context.Context, trained, evaluation uic.Problem) (t tasteTrial, err error) {
	aware, err := s.solve(ctx, trained, trained.Graph)
	if err != nil {
		return t, err
	}
	withoutTastes := trained
	withoutTastes.Tastes = nil
	blind, err := s.solve(ctx, withoutTastes, trained.Graph)
	if err != nil {
		return t, err
	}
	fans, err := BestConnectedFans(ctx, trained, &s.settings)
	if err != nil {
		return t, err
	}
	alternatives := []uic.Alternative{{Name: "blind", Allocation: blind}, {Name: "fans", Allocation: fans.Allocation}}
	if t.inSample, err = s.compare(ctx, trained, trained.Graph, aware, alternatives[:1]); err != nil {
		return t, err
	}
	t.outOfSample, err = s.compare(ctx, evaluation, evaluation.Graph, aware, alternatives)
	return t, err
}

func summariseTastes(scale float64, trials []tasteTrial) TasteGainRow {
	mean := func(figure func(tasteTrial) uic.Estimate) uic.Estimate {
		const ratioOfHalves = 1
		return average(trials, ratioOfHalves, figure)
	}
	return TasteGainRow{
		Scale:        scale,
		Aware:        mean(func(t tasteTrial) uic.Estimate { return t.outOfSample.Welfare }),
		Blind:        mean(func(t tasteTrial) uic.Estimate { return t.outOfSample.Against[0].Welfare }),
		Fans:         mean(func(t tasteTrial) uic.Estimate { return t.outOfSample.Against[1].Welfare }),
		Gain:         mean(func(t tasteTrial) uic.Estimate { return t.outOfSample.Against[0].Difference }),
		Lead:         mean(func(t tasteTrial) uic.Estimate { return t.outOfSample.Against[1].Difference }),
		InSampleGain: mean(func(t tasteTrial) uic.Estimate { return t.inSample.Against[0].Difference }),
	}
}

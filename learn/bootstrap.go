package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/uic"
)

const (
	defaultReplicates = 100
	defaultConfidence = 0.95
	// maxReplicates catches a mistyped count, since every replicate is kept in memory.
	maxReplicates = 100_000
)

var errNoContext = errors.New("the context is nil; pass context.Background()")

// BootstrapSettings controls a bootstrap. Nil means the zero value.
type BootstrapSettings struct {
	// Fit is used for the log and for every replicate.
	Fit Settings
	// Replicates is the number of resampled logs, at least 2. Zero means 100.
	Replicates int
	// Confidence is the intervals' level, between 0 and 1. Zero means 0.95.
	Confidence float64
	// Seed names the resampling. Zero means 1.
	Seed uint64
	// Workers is the number of goroutines. Zero means one per core. It never
	// changes the result.
	Workers int
}

// Uncertainty holds the sampling error of learned utilities.
type Uncertainty struct {
	// Items is what the whole log gives, and Replicates what each resampled log does.
	Items      *uic.Items
	Replicates []*uic.Items
	// Utilities has an interval for each item, and then for each bundle in Items.
	Utilities []Interval
	// Confidence is the level of the intervals.
	Confidence float64
	// Warnings are those of the fit to the whole log, and any reason why the intervals may be too narrow.
	Warnings []string
}

// Bootstrap resamples the log with replacement, and fits each replicate afresh, the
// choice of H included (Efron, Annals of Statistics 1979). The intervals are for the
// utilities that an endless log of the same kind would give under the same settings.
//
// If the log names its users, it resamples whole users, since one person's choices
// tend to be alike. Otherwise it has to take all choices as independent, and warns of that.
func Bootstrap(ctx context.Context, log *Log, names []string, settings *BootstrapSettings) (*Uncertainty, error) {
	given := *cmp.Or(settings, &BootstrapSettings{})
	count := cmp.Or(given.Replicates, defaultReplicates)
	confidence := cmp.Or(given.Confidence, defaultConfidence)
	seed := cmp.Or(given.Seed, 1)
	switch {
	case ctx == nil:
		return nil, errNoContext
	case count < 2 || count > maxReplicates:
		return nil, fmt.Errorf("the number of replicates is %d; give from 2 to %d", count, maxReplicates)
	case !(confidence > 0 && confidence < 1):
		return nil, fmt.Errorf("the confidence is %v; give a level between 0 and 1, such as 0.95", confidence)
	}
	model, err := Fit(log, &given.Fit)
	if err != nil {
		return nil, err
	}
	items, err := model.Items(names...)
	if err != nil {
		return nil, err
	}
	sets := slices.Collect(slices.Chunk(names, 1))
	for _, bundle := range items.Bundles() {
		sets = append(sets, bundle.Items)
	}
	provenance.Seed(seed)

	resampler := newResampler(log.stored(), given.Fit)
	u := &Uncertainty{Items: items, Replicates: make([]*uic.Items, count), Confidence: confidence}
	doubts := resampler.doubts(model, sets, count, confidence)
	u.Warnings = slices.Concat(model.Info().Warnings, model.Caveats(items), doubts)
	utilities := make([][]float64, count)
	failures := make([]error, count)
	task := progress.Start(ctx, "bootstrap", int64(count))
	defer task.Finish()
	err = parallel.For(ctx, parallel.Workers(given.Workers), count, func(_, r int) error {
		replicate, err := resampler.fit(rng.New(seed, rng.Bootstrap).Sub(uint64(r)))
		if err == nil {
			u.Replicates[r], err = replicate.Items(names...)
			utilities[r] = replicate.utilities(sets)
		}
		// Keeping every failure makes the first the same for any number of workers.
		failures[r] = err
		task.Add(1)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(failures...); err != nil {
		return nil, fmt.Errorf("the log is too short for a bootstrap of these items, since in a resampled log %w", err)
	}
	for s, estimate := range model.utilities(sets) {
		values := make([]float64, count)
		for r := range values {
			values[r] = utilities[r][s]
		}
		interval := newInterval(strings.Join(sets[s], " + "), estimate, values, confidence)
		interval.Warnings = doubts
		u.Utilities = append(u.Utilities, interval)
	}
	return u, nil
}

// utilities takes sets of the model's own names.
func (m *Model) utilities(sets [][]string) []float64 {
	utilities := make([]float64, len(sets))
	for s, names := range sets {
		choice, _ := m.Choice(names...)
		utilities[s] = choice.Utility
	}
	return utilities
}

// Welfare simulates one allocation under Items and under each replicate, in
// place of the problem's items. All meet the same possible worlds (common
// random numbers), so Values and StdErr show what the utilities' uncertainty alone does
// to welfare. Low and High allow for the simulation's error as well.
func (u *Uncertainty) Welfare(
	ctx context.Context, problem uic.Problem, allocation uic.Allocation, settings *uic.Settings,
) (Interval, error) {
	if ctx == nil {
		return Interval{}, errNoContext
	}
	if u == nil || len(u.Replicates) < 2 || !(u.Confidence > 0 && u.Confidence < 1) {
		return Interval{}, errors.New("there are no replicates; make them with learn.Bootstrap")
	}
	task := progress.Start(ctx, "welfare across replicates", int64(1+len(u.Replicates)))
	defer task.Finish()
	var welfare []float64
	var simulationError float64
	for _, items := range append([]*uic.Items{u.Items}, u.Replicates...) {
		problem.Items = items
		outcome, err := uic.Simulate(progress.With(ctx, nil), problem, allocation, settings)
		if err != nil {
			return Interval{}, err
		}
		welfare = append(welfare, outcome.Welfare.Mean)
		if len(welfare) == 1 {
			simulationError = outcome.Welfare.StdErr
		}
		task.Add(1)
	}
	interval := newInterval("welfare", welfare[0], welfare[1:], u.Confidence)
	// The simulation's error is common to all replicates, so their spread does not show it.
	interval.widen(simulationError)
	interval.Warnings = u.Warnings
	return interval, nil
}

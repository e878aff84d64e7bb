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
	"github.com/welmax/welmax/internal/model/choicelog"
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
	// Warnings are those of the fit to the whole log.
	Warnings []string
}

// Bootstrap draws logs of the same length from the log, with replacement, and
// fits each afresh, the choice of H included (Efron, Annals of Statistics 1979).
// It treats choices as independent, so where one person makes many of them the
// intervals are too narrow.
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

	u := &Uncertainty{
		Items: items, Replicates: make([]*uic.Items, count), Confidence: confidence, Warnings: model.Info().Warnings,
	}
	utilities := make([][]float64, count)
	failures := make([]error, count)
	resampler := newResampler(log.stored(), given.Fit)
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
		u.Utilities = append(u.Utilities, newInterval(strings.Join(sets[s], " + "), estimate, values, confidence))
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

type resampler struct {
	log      *choicelog.Log
	settings Settings
	// choices lists the distinct choice behind each one made.
	choices []int32
}

// newResampler takes settings that Fit has accepted.
func newResampler(log *choicelog.Log, settings Settings) resampler {
	r := resampler{log: log, choices: make([]int32, 0, log.Total())}
	r.settings, _ = settings.resolve()
	// A fixed order keeps the draws independent of the order of the log's lines.
	order := make([]int, len(log.Counts))
	for c := range order {
		order[c] = c
	}
	slices.SortFunc(order, func(a, b int) int { return slices.Compare(log.Members(a), log.Members(b)) })
	for _, c := range order {
		for range log.Counts[c] {
			r.choices = append(r.choices, int32(c))
		}
	}
	return r
}

func (r resampler) fit(random rng.Stream) (*Model, error) {
	resampled := *r.log
	resampled.Counts = make([]int64, len(r.log.Counts))
	for range r.choices {
		resampled.Counts[r.choices[random.Below(len(r.choices))]]++
	}
	return fit(&resampled, r.settings)
}

// Welfare simulates one allocation under Items and under each replicate, in
// place of the problem's items. All meet the same possible worlds (common
// random numbers), so the interval shows what the utilities' uncertainty does to
// welfare, apart from simulation error.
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
	for _, items := range append([]*uic.Items{u.Items}, u.Replicates...) {
		problem.Items = items
		outcome, err := uic.Simulate(progress.With(ctx, nil), problem, allocation, settings)
		if err != nil {
			return Interval{}, err
		}
		welfare = append(welfare, outcome.Welfare.Mean)
		task.Add(1)
	}
	return newInterval("welfare", welfare[0], welfare[1:], u.Confidence), nil
}

package learn

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/choicelog"
	"github.com/welmax/welmax/learn/internal/taste"
	"github.com/welmax/welmax/uic"
)

const (
	tasteFolds = 5
	// maxTasteItems and maxSampledUsers bound the time and memory of the classes, whatever the log's size.
	maxTasteItems   = 1000
	maxSampledUsers = 10_000
	// A number of classes is tried only if it is at most maxTriedClasses and leaves each about minClassUsers.
	maxTriedClasses = 32
	minClassUsers   = 10
	// The gain in prediction is skewed between users, so its error needs about minEffectiveUsers.
	minEffectiveUsers = 100
)

// tasteFit is one call of FitTastes.
type tasteFit struct {
	settings TasteSettings
	counter  itemCounter
	result   Tastes
}

func fitTastes(ctx context.Context, log *Log, model *Model, names []string, s TasteSettings) (*Tastes, error) {
	items, err := model.Items(names...)
	if err != nil {
		return nil, err
	}
	defer progress.Start(ctx, "fitting tastes", 0).Finish()
	provenance.Seed(s.Seed)
	stored, info := log.stored(), model.Info()
	f := &tasteFit{settings: s, counter: newItemCounter(stored), result: Tastes{
		Items: items, Users: slices.Clone(stored.Users), Scale: info.Scale, Log: log.Info(),
		Notes: info.Notes, Warnings: slices.Concat(info.Warnings, model.Caveats(items)),
	}}
	named, _ := model.members(names) // Items has checked them.
	columns := f.poolRareItems(named)
	byUser := stored.ByUser()
	random := rng.New(s.Seed, rng.TasteFit)
	sample := f.sample(byUser, random.Sub(0))
	if err := f.validate(ctx, sample, columns, random.Sub(1)); err != nil {
		return nil, err
	}
	everyone := f.counter.of(stored.Tallies)
	pooled := taste.PooledShares([]taste.User{everyone}, columns)
	classes, err := taste.Fit(ctx, f.counter.ofEach(sample), pooled, f.result.Classes, random.Sub(2))
	if err != nil {
		return nil, err
	}
	common := items.List()
	for _, tallies := range byUser {
		profile := classes.Profile(f.counter.of(tallies))
		utilities := make([]float64, len(named))
		for at, item := range named {
			column := f.counter.columns[item]
			utilities[at] = common[at].Utility + math.Log(profile.Evidence(column).Share(f.result.Shrinkage)/pooled[column])
		}
		f.result.Utilities = append(f.result.Utilities, utilities)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	f.warn(sample)
	result := f.result // A pointer into f would keep the log alive.
	return &result, nil
}

// poolRareItems lets all but the named and the most frequent items count as one. It returns how many are left.
func (f *tasteFit) poolRareItems(named []int32) int {
	columns := f.counter.columns
	if len(columns) <= maxTasteItems {
		return len(columns)
	}
	occurrences := f.counter.log.Occurrences()
	for _, item := range named {
		occurrences[item] = math.MaxInt64
	}
	ranked := slices.Clone(columns)
	slices.SortStableFunc(ranked, func(a, b int32) int { return cmp.Compare(occurrences[b], occurrences[a]) })
	for rank, item := range ranked {
		columns[item] = int32(min(rank, maxTasteItems-1))
	}
	f.notef("in comparing users, the %d rarest items count as one", len(columns)-maxTasteItems+1)
	return maxTasteItems
}

// sample returns the users to whom the classes are fitted.
func (f *tasteFit) sample(byUser [][]choicelog.Tally, random rng.Stream) [][]choicelog.Tally {
	if len(byUser) <= maxSampledUsers {
		return byUser
	}
	f.notef("the classes and the shrinkage come from a random sample of %d users", maxSampledUsers)
	var sample [][]choicelog.Tally
	for user, tallies := range byUser {
		if random.Below(len(byUser)-user) < maxSampledUsers-len(sample) {
			sample = append(sample, tallies)
		}
	}
	return sample
}

// validate chooses the settings that were left open, and scores the result.
func (f *tasteFit) validate(ctx context.Context, users [][]choicelog.Tally, columns int, random rng.Stream) error {
	found, err := taste.Validate(ctx, f.folds(users, random.Sub(0)), columns, f.candidates(len(users)),
		random.Sub(1), parallel.Workers(f.settings.Workers))
	if err != nil {
		return err
	}
	describe := func(name string, score taste.Score) TasteScore {
		return TasteScore{name, score.LogLikelihood, uic.Estimate{Mean: score.Gain, StdErr: score.StdErr}}
	}
	f.result.Classes = found.Classes
	f.result.Shrinkage = found.Shrinkage
	f.result.HeldOut = []TasteScore{
		describe("everyone's", found.Pooled), describe("similar users'", found.Similar),
		describe("own, shrunk", found.Shrunk),
	}
	return nil
}

// folds holds out each choice in one random fold. A basket stays whole.
func (f *tasteFit) folds(users [][]choicelog.Tally, random rng.Stream) []taste.Fold {
	folds := make([]taste.Fold, tasteFolds)
	for _, tallies := range users {
		var training, heldOut [tasteFolds][]choicelog.Tally
		for _, tally := range tallies {
			var held [tasteFolds]int64
			for range tally.Count {
				held[random.Below(tasteFolds)]++
			}
			for fold, count := range held {
				training[fold] = append(training[fold], choicelog.Tally{Choice: tally.Choice, Count: tally.Count - count})
				heldOut[fold] = append(heldOut[fold], choicelog.Tally{Choice: tally.Choice, Count: count})
			}
		}
		for fold := range folds {
			folds[fold].Training = append(folds[fold].Training, f.counter.of(training[fold]))
			folds[fold].HeldOut = append(folds[fold].HeldOut, f.counter.of(heldOut[fold]))
		}
	}
	return folds
}

func (f *tasteFit) candidates(users int) taste.Candidates {
	// The largest shrinkage leaves next to nothing of a user's own shares.
	const leastShrinkage, mostShrinkage = 0.25, 4096
	c := taste.Candidates{Classes: []int{max(1, f.settings.Classes)}, Shrinkages: []float64{f.settings.Shrinkage}}
	for classes := 2; f.settings.Classes == 0 && classes <= min(maxTriedClasses, users/minClassUsers); classes *= 2 {
		c.Classes = append(c.Classes, classes)
	}
	if f.settings.Shrinkage == 0 {
		// Ties go to the first, so a log that says nothing of tastes gets the most shrinkage.
		c.Shrinkages = nil
		for shrinkage := float64(mostShrinkage); shrinkage >= leastShrinkage; shrinkage /= 2 {
			c.Shrinkages = append(c.Shrinkages, 1.5*shrinkage, shrinkage)
		}
	}
	return c
}

func (f *tasteFit) warn(users [][]choicelog.Tally) {
	r := &f.result
	if gain := r.HeldOut[len(r.HeldOut)-1].Gain; gain.Mean <= 2*gain.StdErr {
		r.Warnings = append(r.Warnings, "the log does not show that tastes differ, since each user's own shares predict "+
			"held-out choices no better than everyone's; use a log with more choices by each user, or plan without tastes")
	}
	// Kish's effective sample size is the number of users if all make equally many choices, and otherwise less.
	var sum, squares float64
	for _, tallies := range users {
		total := f.counter.of(tallies).Total()
		sum += total
		squares += total * total
	}
	if effective := sum * sum / squares; effective < minEffectiveUsers {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the choices come in effect from only %.0f users, so the ± of the "+
			"gain in prediction may be too small; use a log with more users", effective))
	}
	f.notef("the log cannot identify the scale, which decides who declines an item; try several values of --scale")
}

func (f *tasteFit) notef(format string, args ...any) {
	f.result.Notes = append(f.result.Notes, fmt.Sprintf(format, args...))
}

package taste

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
)

// Fold divides every user's choices in two. Both lists are by user.
type Fold struct{ Training, HeldOut []User }

// Candidates lists the settings to try.
type Candidates struct {
	Classes    []int
	Shrinkages []float64
}

// Score is a mean log-likelihood for each held-out choice.
type Score struct {
	LogLikelihood float64
	// Gain is LogLikelihood less that of the pooled shares. Its StdErr takes users as the independent units.
	Gain, StdErr float64
}

// Validation holds the settings that predict held-out choices best.
type Validation struct {
	Classes   int
	Shrinkage float64
	// Pooled gives everyone the same shares, Similar those of the user's classes, and Shrunk the estimate.
	Pooled, Similar, Shrunk Score
}

// observation is an item that a user chose in the held-out part of a fold.
type observation struct {
	Evidence
	user         int
	times, share float64
}

// Validate tries every pair of candidates on the folds, of which at least one must hold a choice out.
func Validate(
	ctx context.Context, folds []Fold, items int, candidates Candidates, random rng.Stream, workers int,
) (Validation, error) {
	var best Validation
	var bestObservations [][]observation
	bestTotal := math.Inf(-1)
	for _, classes := range candidates.Classes {
		observations := make([][]observation, len(folds))
		// totals is by fold and then by shrinkage.
		totals := newMatrix(len(folds), len(candidates.Shrinkages))
		err := parallel.For(ctx, workers, len(folds), func(_, fold int) (err error) {
			observations[fold], err = folds[fold].observe(ctx, items, classes, random.Sub(uint64(fold)))
			for at, shrinkage := range candidates.Shrinkages {
				for _, o := range observations[fold] {
					totals[fold][at] += o.times * math.Log(o.Share(shrinkage))
				}
			}
			return err
		})
		if err != nil {
			return best, err
		}
		for _, ofFold := range totals[1:] {
			floats.Add(totals[0], ofFold)
		}
		if at := floats.MaxIdx(totals[0]); totals[0][at] > bestTotal {
			bestTotal = totals[0][at]
			best = Validation{Classes: classes, Shrinkage: candidates.Shrinkages[at]}
			bestObservations = observations
		}
	}
	users := len(folds[0].Training)
	best.Pooled = score(bestObservations, users, func(o observation) float64 { return o.share })
	best.Similar = score(bestObservations, users, func(o observation) float64 { return o.Similar })
	best.Shrunk = score(bestObservations, users, func(o observation) float64 { return o.Share(best.Shrinkage) })
	return best, nil
}

// observe fits classes to the training part, and lists the held-out choices with the evidence on each.
func (f Fold) observe(ctx context.Context, items, classes int, random rng.Stream) ([]observation, error) {
	fitted, err := Fit(ctx, f.Training, PooledShares(f.Training, items), classes, random)
	if err != nil {
		return nil, err
	}
	var observations []observation
	for user, heldOut := range f.HeldOut {
		profile := fitted.Profile(f.Training[user])
		for _, count := range heldOut {
			observations = append(observations, observation{
				Evidence: profile.Evidence(count.Item), user: user, times: count.Times, share: fitted.Pooled[count.Item],
			})
		}
	}
	return observations, nil
}

func score(folds [][]observation, users int, predict func(observation) float64) Score {
	gains := make([]float64, users)
	choices := make([]float64, users)
	var s Score
	for _, observations := range folds {
		for _, o := range observations {
			s.LogLikelihood += o.times * math.Log(predict(o))
			gains[o.user] += o.times * math.Log(predict(o)/o.share)
			choices[o.user] += o.times
		}
	}
	total := floats.Sum(choices)
	s.LogLikelihood /= total
	s.Gain = floats.Sum(gains) / total
	var residuals stats.Residuals
	for user, gain := range gains {
		residuals.Add(gain - s.Gain*choices[user])
	}
	s.StdErr = residuals.StdErr() / total
	return s
}

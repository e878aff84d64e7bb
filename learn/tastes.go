package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/welmax/welmax/uic"
)

// TasteSettings controls [FitTastes]. Nil means the zero value.
type TasteSettings struct {
	// Fit gives the common utilities, and with its Scale the level of all utilities.
	Fit Settings
	// Classes is the number of latent classes of similar users, up to 256. Zero
	// means the power of two, up to 32, that predicts held-out choices best.
	Classes int
	// Shrinkage is the number of pseudo-choices, spread as the shares of similar users,
	// that are added to each user's own. Zero means what predicts held-out choices best.
	Shrinkage float64
	// Seed names the random numbers. Zero means 1.
	Seed uint64
	// Workers is the number of goroutines. Zero means one per core. It never changes the result.
	Workers int
}

// Tastes holds each user's own utilities of some items.
type Tastes struct {
	// Items has the common utilities, which serve for anyone who is not among Users.
	Items *uic.Items
	Users []string
	// Utilities has a row for each user, and a column for each of Items.
	Utilities [][]float64
	// Scale is the c in ln(c · share). A log cannot identify it, and it decides who declines an item.
	Scale float64

	// Classes and Shrinkage are as in TasteSettings, with any choice made.
	Classes   int
	Shrinkage float64
	// HeldOut scores three predictors by cross-validation: the pooled shares, those
	// of similar users, and last the users' own shrunk shares, which give Utilities.
	HeldOut []TasteScore

	// Log describes the log. Notes are the choices made, and Warnings each state a doubt and its cure.
	Log             LogInfo
	Notes, Warnings []string
}

// TasteScore says how well some shares predict choices that they were not fitted to.
type TasteScore struct {
	Name string `json:"name"`
	// LogLikelihood is the mean over the items of the held-out choices, in nats.
	LogLikelihood float64 `json:"log_likelihood"`
	// Gain is LogLikelihood less that of the pooled shares. Its standard error covers the sampling of users.
	Gain uic.Estimate `json:"gain"`
}

// FitTastes estimates each user's utilities of the named items, from a log that names its users.
//
// A user's share of an item is
//
//	s = (n + α·m) / (N + α),
//
// where the user chose the item n times among N, and m is its share among similar
// users, by a latent class model of the whole log. The shrinkage α and the number
// of classes are chosen by five-fold cross-validation. The user's utility is the
// common one plus ln(s / the item's share of the log). Where every choice is a
// single item, that is ln(Scale · s).
func FitTastes(ctx context.Context, log *Log, names []string, settings *TasteSettings) (*Tastes, error) {
	const maxClasses = 256
	s := *cmp.Or(settings, &TasteSettings{})
	s.Seed = cmp.Or(s.Seed, 1)
	switch {
	case ctx == nil:
		return nil, errNoContext
	case s.Classes < 0 || s.Classes > maxClasses:
		return nil, fmt.Errorf("the number of classes is %d; give from 1 to %d, or 0 to have it chosen", s.Classes, maxClasses)
	case !(s.Shrinkage >= 0) || math.IsInf(s.Shrinkage, 1):
		return nil, fmt.Errorf("the shrinkage is %v; give a positive number, or 0 to have it chosen", s.Shrinkage)
	case s.Workers < 0:
		return nil, fmt.Errorf("workers is %d; give a positive number, or 0 for every core", s.Workers)
	}
	model, err := Fit(log, &s.Fit)
	if err != nil {
		return nil, err
	}
	if len(log.stored().Users) < 2 {
		return nil, errors.New("tastes need a log that names at least two users; " +
			"name their column with --user, or make the log with learn.NewUserLog")
	}
	return fitTastes(ctx, log, model, names, s)
}

// ByNode returns the utilities in the form that a uic.Problem takes as its Tastes, beside Items.
func (t *Tastes) ByNode() (*uic.Tastes, error) {
	if t == nil || len(t.Users) == 0 {
		return nil, errNoTastes
	}
	return uic.NewTastes(t.Users, t.Items.Names(), t.Utilities)
}

var errNoTastes = errors.New("there are no tastes; fit some with learn.FitTastes")

// Declining returns, for each of Items, the share of the users whose utility would be negative at a given scale.
func (t *Tastes) Declining(scale float64) []float64 {
	if t == nil || len(t.Utilities) == 0 {
		return nil
	}
	threshold := math.Log(t.Scale / scale)
	shares := make([]float64, len(t.Utilities[0]))
	for _, utilities := range t.Utilities {
		for item, utility := range utilities {
			if utility < threshold {
				shares[item]++
			}
		}
	}
	for item := range shares {
		shares[item] /= float64(len(t.Utilities))
	}
	return shares
}

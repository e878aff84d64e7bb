package learn

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/choicelog"
)

// resampler draws the replicates of a bootstrap: users if the log has them, and otherwise choices.
type resampler struct {
	log      *choicelog.Log
	settings Settings
	// users holds each user's choices.
	users [][]choicelog.Tally
	// choices lists the distinct choice behind each one made, in a log without users.
	choices []int32
}

// newResampler takes settings that Fit has accepted.
func newResampler(log *choicelog.Log, settings Settings) resampler {
	r := resampler{log: log, users: log.ByUser()}
	r.settings, _ = settings.resolve()
	if len(r.users) > 0 {
		return r
	}
	// A fixed order keeps the draws independent of the order of the log's lines.
	order := make([]int, len(log.Counts))
	for c := range order {
		order[c] = c
	}
	slices.SortFunc(order, func(a, b int) int { return slices.Compare(log.Members(a), log.Members(b)) })
	r.choices = make([]int32, 0, log.Total())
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
	for range r.users {
		for _, tally := range r.users[random.Below(len(r.users))] {
			resampled.Counts[tally.Choice] += tally.Count
		}
	}
	return fit(&resampled, r.settings)
}

// doubts says why the intervals for some sets of the model's items may hold the truth less often than they state.
func (r resampler) doubts(model *Model, sets [][]string, replicates int, confidence float64) (warnings []string) {
	// With fewer independent observations of an item, its interval was not well calibrated.
	const minObservations = 20
	unit := "users"
	if len(r.users) == 0 {
		unit = "choices"
		warnings = append(warnings, "the log does not name its users, so its choices are taken as independent; "+
			"if one person makes many of them the intervals are too narrow, so name their column with --user")
	}
	observations := r.effectiveObservations()
	var rare []string
	for _, names := range sets {
		if len(names) == 1 && observations[model.numbers[names[0]]] < minObservations {
			rare = append(rare, fmt.Sprintf("%.40q", names[0]))
		}
	}
	if len(rare) > 0 {
		warnings = append(warnings, fmt.Sprintf("the intervals may be too narrow for %s, whose occurrences come in effect "+
			"from fewer than %d %s; use a longer log", strings.Join(rare, ", "), minObservations, unit))
	}
	if r.settings.Corrections == 0 && r.lacksCorrections() {
		warnings = append(warnings, "the default number of corrections grows with a log this short, so a longer log "+
			"may move the utilities beyond these intervals; fix the number with --corrections")
	}
	if needed := int(math.Ceil(2/(1-confidence)-1e-9)) - 1; replicates < needed {
		warnings = append(warnings, fmt.Sprintf("%d replicates are too few for a %.4g%% interval; use at least %d",
			replicates, 100*confidence, needed))
	}
	return warnings
}

// effectiveObservations returns Kish's effective sample size for each item. That is the number of
// users who choose it if they all do so equally often, and fewer if some of them dominate.
func (r resampler) effectiveObservations() []float64 {
	sums := r.log.Occurrences()
	observations := make([]float64, len(sums))
	squares := make([]float64, len(sums))
	counts := newItemCounter(r.log)
	for _, tallies := range r.users {
		for _, count := range counts.of(tallies) {
			squares[count.Item] += count.Times * count.Times
		}
	}
	for item, sum := range sums {
		observations[item] = float64(sum)
		if len(r.users) > 0 {
			observations[item] *= float64(sum) / squares[item]
		}
	}
	return observations
}

// lacksCorrections reports whether the default leaves out a candidate for being too rare.
func (r resampler) lacksCorrections() bool {
	candidates := r.settings.Ranking.best(r.log, r.log.Occurrences(), min(len(r.log.Names), maxDefaultCorrections))
	return r.settings.Ranking == Frequency && len(candidates) > 0 &&
		r.log.Counts[candidates[len(candidates)-1]] < minCorrectedCount
}

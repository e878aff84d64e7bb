package learn

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/choicelog"
	"github.com/welmax/welmax/internal/render/view"
)

// NoCorrections as Settings.Corrections fits the model in which items are
// chosen independently.
const NoCorrections = -1

const (
	// defaultScale makes an item worth adopting if it is chosen at least once in 10,000 times.
	defaultScale = 10000
	// minUncovered is the rounding error of 1, which keeps γ_k finite where H covers nearly all of h_k.
	minUncovered = 0x1p-53
)

// Settings controls a fit. A nil *Settings means the defaults.
type Settings struct {
	// Corrections is the size of H, the set of corrected choices. For none, use NoCorrections.
	//
	// Zero means as many as there are items, and at most 1,000, less those that the log
	// cannot support: under Frequency a choice that is made fewer than 5 times, and under
	// any ranking one that would leave an item less than a third of its occurrences outside H.
	Corrections int
	// Ranking picks the corrected choices. Empty means Frequency.
	Ranking Ranking
	// Scale is the c in the utility ln(c · P). Zero means 10,000.
	Scale float64
}

// resolve checks the settings and fills in the defaults, except that of Corrections, which depends on the log.
func (s *Settings) resolve() (Settings, error) {
	given := *cmp.Or(s, &Settings{})
	resolved := Settings{
		Corrections: given.Corrections,
		Ranking:     cmp.Or(given.Ranking, Frequency),
		Scale:       cmp.Or(given.Scale, defaultScale),
	}
	if given.Corrections < NoCorrections {
		return resolved, fmt.Errorf("the number of corrections is %d; give a count, or learn.NoCorrections",
			given.Corrections)
	}
	if !(resolved.Scale > 0) || math.IsInf(resolved.Scale, 0) {
		return resolved, fmt.Errorf("the scale is %v; give a positive number, such as 10000", given.Scale)
	}
	return resolved, resolved.Ranking.check()
}

// Fit estimates the model from a log:
//
//   - z_k is the share of choices of size k.
//   - For S in H, P(S) is its share among the choices of its size.
//   - p_i is item i's share of the item occurrences in choices outside H.
//   - γ_k makes the probabilities of all multisets of size k add up to 1.
func Fit(log *Log, settings *Settings) (*Model, error) {
	stored := log.stored()
	if len(stored.Counts) == 0 {
		return nil, errEmptyLog
	}
	resolved, err := settings.resolve()
	if err != nil {
		return nil, err
	}
	model, err := fit(stored, resolved)
	if err != nil {
		return nil, err
	}
	model.info.LogLikelihood = model.likelihood(stored).Log
	model.warnOfUnchosenItems()
	return model, nil
}

// fit allows choices with a count of zero, which resampling leaves behind.
func fit(log *choicelog.Log, settings Settings) (*Model, error) {
	occurrences := log.Occurrences()
	corrected, leftOut := settings.corrected(log, occurrences)
	bySize := countBySize(log)
	uncorrected := slices.Clone(bySize)

	model := newModel(log.Names, ModelInfo{
		Name: log.Source.Name, Choices: log.Total(), Ranking: settings.Ranking, Scale: settings.Scale,
		Checksum: log.Source.Checksum, Notes: slices.Clone(log.Source.Notes), Warnings: slices.Clone(log.Source.Warnings),
	})
	if leftOut > 0 {
		model.info.Notes = append(model.info.Notes, fmt.Sprintf("the default corrects %d of %s, since the others "+
			"are too rare or would leave an item too few other occurrences; --corrections sets the number",
			len(corrected), view.Count(len(corrected)+leftOut, "candidate")))
	}
	for _, c := range corrected {
		members := log.Members(c)
		count := log.Counts[c]
		model.list(slices.Clone(members), float64(count)/float64(bySize[len(members)]))
		uncorrected[len(members)] -= count
		for _, item := range members {
			occurrences[item] -= count
		}
	}
	var total int64
	for _, count := range occurrences {
		total += count
	}
	if total == 0 {
		return nil, errors.New("every choice in the log is corrected, so none is left to learn the items from; " +
			"ask for fewer corrections")
	}
	for item, count := range occurrences {
		model.setProbability(item, float64(count)/float64(total))
	}

	logSums := logSymmetricSums(model.logP, len(bySize)-1)
	covered := make([]float64, len(bySize)) // Σ_H ∏p_i as a share of h_k
	for _, listed := range model.listed {
		k := len(listed.members)
		covered[k] += math.Exp(sumAt(model.logP, listed.members) - logSums[k])
	}
	for k, count := range bySize {
		if count == 0 {
			continue
		}
		rest := float64(uncorrected[k]) / float64(count)
		logGamma := math.Log(rest) - logSums[k] - math.Log(max(1-covered[k], minUncovered))
		if k == 1 {
			logGamma = 0 // Exactly, where the formula rounds.
		}
		model.sizes[k] = size{share: float64(count) / float64(model.info.Choices), logGamma: logGamma}
	}
	return model, nil
}

func countBySize(log *choicelog.Log) []int64 {
	var counts []int64
	for c, count := range log.Counts {
		k := len(log.Members(c))
		for len(counts) <= k {
			counts = append(counts, 0)
		}
		counts[k] += count
	}
	return counts
}

// logSymmetricSums returns ln h_k for k up to largest. The complete homogeneous
// symmetric polynomial h_k sums ∏p_i over all multisets of size k. Logarithms
// keep large choices from underflowing.
func logSymmetricSums(logP []float64, largest int) []float64 {
	sums := slices.Repeat([]float64{math.Inf(-1)}, largest+1)
	sums[0] = 0
	for _, term := range logP {
		extendSums(sums, term)
	}
	return sums
}

// extendSums takes in one more item: h_k += p·h_{k−1}.
func extendSums(logSums []float64, logP float64) {
	for k := 1; k < len(logSums) && !math.IsInf(logP, -1); k++ {
		high, low := max(logSums[k], logP+logSums[k-1]), min(logSums[k], logP+logSums[k-1])
		logSums[k] = high + math.Log1p(math.Exp(low-high))
	}
}

func (m *Model) warnOfUnchosenItems() {
	var unchosen []string
	for item, p := range m.p {
		if p == 0 {
			unchosen = append(unchosen, m.names[item])
		}
	}
	if len(unchosen) > 0 {
		m.info.Warnings = append(m.info.Warnings, fmt.Sprintf(
			"%d of the items, such as %q, occur only in corrected choices and so have no utility alone; "+
				"ask for fewer corrections",
			len(unchosen), unchosen[0]))
	}
}

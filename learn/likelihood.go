package learn

import (
	"errors"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/choicelog"
)

// Likelihood says how well a model predicts a log.
type Likelihood struct {
	// Log sums ln(z_k · P(S)) over the scored choices.
	Log float64
	// Scored counts the choices in that sum.
	Scored int64
	// Impossible counts the choices left out because the model gives them no
	// chance, such as those with an item or a size that it never saw. Compare
	// two models by Log only where they leave out the same choices.
	Impossible int64
}

// Likelihood scores a log, usually one that Log.Split held out.
func (m *Model) Likelihood(log *Log) (Likelihood, error) {
	switch {
	case len(m.orEmpty().names) == 0:
		return Likelihood{}, errEmptyModel
	case !m.fitted():
		return Likelihood{}, errors.New("a model made from probabilities knows no choice sizes, so it has no likelihood; " +
			"fit one to a log")
	case len(log.stored().Counts) == 0:
		return Likelihood{}, errEmptyLog
	}
	return m.likelihood(log.stored()), nil
}

func (m *Model) likelihood(log *choicelog.Log) Likelihood {
	const unknown = -1
	numbers := slices.Repeat([]int32{unknown}, len(log.Names))
	for item, name := range log.Names {
		if number, known := m.numbers[name]; known {
			numbers[item] = number
		}
	}
	var result Likelihood
	var members []int32
	for c, count := range log.Counts {
		members = members[:0]
		for _, item := range log.Members(c) {
			members = append(members, numbers[item])
		}
		slices.Sort(members)
		term := math.Inf(-1)
		if members[0] != unknown {
			term = math.Log(m.sizes[len(members)].share) + m.logProbability(members)
		}
		if math.IsInf(term, -1) {
			result.Impossible += count
			continue
		}
		result.Log += float64(count) * term
		result.Scored += count
	}
	return result
}

package learn

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/welmax/welmax/internal/model/choicelog"
)

// Ranking decides which choices get a correction. Ties go to the choice whose
// items come later in the log's numbering.
type Ranking string

const (
	// Frequency ranks a choice by how often it was made.
	Frequency Ranking = "frequency"
	// Lift ranks it by count / ∏(item counts).
	Lift Ranking = "lift"
	// NormalizedLift ranks it by count² / ∏(item counts).
	NormalizedLift Ranking = "normalized-lift"
)

func (r Ranking) check() error {
	if r != Frequency && r != Lift && r != NormalizedLift {
		return fmt.Errorf("unknown ranking %q; use %s, %s or %s", string(r), Frequency, Lift, NormalizedLift)
	}
	return nil
}

// best returns the first wanted choices of two or more items in this ranking.
func (r Ranking) best(log *choicelog.Log, occurrences []int64, wanted int) []int {
	if wanted == 0 {
		return nil
	}
	compare := func(a, b int) int { return cmp.Compare(log.Counts[a], log.Counts[b]) }
	if r != Frequency {
		compare = r.compareLifts(log, occurrences)
	}
	order := func(a, b int) int {
		if difference := compare(b, a); difference != 0 {
			return difference
		}
		return slices.Compare(log.Members(b), log.Members(a))
	}
	// Trimming now and then lets most choices go after one comparison.
	var best []int
	cutoff := -1
	for c, count := range log.Counts {
		if count == 0 || len(log.Members(c)) < 2 || cutoff >= 0 && order(c, cutoff) > 0 {
			continue
		}
		best = append(best, c)
		if len(best)/2 >= wanted {
			slices.SortFunc(best, order)
			best = best[:wanted]
			cutoff = best[wanted-1]
		}
	}
	slices.SortFunc(best, order)
	return best[:min(wanted, len(best))]
}

// maxLogError is far above the rounding error in the logarithm of a lift.
const maxLogError = 1e-6

// compareLifts compares by logarithms, and by exact fractions where those are
// close, so that rounding never breaks a tie.
func (r Ranking) compareLifts(log *choicelog.Log, occurrences []int64) func(a, b int) int {
	power := int64(1)
	if r == NormalizedLift {
		power = 2
	}
	logOccurrences := make([]float64, len(occurrences))
	for item, count := range occurrences {
		logOccurrences[item] = math.Log(float64(count))
	}
	scores := make([]float64, len(log.Counts))
	for c, count := range log.Counts {
		scores[c] = float64(power)*math.Log(float64(count)) - sumAt(logOccurrences, log.Members(c))
	}
	crossProduct := func(above, below int) *big.Int {
		product := new(big.Int).Exp(big.NewInt(log.Counts[above]), big.NewInt(power), nil)
		for _, item := range log.Members(below) {
			product.Mul(product, big.NewInt(occurrences[item]))
		}
		return product
	}
	return func(a, b int) int {
		if math.Abs(scores[a]-scores[b]) > maxLogError {
			return cmp.Compare(scores[a], scores[b])
		}
		return crossProduct(a, b).Cmp(crossProduct(b, a))
	}
}

func sumAt(values []float64, positions []int32) (sum float64) {
	for _, position := range positions {
		sum += values[position]
	}
	return sum
}

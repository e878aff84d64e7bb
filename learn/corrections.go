package learn

import (
	"cmp"
	"slices"

	"github.com/welmax/welmax/internal/model/choicelog"
)

// Corrections returns the corrected choices H, in the order of the ranking.
func (m *Model) Corrections() []Choice {
	if !m.orEmpty().fitted() {
		return nil
	}
	corrections := make([]Choice, len(m.listed))
	for i, listed := range m.listed {
		corrections[i] = m.choice(listed.members)
		corrections[i].Caveat = m.caveat(listed.members)
	}
	return corrections
}

// Competing returns up to n pairs of different items with a negative
// correction, the most negative first.
func (m *Model) Competing(n int) []Choice { return m.strongestPairs(n, -1) }

// Complementary returns up to n pairs of different items with a positive
// correction, the largest first.
func (m *Model) Complementary(n int) []Choice { return m.strongestPairs(n, +1) }

func (m *Model) strongestPairs(n int, sign float64) []Choice {
	pairs := slices.DeleteFunc(m.Corrections(), func(c Choice) bool {
		return len(c.Items) != 2 || c.Items[0] == c.Items[1] || sign*c.Correction <= 0
	})
	slices.SortStableFunc(pairs, func(a, b Choice) int { return cmp.Compare(sign*b.Correction, sign*a.Correction) })
	return pairs[:min(max(n, 0), len(pairs))]
}

const (
	// maxDefaultCorrections keeps H a small part of the choices in a log of many items.
	maxDefaultCorrections = 1000
	// minCorrectedCount keeps a choice out of the default H if its share would be mostly chance.
	minCorrectedCount = 5
	// maxCorrectedShare is how much of an item's occurrences the default H may take, since
	// the item's own probability comes from the rest. On Last.fm H takes at most 35%, and on the bakery log 50%.
	maxCorrectedShare = 2.0 / 3
)

// corrected returns the choices of H, and how many candidates the default rule left out.
func (s Settings) corrected(log *choicelog.Log, occurrences []int64) (chosen []int, leftOut int) {
	if s.Corrections != 0 {
		return s.Ranking.best(log, occurrences, max(0, s.Corrections)), 0
	}
	candidates := s.Ranking.best(log, occurrences, min(len(log.Names), maxDefaultCorrections))
	taken := make([]int64, len(occurrences))
	take := func(members []int32, count int64) {
		for _, item := range members {
			taken[item] += count
		}
	}
	isDrained := func(item int32) bool { return float64(taken[item]) > maxCorrectedShare*float64(occurrences[item]) }
	for _, c := range candidates {
		// The rankings by lift are meant to find rare choices.
		if s.Ranking == Frequency && log.Counts[c] < minCorrectedCount {
			continue
		}
		take(log.Members(c), log.Counts[c])
		if slices.ContainsFunc(log.Members(c), isDrained) {
			take(log.Members(c), -log.Counts[c])
			continue
		}
		chosen = append(chosen, c)
	}
	return chosen, len(candidates) - len(chosen)
}

package learn

import (
	"cmp"
	"slices"
)

// Corrections returns the corrected choices H, in the order of the ranking.
func (m *Model) Corrections() []Choice {
	if !m.orEmpty().fitted() {
		return nil
	}
	corrections := make([]Choice, len(m.listed))
	for i, listed := range m.listed {
		corrections[i] = m.choice(listed.members)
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

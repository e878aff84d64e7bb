package uictest

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/welmax/welmax/uic"
)

// WithTastes gives most nodes, or the groups if there are any and the seed is odd, utilities of
// their own. Some are negative, some tie, and some are left to the common ones.
func WithTastes(t testing.TB, problem uic.Problem, seed uint64) uic.Problem {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 6))
	names, newTastes := problem.Graph.Names()[1:], uic.NewTastes
	if len(problem.Groups) > 0 && seed%2 == 1 {
		names, newTastes = slices.Compact(slices.Sorted(maps.Values(problem.Groups))), uic.NewGroupTastes
		names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	}
	items := problem.Items.Names()[random.IntN(2):]
	utilities := make([][]float64, len(names))
	for k := range utilities {
		for range items {
			utility := float64(random.IntN(17)-5) / 4
			if random.IntN(6) == 0 {
				utility = math.NaN()
			}
			utilities[k] = append(utilities[k], utility)
		}
	}
	problem.Tastes = Must(newTastes(names, items, utilities))(t)
	return problem
}

func tasteShifts(problem uic.Problem) [][]float64 {
	if problem.Tastes == nil {
		return nil
	}
	rows := maps.Collect(problem.Tastes.All())
	var shifts [][]float64
	for _, name := range problem.Graph.Names() {
		if problem.Tastes.ByGroup() {
			name = problem.Groups[name]
		}
		var own []float64
		for _, item := range problem.Items.List() {
			shift := 0.0
			if column := slices.Index(problem.Tastes.Items(), item.Name); column >= 0 && rows[name] != nil && !math.IsNaN(rows[name][column]) {
				shift = rows[name][column] - item.Utility
			}
			own = append(own, shift)
		}
		shifts = append(shifts, own)
	}
	return shifts
}

// personal returns the options with the utilities that they have for one node.
func (p *Plain) personal(v int, options []option) []option {
	if p.shifts == nil {
		return options
	}
	own := slices.Clone(options)
	for i, shift := range p.shifts[v] {
		for o := range own {
			own[o].utility += shift * float64(own[o].items>>i&1)
		}
	}
	return own
}

package learn

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/uic"
)

// maxBundles is out of reach at the default scale for choices of up to 11
// items, since at most Scale bundles of one size have a utility of 0 or more.
const maxBundles = 100_000

// Items returns the named items with their utilities, ready for a uic.Problem.
// It lists every bundle of them whose utility is not negative; the others
// would never be adopted.
func (m *Model) Items(names ...string) (*uic.Items, error) {
	chosen, err := m.members(names)
	if err != nil {
		return nil, err
	}
	items := make([]uic.Item, len(chosen))
	for i, item := range chosen {
		if m.p[item] == 0 {
			return nil, m.noUtility(names[i])
		}
		items[i] = uic.Item{Name: names[i], Utility: m.choice([]int32{item}).Utility}
	}
	// Too many items or a repeated name is best refused before the search.
	if _, err := uic.NewItems(items, nil); err != nil {
		return nil, err
	}
	sets := m.adoptableSets(chosen)
	if len(sets) > maxBundles {
		return nil, fmt.Errorf("these items have more than %d bundles of positive utility; "+
			"choose fewer items or a lower scale", maxBundles)
	}
	bundles := make([]uic.Bundle, len(sets))
	for b, positions := range sets {
		members := make([]int32, len(positions))
		for i, position := range positions {
			members[i] = chosen[position]
			bundles[b].Items = append(bundles[b].Items, names[position])
		}
		slices.Sort(members)
		bundles[b].Utility = m.choice(members).Utility
	}
	return uic.NewItems(items, bundles)
}

func (m *Model) noUtility(name string) error {
	if m.fitted() {
		return fmt.Errorf("item %q occurs only in corrected choices, so it has no utility alone; "+
			"ask for fewer corrections or leave it out", name)
	}
	return fmt.Errorf("item %q has probability 0, so it has no utility; leave it out", name)
}

// adoptableSets returns the sets of two or more chosen items with a utility of
// 0 or more, as increasing positions in chosen, small sets first. It gives up
// once it has more than maxBundles.
func (m *Model) adoptableSets(chosen []int32) [][]int {
	var sets [][]int
	threshold := -math.Log(m.info.Scale)
	keep := func(members []int32) {
		positions := make([]int, len(members))
		for i, item := range members {
			positions[i] = slices.Index(chosen, item)
		}
		slices.Sort(positions)
		if positions[0] >= 0 && len(slices.Compact(positions)) == len(members) {
			sets = append(sets, positions)
		}
	}
	for _, listed := range m.listed {
		if math.Log(listed.probability) >= threshold {
			keep(listed.members)
		}
	}

	// With the likeliest items first, a set's best completion is the items that
	// come next, so the search enters no branch without a result.
	ranked := slices.SortedFunc(slices.Values(chosen), func(a, b int32) int { return cmp.Compare(m.p[b], m.p[a]) })
	var extend func(members, candidates []int32, missing int, logProbability float64)
	extend = func(members, candidates []int32, missing int, logProbability float64) {
		if missing == 0 {
			if _, listed := m.find(slices.Sorted(slices.Values(members))); !listed {
				keep(members)
			}
			return
		}
		for ; len(candidates) >= missing && len(sets) <= maxBundles; candidates = candidates[1:] {
			if logProbability+sumAt(m.logP, candidates[:missing]) < threshold {
				return
			}
			extend(append(members, candidates[0]), candidates[1:], missing-1, logProbability+m.logP[candidates[0]])
		}
	}
	for k := 2; k <= len(chosen); k++ {
		extend(nil, ranked, k, m.logGamma(k))
	}
	slices.SortFunc(sets, func(a, b []int) int { return cmp.Or(len(a)-len(b), slices.Compare(a, b)) })
	return sets
}

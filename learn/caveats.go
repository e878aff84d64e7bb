package learn

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/uic"
)

// minBaskets is the count below which a utility has a standard error of over 0.2.
const minBaskets = 25

// caveat says why the utility of a bundle deserves doubt, or is empty.
func (m *Model) caveat(members []int32) string {
	var doubts []string
	if baskets, few := m.fewBaskets(members); few {
		doubts = append(doubts, "rests on "+view.Count(baskets, "basket"))
	}
	if m.leadsOnlyBySize(members) {
		doubts = append(doubts, "above its parts only given its size")
	}
	return strings.Join(doubts, "; ")
}

// fewBaskets returns the number of baskets behind a bundle's probability, and whether that is few.
// For a corrected bundle they are its own. For any other they are all those of its size.
func (m *Model) fewBaskets(members []int32) (int, bool) {
	baskets := m.sizes[len(members)].share * float64(m.info.Choices)
	if stated, found := m.find(members); found {
		baskets *= stated
	}
	count := int(math.Round(baskets))
	return count, len(members) > 1 && count > 0 && count < minBaskets
}

// leadsOnlyBySize reports whether a bundle has a higher utility than its best item, or than
// its best subset of one item less, and yet is no more common than that part. Its
// probability is then high only because baskets of its size are rare.
func (m *Model) leadsOnlyBySize(members []int32) bool {
	if len(members) < 2 || len(members) > itemset.MaxItems || !m.fitted() {
		return false
	}
	own := m.logProbability(members)
	leads := func(part float64, size int) bool {
		// A log without baskets of the part's size gives nothing to compare with but the probability itself.
		partShare := 1.0
		if seen, found := m.sizes[size]; found {
			partShare = seen.share
		}
		return own > part && math.Log(m.sizes[len(members)].share)+own <= math.Log(partShare)+part
	}
	bestItem, bestSubset := math.Inf(-1), math.Inf(-1)
	for at, item := range members {
		bestItem = max(bestItem, m.logP[item])
		bestSubset = max(bestSubset, m.logProbability(slices.Concat(members[:at], members[at+1:])))
	}
	return leads(bestItem, 1) || leads(bestSubset, len(members)-1)
}

// Caveats returns warnings about the bundles among items, which [Model.Items] made:
// those whose utility rests on few baskets, and those that outrank their parts only
// because a probability is conditional on the basket's size.
func (m *Model) Caveats(items *uic.Items) []string {
	var rare, conditional []string
	for _, bundle := range items.Bundles() {
		members, err := m.members(bundle.Items)
		if err != nil {
			continue
		}
		slices.Sort(members)
		name := fmt.Sprintf("%.80q", strings.Join(bundle.Items, " + "))
		if baskets, few := m.fewBaskets(members); few {
			rare = append(rare, fmt.Sprintf("%s (%s)", name, view.Count(baskets, "basket")))
		}
		if m.leadsOnlyBySize(members) {
			conditional = append(conditional, name)
		}
	}
	var warnings []string
	if len(rare) > 0 {
		warnings = append(warnings, fmt.Sprintf("the utility of %s rests on fewer than %d baskets; "+
			"use a longer log, or drop large baskets with --max-size", someOf(rare), minBaskets))
	}
	if len(conditional) > 0 {
		warnings = append(warnings, fmt.Sprintf("the utility of %s is above that of its parts only because a probability "+
			"is conditional on the basket's size, and baskets of that size are rare; it does not show that "+
			"the items are complements, so check it before you plan with it", someOf(conditional)))
	}
	return warnings
}

// someOf names the first of some bundles, and counts the others.
func someOf(bundles []string) string {
	if len(bundles) == 1 {
		return bundles[0]
	}
	return bundles[0] + ", like that of " + view.Count(len(bundles)-1, "other bundle") + ","
}

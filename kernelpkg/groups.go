package kernelpkg

import (
	"cmp"
	"errors"
	"slices"

	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// maxDrawnGroups is as many bars as a figure can name legibly.
const maxDrawnGroups = 45

// Groups draws the share of each group who adopt anything, from the least to the
// greatest. Of more than 45 groups it draws the 45 with the least shares.
func Groups(outcome *uic.Outcome) *Figure {
	if outcome == nil || len(outcome.Groups) == 0 {
		return faulty(errors.New("the outcome has no groups; set the problem's Groups, and simulate it with uic.Simulate"))
	}
	groups := slices.SortedStableFunc(slices.Values(outcome.Groups), func(a, b uic.GroupOutcome) int {
		return cmp.Compare(a.Share.Mean, b.Share.Mean)
	})
	title := "Adoption by group"
	if len(groups) > maxDrawnGroups {
		groups = groups[:maxDrawnGroups]
		title = "Adoption in the groups with the least shares"
	}
	table := NewTable(title, "group", "members who adopt (%)")
	for _, group := range groups {
		table.Add(group.Name, uic.Estimate{Mean: 100 * group.Share.Mean, StdErr: 100 * group.Share.StdErr})
	}
	return Bars(table, "group", "members who adopt (%)", "")
}

// Tradeoff draws welfare against the least share of any group, for the allocations of solvers.TradeOff.
func Tradeoff(tradeoff solvers.Tradeoff) *Figure {
	if len(tradeoff) == 0 {
		return faulty(errors.New("the trade-off is empty; get one from solvers.TradeOff"))
	}
	// Of the allocations with one least share, only the best is drawn.
	points := slices.SortedStableFunc(slices.Values(tradeoff), func(a, b solvers.TradeoffPoint) int {
		return cmp.Or(cmp.Compare(a.LeastShare.Mean, b.LeastShare.Mean), cmp.Compare(b.Welfare.Mean, a.Welfare.Mean))
	})
	points = slices.CompactFunc(points, func(a, b solvers.TradeoffPoint) bool { return a.LeastShare.Mean == b.LeastShare.Mean })
	const x = "least share of any group (%)"
	table := NewTable("Welfare against the least share", x, "welfare")
	for _, point := range points {
		table.Add(100*point.LeastShare.Mean, point.Welfare)
	}
	return Lines(table, x, "welfare", "")
}

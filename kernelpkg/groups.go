package kernelpkg

import (
	"cmp"
	"errors"
	"slices"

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
	table := NewTable(title, "group", "share who adopt")
	for _, group := range groups {
		table.Add(group.Name, group.Share)
	}
	return Bars(table, "group", "share who adopt", "")
}

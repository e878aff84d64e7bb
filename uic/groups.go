package uic

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

func init() { view.Register((*GroupOutcomes).page) }

// GroupOutcome is what an allocation achieves for one of a problem's groups.
type GroupOutcome struct {
	Name string `json:"name"`
	// Nodes counts the members, and Weight adds up their weights.
	Nodes  int     `json:"nodes"`
	Weight float64 `json:"weight"`
	// Seeds counts the new seeds among the members. A node counts once for each of its items.
	Seeds int `json:"seeds"`
	// Share is the expected fraction of the members who adopt anything.
	Share Estimate `json:"share"`
	// Utility is the group's welfare divided by its weight, or zero if it has no weight.
	Utility Estimate `json:"utility"`
}

// GroupOutcomes lists the groups in the order of their names.
type GroupOutcomes []GroupOutcome

// newGroupOutcomes takes the estimates of the metrics that the problem's groups declare.
func newGroupOutcomes(problem *compiled.Problem, seeds []diffusion.Offer, metric func(position int) Estimate) GroupOutcomes {
	if problem.Groups == nil {
		return nil
	}
	counts := problem.SeedsByGroup(seeds)
	outcomes := make(GroupOutcomes, len(counts))
	for k, group := range problem.Groups.List {
		outcomes[k] = GroupOutcome{
			Name: group.Name, Nodes: group.Nodes, Weight: group.Weight, Seeds: counts[k],
			Share:   metric(diffusion.AdoptersAt(k)).over(float64(group.Nodes)),
			Utility: metric(diffusion.WelfareAt(k)).over(group.Weight),
		}
	}
	return outcomes
}

// over divides an estimate by a size, and gives zero for a size of zero.
func (e Estimate) over(size float64) Estimate {
	if size == 0 {
		return Estimate{}
	}
	return Estimate{e.Mean / size, e.StdErr / size}
}

// LeastServed returns the group with the least utility, among those whose members
// have any weight. It returns the zero value if there is no such group.
func (g GroupOutcomes) LeastServed() GroupOutcome {
	weighted := slices.DeleteFunc(slices.Clone(g), func(group GroupOutcome) bool { return group.Weight == 0 })
	if len(weighted) == 0 {
		return GroupOutcome{}
	}
	return slices.MinFunc(weighted, func(a, b GroupOutcome) int {
		return cmp.Or(cmp.Compare(a.Utility.Mean, b.Utility.Mean), byShare(a, b))
	})
}

// LeastReached returns the group with the least share, or the zero value if there are no groups.
func (g GroupOutcomes) LeastReached() GroupOutcome {
	if len(g) == 0 {
		return GroupOutcome{}
	}
	return slices.MinFunc(g, byShare)
}

func byShare(a, b GroupOutcome) int { return cmp.Compare(a.Share.Mean, b.Share.Mean) }

// Summary names the least served group in a sentence or two. It is empty if there are no groups.
func (g GroupOutcomes) Summary() string {
	if len(g) == 0 {
		return ""
	}
	served, reached := g.LeastServed(), g.LeastReached()
	leastShare := fmt.Sprintf("Group %q has the least share, %s.", reached.Name, percent(reached.Share))
	if served.Nodes == 0 {
		return leastShare
	}
	summary := fmt.Sprintf("The least served group is %q (%s), with a share of %s and a utility of %s.",
		served.Name, view.Count(served.Nodes, "node"), percent(served.Share), tabular.Format(served.Utility))
	if reached.Share.Mean < served.Share.Mean {
		summary += " " + leastShare
	}
	return summary
}

// percent is a cell that shows a share as a percentage, and keeps the share itself for files.
func percent(share Estimate) tabular.Shown {
	return tabular.Shown{Value: share, Text: tabular.Format(Estimate{100 * share.Mean, 100 * share.StdErr}) + "%"}
}

// HTML returns the groups as a notebook shows them.
func (g GroupOutcomes) HTML() string { return g.page().HTML() }

// shownGroups is how many groups a terminal shows.
const shownGroups = 60

func (g GroupOutcomes) page() view.Page {
	if len(g) == 0 {
		return view.Nothing("groups")
	}
	table := &tabular.Table{
		Title:    "Groups",
		Columns:  []string{"group", "nodes", "seeds", "share", "utility"},
		Note:     "Share is the part of a group who adopt anything, and utility is its mean over the members, by weight.",
		MaxShown: shownGroups,
	}
	for _, group := range g {
		var utility any
		if group.Weight > 0 {
			utility = group.Utility
		}
		table.Add(group.Name, group.Nodes, group.Seeds, percent(group.Share), utility)
	}
	return view.Page{table, view.Text(g.Summary())}
}

package uic

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

func (p *Problem) page() view.Page {
	return slices.Concat(view.Of(p.Graph), p.Items.page(), p.campaignPage(), p.limitsPage())
}

// campaignPage reports the settings that differ from the paper's problem.
func (p *Problem) campaignPage() view.Page {
	facts := &tabular.Table{Title: "Campaign"}
	if p.Model == LinearThreshold {
		facts.Add("model", "linear threshold, in its live-edge form")
	}
	if p.Hops != 0 {
		facts.Add("deadline", view.Count(p.Hops, "hop")+" from the seeds")
	}
	if adopters := slices.Concat(slices.Collect(maps.Values(p.Adopted))...); len(adopters) > 0 {
		facts.Add("reached by an earlier wave", countNodes(adopters))
	}
	if p.Targets != nil {
		facts.Add("targets", countNodes(p.Targets))
	}
	if len(p.Weights) > 0 {
		facts.Add("weights", p.describeAmounts(p.Weights))
	}
	if len(p.Groups) > 0 {
		facts.Add("groups", p.describeGroups())
	}
	if p.Tastes != nil {
		table := p.Tastes.table()
		facts.Add("tastes", view.Count(len(table.Items()), "item")+" for "+view.Count(len(table.Names()), table.Kind()))
	}
	if p.Objective == Maximin {
		facts.Add("objective", "the least utility of any group")
	}
	if len(p.GroupFloors) > 0 {
		facts.Add("floor on a group's share", describeByGroup(p.GroupFloors, func(share float64) string { return tabular.Format(100*share) + "%" }))
	}
	if len(p.GroupBudgets) > 0 {
		facts.Add("new seeds in a group", describeByGroup(p.GroupBudgets, func(seeds int) string { return tabular.Format(seeds) }))
	}
	if p.Allow != nil {
		facts.Add("allowed as seeds", countNodes(p.Allow))
	}
	if len(p.Exclude) > 0 {
		facts.Add("excluded as seeds", countNodes(p.Exclude))
	}
	if len(p.Costs) > 0 {
		facts.Add("cost of a seed", p.describeAmounts(p.Costs))
	}
	if p.Spend != 0 {
		facts.Add("sum to spend on all items", p.Spend)
	}
	if len(facts.Rows) == 0 {
		return nil
	}
	return view.Page{facts}
}

func (p *Problem) describeGroups() string {
	names := slices.DeleteFunc(slices.Sorted(maps.Values(p.Groups)), func(name string) bool { return name == "" })
	ungrouped := p.Graph.Nodes() - len(names)
	text := view.Count(len(slices.Compact(names)), "group")
	if ungrouped > 0 {
		text += ", and " + view.Count(ungrouped, "node") + " in none"
	}
	return text
}

func describeByGroup[T any](byGroup map[string]T, format func(T) string) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(byGroup)) {
		if name != compiled.EveryGroup {
			parts = append(parts, format(byGroup[name])+" in "+name)
		}
	}
	if value, given := byGroup[compiled.EveryGroup]; given && len(parts) > 0 {
		parts = append(parts, format(value)+" in each other group")
	} else if given {
		parts = append(parts, format(value)+" in each group")
	}
	return strings.Join(parts, ", ")
}

func countNodes(names []string) string {
	return view.Count(len(slices.Compact(slices.Sorted(slices.Values(names)))), "node")
}

func (p *Problem) describeAmounts(byNode map[string]float64) string {
	amounts := slices.Sorted(maps.Values(byNode))
	text := tabular.Format(amounts[0])
	if highest := amounts[len(amounts)-1]; highest != amounts[0] {
		text = fmt.Sprintf("%s to %s (median %s)", text, tabular.Format(highest), tabular.Format(amounts[len(amounts)/2]))
	}
	if others := p.Graph.Nodes() - len(amounts); others > 0 {
		text += fmt.Sprintf(" for %s, and 1 for the other %s", view.Count(len(amounts), "node"), tabular.Format(others))
	}
	return text
}

// limitsPage reports the budgets, sums, fixed seeds and floors of each item.
func (p *Problem) limitsPage() view.Page {
	named := slices.Concat(view.Ordered(p.Budgets, nil), view.Ordered(p.SpendByItem, nil),
		view.Ordered(p.Fixed, nil), view.Ordered(p.Floors, nil))
	if len(named) == 0 {
		return nil
	}
	slices.Sort(named)
	table := &tabular.Table{
		Title:   "Budgets",
		Columns: []string{"item", "new seeds", "sum to spend", "fixed seeds", "floor on adopters"},
	}
	for _, item := range slices.Compact(named) {
		label := item
		if item == compiled.EveryItem {
			label = "each item without a budget or fixed seeds"
		}
		table.Add(label, ifGiven(p.Budgets, item), ifGiven(p.SpendByItem, item),
			view.UnlessZero(len(p.Fixed[item])), view.UnlessZero(p.Floors[item]))
	}
	return view.Page{view.Compact(table)}
}

func ifGiven[T any](byItem map[string]T, item string) any {
	if value, given := byItem[item]; given {
		return value
	}
	return nil
}

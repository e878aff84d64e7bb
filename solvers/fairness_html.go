package solvers

import (
	"fmt"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/uic"
)

func init() {
	view.Register((*FairnessReport).page)
	view.Register((*Tradeoff).page)
}

// Summary says in a sentence what fairness gained and cost. It is empty if there is no baseline.
func (f *FairnessReport) Summary() string {
	if f == nil || f.Baseline == nil {
		return ""
	}
	shares := fmt.Sprintf("The least share of any group is %s, against %s in the best plan found for welfare alone.",
		percentage(f.Plan.LeastShare), percentage(f.Baseline.LeastShare))
	if f.maximin() {
		shares += fmt.Sprintf(" The least utility of any group, which maximin raises, is %s against %s.",
			tabular.Format(f.Plan.LeastUtility), tabular.Format(f.Baseline.LeastUtility))
	}
	if f.Cost.Mean <= 2*f.Cost.StdErr {
		return shares + " Fairness costs no welfare that the simulations can show."
	}
	return fmt.Sprintf("%s Fairness costs %s in welfare, which is %s%% of that plan's.",
		shares, tabular.Format(f.Cost), tabular.Fixed(100*f.Cost.Mean/f.Baseline.Welfare.Mean, 1))
}

func (f *FairnessReport) maximin() bool { return f.Plan.LeastUtility != uic.Estimate{} }

// percentage is a cell that shows a share as a percentage, and keeps the share itself for files.
func percentage(share uic.Estimate) tabular.Shown {
	return tabular.Shown{Value: share, Text: tabular.Format(uic.Estimate{Mean: 100 * share.Mean, StdErr: 100 * share.StdErr}) + "%"}
}

// HTML returns the report as a notebook shows it.
func (f *FairnessReport) HTML() string { return f.page().HTML() }

func (f *FairnessReport) page() view.Page {
	if f == nil {
		return view.Nothing("report on fairness")
	}
	table := &tabular.Table{Title: "What fairness costs", Columns: []string{"plan", "welfare", "least share", "in group"}, Note: f.Summary()}
	var page view.Page
	if f.Baseline != nil {
		table.Add("this one", f.Plan.Welfare, percentage(f.Plan.LeastShare), f.Plan.Group)
		table.Add("for welfare alone", f.Baseline.Welfare, percentage(f.Baseline.LeastShare), f.Baseline.Group)
		page = append(page, table)
	}
	if len(f.Floors) == 0 {
		return page
	}
	const shownFloors = 60
	floors := &tabular.Table{Title: "Floors on groups' shares", Columns: []string{"group", "floor", "share", "proved"}, MaxShown: shownFloors}
	if f.OutOfReach {
		floors.Note = "It is proved that no allocation meets all floors."
	}
	for _, floor := range f.Floors {
		floors.Add(floor.Group, percentage(uic.Estimate{Mean: floor.Floor}), percentage(floor.Share), view.Share(floor.Proved, 2, "at least "))
	}
	return append(page, floors)
}

// HTML returns the trade-off as a notebook shows it.
func (t Tradeoff) HTML() string { return t.page().HTML() }

func (t Tradeoff) page() view.Page {
	if len(t) == 0 {
		return view.Nothing("trade-off")
	}
	table := &tabular.Table{
		Title:   "Welfare against the least share",
		Columns: []string{"goal", "floor", "least share", "in group", "welfare", "certificate"},
		Note:    "Each certificate is about its own row's goal.",
	}
	var warnings []string
	for row, point := range t {
		if point.MissesFloors {
			warnings = append(warnings, fmt.Sprintf("the plan in row %d of the trade-off misses a floor, and is only the closest found; "+
				"lower the floors, raise the budgets or lower epsilon", row+1))
		}
		var floor, ratio any
		if point.Floor > 0 {
			floor = percentage(uic.Estimate{Mean: point.Floor})
		}
		if point.Certificate != nil {
			ratio = view.Share(point.Certificate.Ratio, 1, "")
		}
		table.Add(point.Goal, floor, percentage(point.LeastShare), point.Group, point.Welfare, ratio)
	}
	return view.Page{view.Compact(table)}.Warn(warnings...)
}

package experiment

import (
	"fmt"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

func init() {
	view.Register((*Honest).page)
	view.Register((*Robustness).page)
}

// HTML returns the table, for a notebook.
func (h *Honest) HTML() string { return h.page().HTML() }

func (h *Honest) String() string { return h.page().String() }

func (h *Honest) page() view.Page {
	if h == nil {
		return view.Nothing("out-of-sample welfare")
	}
	table := &tabular.Table{
		Title:   "Out-of-sample welfare",
		Columns: []string{"seeds chosen under", "in sample", "out of sample", "gain", "baseline", "its welfare", "lead"},
		Note: fmt.Sprintf("Seeds are chosen by %s under a fit to %.4g%% of the items. They are scored out of sample by the "+
			"%s model of the other items, since that model predicts best. The gain is over the seeds of 1/in-degree. "+
			"The lead is over the better degree baseline under the same fit. Figures are means over %s. %s",
			h.Solver, 100*h.Share, h.Judge, view.Count(h.Splits, "random split"), h.coverage()),
	}
	for _, row := range h.Rows {
		name := string(row.Model)
		if row.Model == h.Chosen {
			name += " (chosen)"
		}
		table.Add(append([]any{name, row.Claimed, row.Judged, view.UnlessZero(row.Gain)}, row.Baseline.cells()...)...)
	}
	return view.Page{view.Compact(table)}.Warn(h.Warnings...)
}

func (h *Honest) coverage() string {
	covered := "how much a figure would vary between logs of this size"
	if h.Splits == 1 {
		covered = "the simulation alone"
	}
	return "± is a standard error for " + covered + ". It does not cover the evaluation model being wrong: " +
		"that is a model too, not an observed campaign."
}

func (b Baseline) cells() []any {
	if b.Name == "" {
		return make([]any, 3)
	}
	return []any{b.Name, b.Welfare, b.Lead}
}

// HTML returns the table, for a notebook.
func (r *Robustness) HTML() string { return r.page().HTML() }

func (r *Robustness) String() string { return r.page().String() }

func (r *Robustness) page() view.Page {
	if r == nil {
		return view.Nothing("sensitivity")
	}
	table := &tabular.Table{
		Title:   "Welfare under other probabilities",
		Columns: []string{"probabilities", "their mean", "these seeds", "best seeds", "share", "baseline", "its welfare", "lead"},
		Note: fmt.Sprintf("The best seeds are those that %s finds for each row, or these if they do better. "+
			"A high share means that the seeds need not change, even where the welfare does. The lead is that of these "+
			"seeds over the better degree baseline, chosen under the given probabilities. "+
			"± is the standard error of the simulation, and takes each row's probabilities as exact.", r.Solver),
	}
	for _, row := range r.Rows {
		mean := tabular.Shown{Value: row.MeanProbability, Text: fmt.Sprintf("%.3g", row.MeanProbability)}
		cells := []any{row.Scenario, mean, row.Welfare, row.Best, view.Share(row.Share, 1, "")}
		table.Add(append(cells, row.Baseline.cells()...)...)
	}
	return view.Page{view.Compact(table)}.Warn(r.Warnings...)
}

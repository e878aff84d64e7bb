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
		return view.Nothing("honest welfare")
	}
	table := &tabular.Table{
		Title:   "Welfare, judged on other items",
		Columns: []string{"seeds chosen under", "claimed", "judged", "gain"},
		Note: fmt.Sprintf("Seeds are chosen by %s under a fit to %.4g%% of the items, "+
			"and judged by the %s model of the rest, which predicts best. The gain is over 1/in-degree. "+
			"Mean ± standard error over random splits (%d). The judge is a model, not an observed campaign.",
			h.Solver, 100*h.Share, h.Judge, h.Splits),
	}
	for _, row := range h.Rows {
		name := string(row.Model)
		if row.Model == h.Chosen {
			name += " (chosen)"
		}
		table.Add(name, row.Claimed, row.Judged, view.UnlessZero(row.Gain))
	}
	return view.Page{table}.Warn(h.Warnings...)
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
		Columns: []string{"probabilities", "their mean", "these seeds", "best seeds", "share"},
		Note: fmt.Sprintf("The best seeds are those that %s finds for each row, or these if they do better. "+
			"A high share means that the seeds need not change, even where the welfare does.", r.Solver),
	}
	for _, row := range r.Rows {
		mean := tabular.Shown{Value: row.MeanProbability, Text: fmt.Sprintf("%.3g", row.MeanProbability)}
		table.Add(row.Scenario, mean, row.Welfare, row.Best, view.Share(row.Share, 1, ""))
	}
	return view.Page{table}.Warn(r.Warnings...)
}

package experiment

import (
	"fmt"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

func init() { view.Register((*TasteGain).page) }

// HTML returns the table, for a notebook.
func (g *TasteGain) HTML() string { return g.page().HTML() }

func (g *TasteGain) String() string { return g.page().String() }

func (g *TasteGain) page() view.Page {
	if g == nil {
		return view.Nothing("gain from tastes")
	}
	table := &tabular.Table{
		Title:   "The gain from tastes, out of sample",
		Columns: []string{"scale", "with tastes", "taste-blind", "fans", "gain", "relative", "gain in sample", "lead over fans"},
		Note: fmt.Sprintf("Plans are chosen under the tastes of half the choices, and their welfare is scored under those of "+
			"the other half. The gain is over the taste-blind plan. The log cannot identify the scale, so each row is a "+
			"possible answer. Figures are means over %s. ± is a standard error for how much a figure would vary between "+
			"logs of the same users, and takes the network's probabilities as exact.", view.Count(g.Splits, "random split")),
	}
	for _, row := range g.Rows {
		var relative any
		if row.Blind.Mean > 0 {
			relative = view.Share(row.Gain.Mean/row.Blind.Mean, 1, "")
		}
		table.Add(row.Scale, row.Aware, row.Blind, row.Fans, row.Gain, relative, row.InSampleGain, row.Lead)
	}
	return view.Page{table}.Warn(g.Warnings...)
}

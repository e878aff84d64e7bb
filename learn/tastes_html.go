package learn

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

func init() { view.Register((*Tastes).page) }

// HTML returns the fit, its checks and the spread of the utilities as tables.
func (t *Tastes) HTML() string { return t.page().HTML() }

// String returns the same tables as text.
func (t *Tastes) String() string { return t.page().String() }

func (t *Tastes) page() view.Page {
	if t == nil || len(t.Users) == 0 {
		return view.Nothing("fit of tastes")
	}
	return view.Page{t.utilityTable(), t.predictionTable()}.Warn(t.Warnings...)
}

func (t *Tastes) utilityTable() *tabular.Table {
	table := &tabular.Table{
		Title:   view.Title("Tastes", t.Log.Name),
		Columns: []string{"item", "common", "low", "median", "high"},
		Note: fmt.Sprintf("Beside the common utility are the 10th, 50th and 90th percentiles of %s users, at the scale %s. "+
			"A log cannot identify the scale: it shifts all utilities alike, and so decides who declines an item. "+
			"The last columns give the share of users who would decline it at each scale.",
			tabular.Format(len(t.Users)), tabular.Format(t.Scale)),
	}
	scales := []float64{defaultScale, 1000, 100}
	if !slices.Contains(scales, t.Scale) {
		scales = append(scales, t.Scale)
	}
	var declining [][]float64
	for _, scale := range scales {
		table.Columns = append(table.Columns, "decline at "+tabular.Exact(scale))
		declining = append(declining, t.Declining(scale))
	}
	utilities := make([]float64, len(t.Users))
	for at, item := range t.Items.List() {
		for user, row := range t.Utilities {
			utilities[user] = row[at]
		}
		slices.Sort(utilities)
		cells := []any{item.Name, tabular.Fixed(item.Utility, 2)}
		for _, level := range []float64{0.1, 0.5, 0.9} {
			cells = append(cells, tabular.Fixed(stat.Quantile(level, stat.Empirical, utilities, nil), 2))
		}
		for _, shares := range declining {
			cells = append(cells, view.Share(shares[at], 0, ""))
		}
		table.Add(cells...)
	}
	return table
}

func (t *Tastes) predictionTable() *tabular.Table {
	table := &tabular.Table{
		Title:   "Prediction of held-out choices",
		Columns: []string{"shares", "log-likelihood", "gain"},
		Note: fmt.Sprintf("Higher is better, in nats for each chosen item, by %d-fold cross-validation. The tastes are each "+
			"user's own shares, plus %s pseudo-choices from similar users (latent classes: %d). "+
			"± is a standard error for the sampling of users.", tasteFolds, tabular.Exact(t.Shrinkage), t.Classes),
	}
	for _, score := range t.HeldOut {
		table.Add(score.Name, tabular.Fixed(score.LogLikelihood, 3), view.UnlessZero(score.Gain))
	}
	return table
}

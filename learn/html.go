package learn

import (
	"fmt"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

// shownItems is how many of a model's items are listed.
const shownItems = 10

func init() {
	view.Register((*Log).page)
	view.Register((*Model).page)
	view.Register((*Uncertainty).page)
	view.Register(func(i *Interval) view.Page { return intervalPage("", *i) })
	view.Register(func(choice *Choice) view.Page { return view.Page{choiceTable([]Choice{*choice})} })
	view.Register(func(choices *[]Choice) view.Page { return view.Page{choiceTable(*choices)} })
}

// HTML describes the log and how it was read, for a notebook.
func (l *Log) HTML() string { return l.page().HTML() }

func (l *Log) page() view.Page {
	if l == nil {
		return view.Nothing("log")
	}
	info := l.Info()
	facts := &tabular.Table{Title: view.Title("Choice log", info.Name)}
	facts.Add("choices", info.Choices)
	facts.Add("items", info.Items)
	if info.Users > 0 {
		facts.Add("users", info.Users)
	}
	facts.Add("largest choice", info.LargestSize)
	return view.Origin{Checksum: info.Checksum, Notes: info.Notes, Warnings: info.Warnings}.Page(facts)
}

// HTML describes the model and its likeliest items, for a notebook.
func (m *Model) HTML() string { return m.page().HTML() }

func (m *Model) page() view.Page {
	if m == nil {
		return view.Nothing("model")
	}
	info := m.Info()
	facts := &tabular.Table{Title: view.Title("Choice model", info.Name)}
	facts.Add("items", info.Items)
	if info.Choices > 0 {
		facts.Add("choices", info.Choices)
		facts.Add("corrected choices",
			fmt.Sprintf("%d by %s, %d of them negative", info.Corrections, info.Ranking, info.NegativeCorrections))
		facts.Add("log-likelihood", tabular.Fixed(info.LogLikelihood, 2))
	}
	facts.Add("utility", "ln("+tabular.Exact(info.Scale)+" · probability)")
	var top []Choice
	names := m.Names()
	for _, name := range names[:min(shownItems, len(names))] {
		if chosen, err := m.Choice(name); err == nil {
			top = append(top, chosen)
		}
	}
	table := choiceTable(top)
	table.Title = "The most probable items"
	origin := view.Origin{Checksum: info.Checksum, StandIn: info.StandIn, Notes: info.Notes, Warnings: info.Warnings}
	return origin.Page(facts, table)
}

func choiceTable(choices []Choice) *tabular.Table {
	table := &tabular.Table{Columns: []string{"choice", "probability", "correction", "utility", "caveat"}}
	for _, c := range choices {
		table.Add(view.Bundle(c.Items), c.Probability, view.UnlessZero(c.Correction), tabular.Fixed(c.Utility, 3),
			view.UnlessZero(c.Caveat))
	}
	return view.Compact(table)
}

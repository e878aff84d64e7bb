package main

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/welmax/welmax/internal/notebook/report"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic"
)

// maxPrintedItems keeps a whole catalogue off the terminal.
const maxPrintedItems = 20

// learnReport is what `welmax learn` reports.
type learnReport struct {
	Format              int             `json:"format"`
	Name                string          `json:"name"`
	Choices             int64           `json:"choices"`
	LogLikelihood       float64         `json:"log_likelihood"`
	Corrections         int             `json:"corrections"`
	NegativeCorrections int             `json:"negative_corrections"`
	Items               []learnedChoice `json:"items"`
	Bundles             []learnedChoice `json:"bundles"`
	Tastes              *learnedTastes  `json:"tastes,omitempty"`
	Notes               []string        `json:"notes"`
	Warnings            []string        `json:"warnings"`
	// omitted counts the items that are too many to print.
	omitted int
	// tastePage is empty without Tastes.
	tastePage view.Page
}

type learnedChoice struct {
	Name        string   `json:"name"`
	Items       []string `json:"items,omitempty"`
	Probability float64  `json:"probability"`
	// Utility is null for a choice that is never made.
	Utility *float64 `json:"utility"`
	Caveat  string   `json:"caveat,omitempty"`
}

// newLearnReport reports the named items and their bundles, or else every
// item, of which a table has only the likeliest.
func newLearnReport(model *learn.Model, names []string, items *uic.Items, asJSON bool) *learnReport {
	info := model.Info()
	l := &learnReport{
		Format: 1, Name: info.Name, Choices: info.Choices, LogLikelihood: info.LogLikelihood,
		Corrections: info.Corrections, NegativeCorrections: info.NegativeCorrections,
		Bundles: []learnedChoice{}, Notes: info.Notes, Warnings: []string{},
	}
	describe := func(names ...string) learnedChoice {
		choice, _ := model.Choice(names...) // The names are the model's own.
		described := learnedChoice{Name: strings.Join(names, " + "), Probability: choice.Probability, Caveat: choice.Caveat}
		if !math.IsInf(choice.Utility, 0) {
			described.Utility = &choice.Utility
		}
		if len(names) > 1 {
			described.Items = names
		}
		return described
	}
	if len(names) == 0 {
		names = model.Names()
		if !asJSON {
			l.omitted = max(0, len(names)-maxPrintedItems)
			names = names[:len(names)-l.omitted]
		}
	} else {
		for _, bundle := range items.Bundles() {
			l.Bundles = append(l.Bundles, describe(bundle.Items...))
		}
	}
	for _, name := range names {
		l.Items = append(l.Items, describe(name))
	}
	return l
}

func (l *learnReport) addTastes(tastes *learn.Tastes) {
	l.Tastes = newLearnedTastes(tastes)
	l.tastePage = view.Drop[view.Warning](view.Of(tastes))
	l.Notes = tastes.Notes
}

func (l *learnReport) print(w io.Writer) error {
	_, err := fmt.Fprint(w, append(view.Page{l.table()}, l.tastePage...))
	printNotes(w, l.Notes)
	return err
}

// page presents the utilities, and folds the rest of the model away.
func (l *learnReport) page(model *learn.Model) report.Page {
	table := l.table()
	table.Title = "Utilities"
	return report.Page{Title: "Utilities learned from " + l.Name, Pieces: []report.Piece{
		report.Markdown("The utility of an item or a bundle is ln(c·P), where P is its probability of being chosen " +
			"and c is a constant scale. The more often it is chosen, the higher its utility."),
		report.HTML(append(view.Page{table}, l.tastePage...).Warn(l.Warnings...).HTML()),
		report.HTML(view.Page{view.Fold{Title: "The model, and how it was fitted", Body: view.Drop[view.Warning](view.Of(model))}}.HTML()),
	}}
}

func (l *learnReport) table() *tabular.Table {
	table := tabular.Table{Title: l.Name, Columns: []string{"item", "probability", "utility", "caveat"}}
	if l.Choices > 0 {
		table.Title += fmt.Sprintf(": %d choices, %d corrections (%d negative), log-likelihood %.2f",
			l.Choices, l.Corrections, l.NegativeCorrections, l.LogLikelihood)
	}
	rows := append(l.Items, l.Bundles...)
	if l.omitted > 0 {
		table.Note = fmt.Sprintf("These are the %d likeliest of %d items; --items picks others, and --json lists all.",
			len(rows), len(rows)+l.omitted)
	}
	for _, row := range rows {
		utility := tabular.Shown{Value: math.Inf(-1), Text: "none"}
		if row.Utility != nil {
			utility = tabular.Shown{Value: *row.Utility, Text: fmt.Sprintf("%.3f", *row.Utility)}
		}
		table.Add(row.Name, tabular.Shown{Value: row.Probability, Text: fmt.Sprintf("%.6f", row.Probability)}, utility,
			view.UnlessZero(row.Caveat))
	}
	return view.Compact(&table)
}

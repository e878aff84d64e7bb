package view

import (
	"fmt"

	"github.com/welmax/welmax/internal/render/tabular"
)

// shownItems is how many of a model's items are listed.
const shownItems = 10

// These have the fields of learn.Choice and learn.ModelInfo.
type (
	choice = struct {
		Items                            []string
		Probability, Correction, Utility float64
	}
	modelInfo[R ~string] = struct {
		Name                             string
		Choices                          int64
		Items, LargestSize               int
		Corrections, NegativeCorrections int
		Ranking                          R
		Scale, LogLikelihood             float64
		Checksum                         string
		Notes, Warnings                  []string
		StandIn                          string
	}
)

// Model reports a learn.Model, given its Info, its Names and its Choice method.
func Model[R ~string, C ~choice](info modelInfo[R], names []string, choose func(...string) (C, error)) Page {
	facts := &tabular.Table{Title: titled("Choice model", info.Name)}
	facts.Add("items", info.Items)
	if info.Choices > 0 {
		facts.Add("choices", info.Choices)
		facts.Add("corrected choices", fmt.Sprintf("%d by %s, %d of them negative", info.Corrections, info.Ranking, info.NegativeCorrections))
		facts.Add("log-likelihood", tabular.Fixed(info.LogLikelihood, 2))
	}
	facts.Add("utility", "ln("+tabular.Exact(info.Scale)+" · probability)")
	var top []C
	for _, name := range names[:min(shownItems, len(names))] {
		if chosen, err := choose(name); err == nil {
			top = append(top, chosen)
		}
	}
	table := Choices(top)
	table.Title = "The most probable items"
	return origin{info.Checksum, info.StandIn, info.Notes, info.Warnings}.around(facts, table)
}

// Choices lists learn.Choice values.
func Choices[C ~choice](choices []C) *tabular.Table {
	table := &tabular.Table{Columns: []string{"choice", "probability", "correction", "utility"}}
	for _, given := range choices {
		c := choice(given)
		table.Add(together(c.Items), c.Probability, unlessZero(c.Correction), tabular.Fixed(c.Utility, 3))
	}
	return Compact(table)
}

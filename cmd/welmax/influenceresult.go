package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/notebook/report"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/learn"
)

// influenceResult is what `welmax influence` reports.
type influenceResult struct {
	fit *learn.Influence
	// honest is nil unless it was asked for.
	honest *experiment.Honest
}

type influenceJSON struct {
	Format int `json:"format"`
	learn.LogUse
	Repeats         int                  `json:"repeats"`
	Strays          int                  `json:"stray_dates"`
	Constant        float64              `json:"constant"`
	Interval        learn.ConstantFit    `json:"constant_interval"`
	Models          []learn.HeldOut      `json:"models"`
	BackgroundLoss  float64              `json:"background_loss"`
	Chosen          learn.InfluenceModel `json:"chosen"`
	MeanProbability float64              `json:"mean_probability"`
	NetworkShare    float64              `json:"network_share"`
	Delays          []learn.Delay        `json:"delays"`
	Shuffle         *learn.ShuffleTest   `json:"shuffle,omitempty"`
	Honest          *experiment.Honest   `json:"honest_welfare,omitempty"`
	Notes           []string             `json:"notes"`
	Warnings        []string             `json:"warnings"`
}

func (r influenceResult) warnings() []string {
	warnings := append([]string{}, r.fit.Warnings...)
	if r.honest != nil {
		warnings = append(warnings, r.honest.Warnings...)
	}
	return warnings
}

// conclude prints the result and writes the report.
func (r influenceResult) conclude(cmd *cobra.Command, f *influenceFlags) error {
	defer printWarnings(cmd, r.warnings())
	var err error
	if f.asJSON {
		err = printJSON(cmd.OutOrStdout(), r.json())
	} else {
		err = r.print(cmd)
	}
	if f.reportPath != "" {
		err = errors.Join(err, saveReport(cmd.Context(), r.report()))
	}
	return err
}

func (r influenceResult) json() influenceJSON {
	fit := r.fit
	return influenceJSON{
		Format: 1, LogUse: fit.Used, Repeats: fit.Log.Repeats, Strays: fit.Log.Strays,
		Constant: fit.Constant.Probability, Interval: fit.Constant,
		Models: append([]learn.HeldOut{}, fit.Models...), BackgroundLoss: fit.BackgroundLoss,
		Chosen: fit.Chosen, MeanProbability: fit.Graph.MeanProbability(), NetworkShare: fit.NetworkShare,
		Delays: fit.Delays, Shuffle: fit.Shuffle, Honest: r.honest, Notes: fit.Notes, Warnings: r.warnings(),
	}
}

// print leaves the warnings to standard error.
func (r influenceResult) print(cmd *cobra.Command) error {
	page := view.Of(r.fit)
	if r.honest != nil {
		page = append(page, view.Of(r.honest)...)
	}
	_, err := fmt.Fprintln(cmd.OutOrStdout(), view.Drop[view.Warning](page))
	printNotes(cmd.OutOrStdout(), r.fit.Notes)
	return err
}

// report lays the result out as a page, the answer first.
func (r influenceResult) report() report.Page {
	network, log := r.fit.Graph.Info(), r.fit.Log
	page := report.Page{Title: "Who influences whom in " + network.Name}
	section := func(introduction string, values ...any) {
		page.Pieces = append(page.Pieces, report.Markdown(introduction))
		for _, value := range values {
			page.Pieces = append(page.Pieces, report.HTML(kernelpkg.HTML(value)))
		}
	}
	section("## The probabilities, and how far to trust them\n\n"+
		"An arc's probability is the chance that an adoption by one user is ever passed on to the other.", r.fit)
	if r.honest != nil {
		section("## Out-of-sample welfare\n\n"+
			"A model overrates the seeds that were chosen under it, so a fit to other items scores them.", r.honest)
	}
	// The fit's notes include the log's, and its warnings are shown above.
	log.Notes = r.fit.Notes
	section("## The data", view.Drop[view.Warning](slices.Concat(view.Of(&log), view.Of(&network))))
	return page
}

package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/notebook/report"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/kernelpkg"
)

// saveSweepReport writes a figure for each network and configuration, and then the table.
func saveSweepReport(ctx context.Context, results *experiment.Results) error {
	if pending := len(pendingRuns(results)); pending > 0 {
		return fmt.Errorf("no report was written, since the cache lacks %s; finish the sweep first", view.Count(pending, "run"))
	}
	page := report.Page{Title: "Solvers compared", Pieces: []report.Piece{report.Markdown(
		"Each solver chose seeds: the users who are offered an item first. " +
			"Welfare is the expected total utility of all users once the items have stopped spreading.")}}
	var drawn [][2]string
	for _, row := range results.Rows {
		problem := [2]string{row.Network, row.Configuration}
		if row.Status != experiment.Done || slices.Contains(drawn, problem) {
			continue
		}
		drawn = append(drawn, problem)
		figure := kernelpkg.Bars(results, "budget", "welfare", "solver").
			Where("network", row.Network).Where("configuration", row.Configuration).
			Titled(fmt.Sprintf("Welfare of %s on %s", row.Configuration, row.Network))
		if figure.Err() == nil {
			page.Pieces = append(page.Pieces, report.HTML(figure.HTML()))
		}
	}
	page.Pieces = append(page.Pieces, report.HTML(kernelpkg.HTML(results)))
	return saveReport(ctx, page)
}

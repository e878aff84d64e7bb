package main

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/notebook/report"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/solvers"
)

// report presents the result as a plan. It needs the explanation.
func (r *solveResult) report(ctx context.Context, settings solvers.Settings) report.Page {
	page := report.Page{Title: "Seeds for " + r.problem.Graph.Info().Name}
	result := r.result
	result.Warnings = r.warnings
	if result.Certificate == nil {
		// A plan says how near to the best it is, whichever solver made it.
		var err error
		if result.Certificate, err = solvers.Certify(ctx, r.problem, result.Allocation, &settings); err != nil {
			result.Warnings = append(slices.Clone(r.warnings), "the plan could not be compared with the best possible one: "+err.Error())
		}
	}
	plan := kernelpkg.Plan{Problem: r.problem, Result: &result, Explanation: r.explanation, Comparisons: r.comparisons, Tradeoff: r.tradeoff}
	if picture := kernelpkg.Neighbourhood(ctx, r.problem, result.Allocation); picture.Err() == nil {
		plan.Details = []any{picture}
	}
	page.Pieces = []report.Piece{report.HTML(kernelpkg.HTML(plan))}
	return page
}

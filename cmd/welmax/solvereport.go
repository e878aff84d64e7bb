package main

import (
	"context"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/report"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/kernelpkg"
)

// report lays the result out as a page, the answer first. It needs the explanation.
func (r *solveResult) report(ctx context.Context, seed uint64) report.Page {
	info := r.problem.Graph.Info()
	page := report.Page{Title: "Seeds for " + info.Name, Used: provenance.Record{Seeds: []uint64{seed}}}
	if info.Checksum != "" {
		page.Used.Data = []provenance.Source{{Name: info.Name, SHA256: info.Checksum}}
	}
	show := func(values ...any) {
		for _, value := range values {
			page.Pieces = append(page.Pieces, report.HTML(kernelpkg.HTML(value)))
		}
	}
	section := func(introduction string, values ...any) {
		page.Pieces = append(page.Pieces, report.Markdown(introduction))
		show(values...)
	}
	e := r.explanation
	show(view.Page{view.Lead(e.Summary())}.Warn(r.warnings...))
	if len(e.Seeds) > 0 {
		section("## Seeds\n\nThese users are offered their items first.", e.Seeds)
		section("## Where more stops paying", kernelpkg.Spending(e), e.Curve)
	}
	if e.Degree != nil {
		show(e.Degree)
	}
	section("## Welfare and adoption\n\nWelfare is the expected total utility of the users who count, once the items have stopped spreading.",
		view.Drop[view.Warning](view.Of(r.outcome)), kernelpkg.Adoption(r.outcome))
	if len(e.Seeds)+len(r.problem.Fixed) > 0 {
		show(kernelpkg.Neighbourhood(ctx, r.problem, r.result.Allocation))
	}
	section("## The allocation", view.Drop[view.Warning](r.seeds()))
	section("## The problem", r.problem)
	return page
}

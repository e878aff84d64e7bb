package main

import (
	"context"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/report"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/kernelpkg"
)

// report lays the verdict out as a page, the answer first.
func (v *verdict) report(ctx context.Context, seed uint64) report.Page {
	info := v.problem.Graph.Info()
	page := report.Page{Title: "Seeds for " + info.Name, Used: provenance.Record{Seeds: []uint64{seed}}}
	if info.Checksum != "" {
		page.Used.Data = []provenance.Source{{Name: info.Name, SHA256: info.Checksum}}
	}
	section := func(introduction string, values ...any) {
		page.Pieces = append(page.Pieces, report.Markdown(introduction))
		for _, value := range values {
			page.Pieces = append(page.Pieces, report.HTML(kernelpkg.HTML(value)))
		}
	}
	section("## Welfare\n\nWelfare is the expected total utility of all users once the items have stopped spreading.",
		v.outcome, view.Page{}.Warn(v.warnings...), kernelpkg.Adoption(v.outcome))
	section("## Seeds\n\nThese users are offered their items first.",
		v.seeds(), kernelpkg.Neighbourhood(ctx, v.problem, v.result.Allocation))
	section("## The problem", v.problem)
	return page
}

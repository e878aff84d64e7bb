package view

import (
	"fmt"
	"math"
	"time"

	"github.com/welmax/welmax/internal/render/tabular"
)

// These have the fields of solvers.Certificate, FloorReport and Result.
type (
	certificate = struct {
		Ratio      float64 `json:"ratio"`
		Lower      float64 `json:"lower"`
		Upper      float64 `json:"upper"`
		Confidence float64 `json:"confidence"`
	}
	floorReport[E fmt.Stringer] = struct {
		Met      bool               `json:"met"`
		Floors   map[string]float64 `json:"floors"`
		Adopters map[string]E       `json:"adopters"`
		Cost     E                  `json:"cost"`
	}
	result[A, G, C, F any] = struct {
		Solver               string
		Items                []string
		Allocation           A
		Guarantee            G
		Certificate          *C
		Floors               *F
		Samples, Simulations int
		Elapsed              time.Duration
		Warnings             []string
	}
)

// Result reports a solvers.Result.
func Result[A ~map[string][]string, G, E fmt.Stringer, C ~certificate, F ~floorReport[E]](r result[A, G, C, F]) Page {
	facts := &tabular.Table{Title: titled("Solver", r.Solver)}
	facts.Add("guarantee", r.Guarantee.String())
	if r.Samples > 0 {
		facts.Add("reverse samples", r.Samples)
	}
	if r.Simulations > 0 {
		facts.Add("simulations", r.Simulations)
	}
	facts.Add("time", r.Elapsed)
	page := append(Page{facts}, Allocation(r.Allocation, r.Items...)...)
	if r.Certificate != nil {
		page = append(page, Certificate(*r.Certificate)...)
	}
	if r.Floors != nil {
		page = append(page, Floors(*r.Floors)...)
	}
	return page.Warn(r.Warnings...)
}

// Certificate reports a solvers.Certificate.
func Certificate[C ~certificate](given C) Page {
	c, facts := certificate(given), &tabular.Table{Title: "Certificate"}
	facts.Add("share of the best possible welfare", Share(c.Ratio, 1, "at least "))
	facts.Add("welfare of this allocation", tabular.Shown{Value: c.Lower, Text: "at least " + tabular.Format(c.Lower)})
	facts.Add("welfare of any allocation", tabular.Shown{Value: c.Upper, Text: "at most " + tabular.Format(c.Upper)})
	facts.Add("confidence", Share(c.Confidence, 3, ""))
	return Page{facts}
}

// Share is a cell with a percentage rounded down, so that it never claims too much.
func Share(share float64, decimals int, prefix string) tabular.Shown {
	unit := math.Pow10(decimals)
	return tabular.Shown{Value: share, Text: prefix + tabular.Exact(math.Floor(share*100*unit+1e-9)/unit) + "%"}
}

// Floors reports a solvers.FloorReport.
func Floors[E fmt.Stringer, F ~floorReport[E]](given F) Page {
	report := floorReport[E](given)
	table := &tabular.Table{Title: "Floors on expected adopters", Columns: []string{"item", "floor", "adopters"}}
	for _, item := range ordered(report.Floors, nil) {
		table.Add(item, report.Floors[item], report.Adopters[item])
	}
	if table.Note = fmt.Sprintf("All floors are met, at a cost in welfare of %v.", report.Cost); !report.Met {
		table.Note = "No allocation that meets all floors was found."
	}
	return Page{table}
}

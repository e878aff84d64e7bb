package solvers

import (
	"fmt"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/uic"
)

func init() {
	view.Register((*Result).page)
	view.Register((*Certificate).page)
	view.Register((*FloorReport).page)
}

// HTML returns the result as a notebook shows it.
func (r *Result) HTML() string { return r.page().HTML() }

func (r *Result) page() view.Page {
	if r == nil {
		return view.Nothing("result")
	}
	page := view.Allocation(r.Allocation, r.Items...)
	if r.Solver != "" || r.Elapsed > 0 {
		page = append(view.Page{r.work()}, page...)
	} else if r.Spent > 0 {
		page = append(page, view.Text("spent: "+view.Amount(r.Spent).Text))
	}
	if r.Certificate != nil {
		page = append(page, r.Certificate.page()...)
	}
	if r.Floors != nil && len(r.Floors.Floors) > 0 {
		page = append(page, r.Floors.page()...)
	}
	if r.Fairness != nil {
		page = append(page, r.Fairness.page()...)
	}
	return page.Warn(r.Warnings...)
}

// work lists what the solver promises and what it did.
func (r *Result) work() *tabular.Table {
	facts := &tabular.Table{Title: view.Title("Solver", r.Solver)}
	facts.Add("guarantee", r.Guarantee.String())
	// Without costs the sum would only repeat the allocation's count.
	if r.Spent > 0 && r.Spent != float64(seedCount(r.Allocation)) {
		facts.Add("spent", view.Amount(r.Spent))
	}
	if r.Ranking != "" {
		facts.Add("nodes ranked by", r.Ranking)
	}
	if r.Samples > 0 {
		facts.Add("reverse samples", r.Samples)
	}
	if r.Simulations > 0 {
		facts.Add("simulations", r.Simulations)
	}
	facts.Add("time", r.Elapsed)
	return facts
}

// HTML returns the certificate as a notebook shows it.
func (c *Certificate) HTML() string { return c.page().HTML() }

func (c *Certificate) page() view.Page {
	if c == nil {
		return view.Nothing("certificate")
	}
	facts := &tabular.Table{Title: "Certificate"}
	value := "welfare"
	if c.Objective == uic.Maximin {
		value = "least group utility"
	}
	facts.Add("share of the best possible "+value, view.Share(c.Ratio, 1, "at least "))
	facts.Add(value+" of this allocation", tabular.Shown{Value: c.Lower, Text: "at least " + tabular.Format(c.Lower)})
	facts.Add(value+" of any allocation", tabular.Shown{Value: c.Upper, Text: "at most " + tabular.Format(c.Upper)})
	if c.Bound != "" {
		facts.Add("kind of upper bound", c.Bound)
	}
	if c.Margin > 0 {
		text := fmt.Sprintf("%.1f of the missing %.1f percentage points", 100*c.Margin, 100*(1-c.Ratio))
		facts.Add("sampling margin", tabular.Shown{Value: c.Margin, Text: text})
	}
	facts.Add("confidence", view.Share(c.Confidence, 3, ""))
	return view.Page{facts}.Warn(c.Warning)
}

func (f *FloorReport) page() view.Page {
	table := &tabular.Table{
		Title:   "Floors on expected adopters",
		Columns: []string{"item", "floor", "adopters"},
		Note:    "No allocation that meets all floors was found.",
	}
	if f.Met {
		table.Note = fmt.Sprintf("All floors are met, at a cost in welfare of %v.", f.Cost)
	}
	for _, item := range view.Ordered(f.Floors, nil) {
		table.Add(item, f.Floors[item], f.Adopters[item])
	}
	return view.Page{table}
}

package uic

import (
	"fmt"
	"strings"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

func init() { view.Register((*Comparisons).page) }

// Summary says in a sentence whether the two allocations differ, and how many seeds they share.
func (c Comparison) Summary() string {
	size := c.Difference
	var verdict string
	switch {
	case size == Estimate{}:
		verdict = "has the same welfare as " + c.Name
	case !c.Differs():
		verdict = fmt.Sprintf("cannot be told apart from %s, as the difference in welfare is %s", c.Name, tabular.Format(size))
	case size.Mean > 0:
		verdict = fmt.Sprintf("is better than %s, by %s in welfare", c.Name, tabular.Format(size))
	default:
		size.Mean = -size.Mean
		verdict = fmt.Sprintf("is worse than %s, by %s in welfare", c.Name, tabular.Format(size))
	}
	shared := "no seeds"
	if count := c.Shared.count(); count > 0 {
		shared = view.Count(count, "seed")
	}
	return fmt.Sprintf("This allocation %s; they share %s.", verdict, shared)
}

// Summary gives a sentence for each alternative.
func (c *Comparisons) Summary() string {
	if c == nil {
		return ""
	}
	var sentences []string
	for _, comparison := range c.Against {
		sentences = append(sentences, comparison.Summary())
	}
	return strings.Join(sentences, " ")
}

// Cells returns a table with a row for the allocation and one for each alternative.
// Its columns are allocation, seeds, "shared seeds", welfare and difference.
func (c *Comparisons) Cells() (columns []string, rows [][]any) {
	columns = []string{"allocation", "seeds", "shared seeds", "welfare", "difference"}
	if c == nil {
		return columns, nil
	}
	rows = [][]any{{"this allocation", c.Seeds, nil, c.Welfare, nil}}
	for _, other := range c.Against {
		rows = append(rows, []any{other.Name, other.Seeds, other.Shared.count(), other.Welfare, other.Difference})
	}
	return columns, rows
}

// HTML returns the comparisons as a notebook shows them.
func (c *Comparisons) HTML() string { return c.page().HTML() }

func (c *Comparisons) page() view.Page {
	if c == nil {
		return view.Nothing("comparisons")
	}
	var page view.Page
	for _, comparison := range c.Against {
		page = append(page, view.Text(comparison.Summary()))
	}
	table := &tabular.Table{
		Title: "Comparison in the same worlds",
		Note: "The difference is this allocation's welfare less that of the row. Each ± is one standard error over " +
			tabular.Format(c.Simulations) + " simulations, and takes the seeds, probabilities and utilities as given.",
	}
	table.Columns, table.Rows = c.Cells()
	return append(page, table).Warn(c.Warnings...)
}

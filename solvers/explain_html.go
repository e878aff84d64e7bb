package solvers

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/uic"
)

func init() {
	view.Register((*Explanation).page)
	view.Register((*SeedValues).page)
	view.Register((*SpendCurve).page)
	view.Register((*Baseline).page)
}

const (
	// clearStdErrs is how many standard errors make a difference worth stating.
	clearStdErrs = 2
	// mostWelfare is the share of the new seeds' welfare whose price the summary gives.
	mostWelfare = 0.75
	// maxNamedItems is how many items a sentence can list.
	maxNamedItems = 4
	// maxShownSeeds keeps a terminal readable. Pages and files have them all.
	maxShownSeeds = 200
)

// Summary gives the answer in up to three plain sentences.
func (e *Explanation) Summary() string {
	if e == nil || e.Outcome == nil {
		return ""
	}
	if len(e.Seeds) == 0 {
		return "There are no new seeds, and the expected welfare is " + rounded(e.Outcome.Welfare) + "."
	}
	sentences := []string{e.seedsSentence(), e.welfareSentence(), e.curveSentence()}
	return strings.TrimSpace(strings.Join(sentences, " "))
}

// rounded gives the digits of a mean that its standard error leaves standing.
func rounded(e uic.Estimate) string {
	if !(e.StdErr > 1e-4*math.Abs(e.Mean)) {
		return tabular.Format(e.Mean)
	}
	return tabular.Fixed(e.Mean, -int(math.Floor(math.Log10(e.StdErr)))).Text
}

func (e *Explanation) seedsSentence() string {
	counts := map[string]int{}
	for _, seed := range e.Seeds {
		counts[seed.Item]++
	}
	var parts []string
	for _, item := range e.Outcome.Items {
		if counts[item] > 0 {
			parts = append(parts, fmt.Sprintf("%s for %s", tabular.Format(counts[item]), item))
		}
	}
	sentence := "Place " + view.Count(len(e.Seeds), "seed")
	switch {
	case len(parts) == 1:
		sentence += " for " + e.Seeds[0].Item
	case len(parts) <= maxNamedItems:
		sentence += " (" + strings.Join(parts, ", ") + ")"
	default:
		sentence += " for " + view.Count(len(parts), "item")
	}
	if e.costed {
		sentence += ", at a cost of " + view.Amount(e.Spent).Text
	}
	if e.costed && e.sum > 0 && view.Amount(e.Spent).Text != view.Amount(e.sum).Text {
		sentence += " against a limit of " + view.Amount(e.sum).Text
	}
	return sentence + "."
}

func (e *Explanation) welfareSentence() string {
	sentence := "The expected welfare is " + rounded(e.Outcome.Welfare)
	if e.Degree == nil {
		return sentence + "."
	}
	const baseline = "from seeding the best-connected nodes within the same limits."
	gain := e.Degree.Gain
	switch {
	case math.Abs(gain.Mean) <= clearStdErrs*gain.StdErr:
		return sentence + ", about the same as " + baseline
	case e.Degree.Welfare.Mean == 0:
		return sentence + ", against none " + baseline
	case gain.Mean < 0:
		return sentence + ", " + percent(-gain.Mean/e.Degree.Welfare.Mean) + " less than " + baseline
	}
	return sentence + ", " + percent(gain.Mean/e.Degree.Welfare.Mean) + " more than " + baseline
}

// percent has two significant digits, or all that stand before the point.
func percent(share float64) string {
	return tabular.Fixed(100*share, -1-int(math.Floor(math.Log10(share)))).Text + "%"
}

// curveSentence is empty unless a part of the seeds brings most of their welfare.
func (e *Explanation) curveSentence() string {
	if len(e.Curve) == 0 {
		return ""
	}
	base := e.Curve[0].Welfare.Mean
	added := e.Outcome.Welfare.Mean - base
	at := slices.IndexFunc(e.Curve, func(p SpendPoint) bool { return p.Welfare.Mean-base >= mostWelfare*added })
	if added <= 0 || at <= 0 || at == len(e.Curve)-1 {
		return ""
	}
	point := e.Curve[at]
	sentence := "The first " + tabular.Format(point.Seeds) + " seeds bring "
	if point.Seeds == 1 {
		sentence = "The first seed brings "
	}
	sentence += percent((point.Welfare.Mean-base)/added) + " of the welfare"
	if base > 0 {
		sentence += " that all add to the fixed ones"
	}
	if e.costed {
		sentence += ", for " + percent(point.Spent/e.Spent) + " of the cost"
	}
	return sentence + "."
}

// HTML returns the explanation as a notebook shows it.
func (e *Explanation) HTML() string { return e.page().HTML() }

func (e *Explanation) page() view.Page {
	if e == nil || e.Outcome == nil {
		return view.Nothing("explanation")
	}
	page := slices.Concat(view.Page{view.Lead(e.Summary()), view.Detail(e.Seeds.page())}, e.Curve.page())
	if e.Degree != nil {
		page = append(page, e.Degree.page()...)
	}
	return page.Warn(slices.Concat(e.Outcome.Warnings, e.Warnings)...)
}

// Cells returns the seeds as a table, with the columns rank, node, label, item,
// cost, "welfare lost" and "lost per cost".
func (s SeedValues) Cells() (columns []string, rows [][]any) {
	for rank, seed := range s {
		var loss, perCost any
		if seed.Loss != nil {
			loss = *seed.Loss
			perCost = seed.Loss.Mean / seed.Cost
		}
		rows = append(rows, []any{rank + 1, seed.Node, seed.Label, seed.Item, seed.Cost, loss, perCost})
	}
	return []string{"rank", "node", "label", "item", "cost", "welfare lost", "lost per cost"}, rows
}

func (s SeedValues) page() view.Page {
	if len(s) == 0 {
		return view.Nothing("new seeds")
	}
	table := &tabular.Table{
		Title: "Seeds, the best value first",
		Note: "A node is a person in the network. The welfare lost is what dropping that seed alone would lose. " +
			"Seeds overlap, so the losses do not add up to the welfare. ± gives the standard error, which is the typical error of the simulation.",
		MaxShown: maxShownSeeds,
	}
	table.Columns, table.Rows = s.Cells()
	if !slices.ContainsFunc(s, func(seed SeedValue) bool { return seed.Cost != 1 }) {
		table = view.Without(table, "cost", "lost per cost")
	}
	return view.Page{view.Compact(table)}
}

// Cells returns the curve as a table, with the columns seeds, spent, welfare and return.
func (c SpendCurve) Cells() (columns []string, rows [][]any) {
	for _, point := range c {
		var gained any
		if point.Seeds > 0 {
			gained = point.Return
		}
		rows = append(rows, []any{point.Seeds, point.Spent, point.Welfare, gained})
	}
	return []string{"seeds", "spent", "welfare", "return"}, rows
}

func (c SpendCurve) page() view.Page {
	table := &tabular.Table{
		Title: "Welfare against the sum spent",
		Note:  "The return is the welfare gained for each unit spent since the row before.",
	}
	table.Columns, table.Rows = c.Cells()
	if !slices.ContainsFunc(c, func(point SpendPoint) bool { return point.Spent != float64(point.Seeds) }) {
		table = view.Without(table, "spent")
		table.Title = "Welfare against the number of seeds"
		table.Note = "The return is the welfare gained for each seed since the row before."
	}
	return view.Page{table}
}

// Cells returns the comparison as a table of one row, with the columns seeds
// (the fixed ones included), spent, welfare and "gain over it".
func (b *Baseline) Cells() (columns []string, rows [][]any) {
	columns = []string{"seeds", "spent", "welfare", "gain over it"}
	if b == nil {
		return columns, nil
	}
	return columns, [][]any{{seedCount(b.Allocation), b.Spent, b.Welfare, b.Gain}}
}

func (b *Baseline) page() view.Page {
	if b == nil {
		return view.Nothing("baseline")
	}
	table := &tabular.Table{
		Title: "Seeding by degree instead",
		Note:  "It keeps the same limits, floors aside, and meets the same possible worlds.",
	}
	table.Columns, table.Rows = b.Cells()
	return view.Page{table}
}

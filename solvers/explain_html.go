package solvers

import (
	"cmp"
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

// Summary gives the answer in a few plain sentences.
func (e *Explanation) Summary() string {
	if e == nil || e.Outcome == nil {
		return ""
	}
	if len(e.Seeds) == 0 {
		return "There are no new seeds, and the expected welfare is " + tabular.Format(e.Outcome.Welfare) + "."
	}
	sentences := []string{e.seedsSentence(), e.welfareSentence(), e.scenarioSentence(), e.curveSentence(), e.errorSentence()}
	return strings.Join(slices.DeleteFunc(sentences, func(sentence string) bool { return sentence == "" }), " ")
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

// welfareSentence sets what the new seeds add beside what the baseline's do.
func (e *Explanation) welfareSentence() string {
	sentence := "The expected welfare is " + tabular.Format(e.Outcome.Welfare)
	if e.fixed {
		sentence += ", of which the new seeds add " + tabular.Format(e.Added)
	}
	if e.Degree == nil {
		return sentence + "."
	}
	baseline := "from seeding " + e.Degree.rule() + " within the same limits."
	if e.floored {
		baseline = "from seeding " + e.Degree.rule() + " without regard to the floors."
	}
	gain := e.Degree.Gain
	switch {
	case !isClear(gain):
		return sentence + ", about the same as " + baseline
	case !isShare(e.Degree.Added):
		return sentence + ", against " + tabular.Format(e.Degree.Added) + " " + baseline
	case gain.Mean < 0:
		return sentence + ", " + percent(-gain.Mean/e.Degree.Added.Mean) + " less than " + baseline
	}
	return sentence + ", " + percent(gain.Mean/e.Degree.Added.Mean) + " more than " + baseline
}

// isClear reports whether an estimate is surely not zero.
func isClear(e uic.Estimate) bool { return math.Abs(e.Mean) > clearStdErrs*e.StdErr }

// isShare reports whether a share of an estimate means anything.
func isShare(e uic.Estimate) bool { return e.Mean > 0 && isClear(e) }

// rule says whom the baseline seeds.
func (b *Baseline) rule() string {
	if b.Solver == weightedDegreeName {
		return "the nodes with the most expected direct contacts"
	}
	return "the best-connected nodes"
}

// scenarioWords say what each scenario does to the probabilities.
var scenarioWords = map[string]string{"half": "halved", "double": "doubled", "constant": "all equal", "1/in-degree": "1/in-degree"}

// scenarioSentence says how the lead over the baseline fares under other probabilities.
func (e *Explanation) scenarioSentence() string {
	if e.Degree == nil || len(e.Degree.Scenarios) == 0 {
		return ""
	}
	var outcomes []string
	for _, scenario := range e.Degree.Scenarios {
		outcome := "about level"
		if gain := scenario.Gain.Mean; isClear(scenario.Gain) {
			outcome = "ahead"
			if gain < 0 {
				outcome = "behind"
			}
			if isShare(scenario.Added) {
				outcome = percent(math.Abs(gain)/scenario.Added.Mean) + " " + outcome
			}
		}
		condition := " if "
		if len(outcomes) == 0 {
			condition = " if the arcs' probabilities were "
		}
		outcomes = append(outcomes, outcome+condition+cmp.Or(scenarioWords[scenario.Name], scenario.Name))
	}
	if last := len(outcomes) - 1; last > 0 {
		outcomes[last] = "and " + outcomes[last]
	}
	return "Against those same seeds it would be " + strings.Join(outcomes, ", ") + "."
}

// errorSentence says what the errors leave out.
func (e *Explanation) errorSentence() string {
	if e.Outcome.Welfare.StdErr == 0 {
		return "This takes the network, its probabilities and the utilities as given."
	}
	return "The ± is the standard error of the simulation alone, and takes the network, its probabilities and the utilities as given."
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
	added := e.Added.Mean
	at := slices.IndexFunc(e.Curve, func(p SpendPoint) bool { return p.Welfare.Mean-base >= mostWelfare*added })
	if !isShare(e.Added) || at <= 0 || at == len(e.Curve)-1 {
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

const curveNote = " ± gives the standard error of the simulation, in other worlds than those that ranked the seeds."

func (c SpendCurve) page() view.Page {
	table := &tabular.Table{
		Title: "Welfare against the sum spent",
		Note:  "The return is the welfare gained for each unit spent since the row before." + curveNote,
	}
	table.Columns, table.Rows = c.Cells()
	if !slices.ContainsFunc(c, func(point SpendPoint) bool { return point.Spent != float64(point.Seeds) }) {
		table = view.Without(table, "spent")
		table.Title = "Welfare against the number of seeds"
		table.Note = "The return is the welfare gained for each seed since the row before." + curveNote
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
		Note: "It seeds " + b.rule() + ", which does best of plain degree and degree weighted by probability. " +
			"It keeps the same limits, floors aside, and meets the same possible worlds.",
	}
	table.Columns, table.Rows = b.Cells()
	if len(b.Scenarios) == 0 {
		return view.Page{table}
	}
	scenarios := &tabular.Table{
		Title:   "The same two plans under other probabilities",
		Columns: []string{"probabilities", "added by degree", "gain over it"},
		Note:    "Neither plan is made afresh. The constant is the mean of the given probabilities. ± gives the standard error of the simulation.",
	}
	scenarios.Add("as given", b.Added, b.Gain)
	for _, scenario := range b.Scenarios {
		scenarios.Add(scenario.Name, scenario.Added, scenario.Gain)
	}
	return view.Page{table, scenarios}
}

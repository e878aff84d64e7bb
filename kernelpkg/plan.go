package kernelpkg

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/render/optionnames"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// Plan is a solved problem as [Show] presents it to someone who must act on it. It
// begins with the answer in plain words, how near that is to the best, any warnings
// and one figure. The seeds and a slider over the spending follow, and the
// diagnostics are folded away. It is the page that `welmax solve --report` writes.
type Plan struct {
	Problem uic.Problem
	// Result is a solver's. For an allocation of your own, set its Allocation and,
	// from solvers.Certify, its Certificate.
	Result *solvers.Result
	// Explanation is what solvers.Explain says of the result's allocation.
	Explanation *solvers.Explanation
	// Comparisons, if not nil, set the plan beside others, as uic.Compare gives them.
	Comparisons *uic.Comparisons
	// Tradeoff, if not nil, shows welfare against the least share of any group, as solvers.TradeOff gives it.
	Tradeoff solvers.Tradeoff
	// Details are further values to show among the folded diagnostics, such as a [Neighbourhood].
	Details []any
}

const (
	// maxNamedPeople and maxNamedItems are how many names a sentence can list.
	maxNamedPeople = 3
	maxNamedItems  = 4

	planTerms = "A seed is one item offered to one person at the start. " +
		"Welfare is the total benefit to the people who end up with an item, the seeds included. " +
		"A number after ± is the typical error of the simulation."
)

func (p Plan) mistake() error {
	if p.Result == nil || p.Explanation == nil || p.Explanation.Outcome == nil {
		return errors.New("the plan is incomplete; set its Result from a solver, and its Explanation from solvers.Explain")
	}
	var mistakes []error
	for _, detail := range p.Details {
		mistakes = append(mistakes, mistakeIn(detail))
	}
	return errors.Join(mistakes...)
}

func (p *Plan) page() view.Page {
	if err := p.mistake(); err != nil {
		return view.Page{view.Error(err)}
	}
	e := p.Explanation
	problem, explained, solved := view.Of(&p.Problem), view.Of(e), view.Of(p.Result)
	var details view.Page
	for _, detail := range p.Details {
		details = append(details, pageOf(detail)...)
	}
	page := p.opening(view.Warnings(slices.Concat(problem, solved, explained, details)))
	page = append(page, view.Text(e.Summary()))
	if summary := p.groupsSummary(); summary != "" {
		page = append(page, view.Text(summary))
	}
	if p.Comparisons != nil {
		page = append(page, view.Drop[view.Warning](view.Of(p.Comparisons))...)
	}
	if len(e.Seeds) > 0 {
		page = slices.Concat(page, view.Page{view.Heading("Whom to approach")}, view.Of(&e.Seeds))
	}
	page = append(page, p.groupsSection()...)
	if len(e.Curve) > 1 {
		page = append(page, view.Heading("What a smaller campaign brings"))
		page = append(page, p.spendingLevels().page()...)
	}
	fold := func(title string, body view.Page) view.Fold {
		return view.Fold{Title: title, Body: view.Drop[view.Warning](body)}
	}
	page = append(page, view.Heading("Details"),
		fold("Who adopts, and when", slices.Concat(view.Of(e.Outcome), Adoption(e.Outcome).page())),
		fold("The comparisons in numbers", view.Drop[view.Detail](view.Drop[view.Lead](explained))),
		fold("How the seeds were chosen and checked", solved),
		fold("The network, the items and the limits", problem))
	if len(details) > 0 {
		page = append(page, fold("More", details))
	}
	return page
}

// opening is what the first screen must hold, even under a report's notices.
func (p *Plan) opening(warnings []string) view.Page {
	text := view.Page{view.Text(planTerms), view.Text(p.nearness())}.Warn(warnings...)
	if p.Comparisons != nil {
		text = text.Warn(p.Comparisons.Warnings...)
	}
	if len(p.Explanation.Seeds) > 0 {
		text = view.Page{view.Beside{Text: text, Figure: Spending(p.Explanation).smallPage()}}
	}
	return append(view.Page{view.Lead(p.answer())}, text...)
}

// answer says whom to approach and what follows, without any technical term.
func (p *Plan) answer() string {
	var people []string
	seen := map[string]bool{}
	for _, seed := range p.Explanation.Seeds {
		if !seen[seed.Node] {
			seen[seed.Node] = true
			people = append(people, nameAndLabel(seed))
		}
	}
	action := "Approach " + listed(people) + "."
	switch {
	case len(people) == 0:
		action = "Approach nobody new."
	case len(people) > maxNamedPeople:
		action = "Approach " + countPeople(float64(len(people))) + ", starting with " + listed(people[:maxNamedPeople]) + "."
	}
	return action + " " + adoptersSentence(p.Explanation.Outcome) + p.unseededSentence()
}

// unseededSentence is empty unless the plan has seeds, and leaves an item without any.
func (p *Plan) unseededSentence() string {
	unseeded := slices.DeleteFunc(slices.Clone(p.Explanation.Outcome.Items), func(item string) bool {
		return len(p.Result.Allocation[item])+len(p.Problem.Fixed[item]) > 0
	})
	switch {
	case len(unseeded) == 0 || len(p.Explanation.Seeds) == 0:
		return ""
	case len(unseeded) > maxNamedItems:
		return " The plan leaves out " + view.Count(len(unseeded), "item") + "."
	}
	return " The plan leaves out " + listed(unseeded) + "."
}

// nameAndLabel quotes the name, which may be a number.
func nameAndLabel(seed solvers.SeedValue) string {
	if seed.Label == "" {
		return "“" + seed.Node + "”"
	}
	return "“" + seed.Node + "” (" + seed.Label + ")"
}

// adoptersSentence names the most adopted items.
func adoptersSentence(outcome *uic.Outcome) string {
	adopters := func(item string) float64 { return math.Round(outcome.Adopters[item].Mean) }
	items := slices.DeleteFunc(slices.Clone(outcome.Items), func(item string) bool { return adopters(item) == 0 })
	if len(items) == 0 {
		return "Hardly anybody is expected to take up an item."
	}
	slices.SortStableFunc(items, func(a, b string) int { return int(adopters(b) - adopters(a)) })
	parts := []string{items[0] + " to about " + countPeople(adopters(items[0]))}
	for _, item := range items[1:min(len(items), maxNamedItems)] {
		parts = append(parts, item+" to "+tabular.Format(adopters(item)))
	}
	sentence := "Word of mouth should then bring " + listed(parts)
	if others := len(items) - maxNamedItems; others > 0 {
		sentence += ", besides " + view.Count(others, "more item")
	}
	return sentence + "."
}

func countPeople(count float64) string {
	if count == 1 {
		return "1 person"
	}
	return tabular.Format(count) + " people"
}

// listed joins names as a sentence does: "a, b and c".
func listed(names []string) string {
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}

// nearness says how near the plan is to the best possible, by the certificate or else by the solver's guarantee.
func (p *Plan) nearness() string {
	ratio, confidence := p.Result.Guarantee.Ratio, p.Result.Guarantee.Confidence
	if certificate := p.Result.Certificate; certificate != nil {
		ratio, confidence = certificate.Ratio, certificate.Confidence
	}
	if ratio <= 0 && p.Result.Certificate == nil {
		return optionnames.Reword("It is not known how near this plan is to the best possible one; --certify measures that.")
	}
	limits := "within the same limits"
	if floors := p.Result.Floors; floors != nil && !floors.Met {
		limits = "without the floors, which it misses"
	}
	return fmt.Sprintf("This plan reaches %s of %s of the best possible plan %s. "+
		"That is proved with %s confidence, provided that the network and the items are as given.",
		view.Share(ratio, 0, "at least "), p.certified(), limits, view.Share(confidence, 2, ""))
}

// spendingLevels has a view for each point of the curve, with the whole plan as its default.
func (p *Plan) spendingLevels() *Control {
	e := p.Explanation
	costed := slices.ContainsFunc(e.Seeds, func(seed solvers.SeedValue) bool { return seed.Cost != 1 })
	control := NewSlider("Seeds")
	if costed {
		control = NewSlider("Sum spent")
	}
	for _, point := range e.Curve[1:] {
		seeds := map[string][]string{}
		for _, seed := range e.Seeds[:min(point.Seeds, len(e.Seeds))] {
			seeds[seed.Item] = append(seeds[seed.Item], seed.Node)
		}
		facts := &tabular.Table{}
		facts.Add("expected welfare", point.Welfare)
		if whole := e.Outcome.Welfare.Mean; whole > 0 {
			facts.Add("share of the whole plan's welfare", Percent(point.Welfare.Mean/whole))
		}
		level := tabular.Format(point.Seeds)
		if costed {
			level = view.Amount(point.Spent).Text + " on " + view.Count(point.Seeds, "seed")
		}
		control.Add(level, view.Page{facts}, view.Allocation(seeds, e.Outcome.Items...)).Default(level)
	}
	return control
}

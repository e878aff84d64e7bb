package kernelpkg

import (
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/uic"
)

// groupsSummary names the least served group, and says what fairness costs. It is empty if the problem has no groups.
func (p *Plan) groupsSummary() string {
	return strings.TrimSpace(p.Explanation.Outcome.Groups.Summary() + " " + p.Result.Fairness.Summary())
}

// groupsSection shows how each group fares, and any trade-off. It is empty if the problem has no groups.
func (p *Plan) groupsSection() view.Page {
	outcome := p.Explanation.Outcome
	if len(outcome.Groups) == 0 {
		return nil
	}
	page := slices.Concat(
		view.Page{view.Heading("How each group fares")},
		Groups(outcome).page(),
		view.Drop[view.Text](view.Of(&outcome.Groups)))
	if len(p.Tradeoff) > 0 {
		page = slices.Concat(page, view.Page{view.Heading("What fairness costs")}, Tradeoff(p.Tradeoff).page(), view.Of(&p.Tradeoff))
	}
	return page
}

// certified names the value that the plan's certificate is about.
func (p *Plan) certified() string {
	if certificate := p.Result.Certificate; certificate != nil && certificate.Objective == uic.Maximin {
		return "the least group utility"
	}
	return "the welfare"
}

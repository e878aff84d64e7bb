package kernelpkg_test

import (
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// twoStars has certain arcs, so its plan is exact: ann reaches 3 others for a cost of 2, and bo 1 for 3.
func twoStars(t *testing.T) kernelpkg.Plan {
	arcs := []graph.Arc{{From: "ann", To: "a"}, {From: "ann", To: "b"}, {From: "ann", To: "c"}, {From: "bo", To: "d"}}
	problem := uic.Problem{
		Graph: must(graph.New(arcs, nil)),
		Items: must(uic.NewItems([]uic.Item{{Name: "tea", Utility: 2}}, nil)),
		Costs: map[string]float64{"ann": 2, "bo": 3},
		Spend: 5,
	}
	result := &solvers.Result{Allocation: uic.Allocation{"tea": {"bo", "ann"}}}
	explanation := must(solvers.Explain(t.Context(), problem, result.Allocation, nil))
	return kernelpkg.Plan{Problem: problem, Result: result, Explanation: explanation}
}

func TestAPlanOpensWithItsAnswerAndFoldsItsDiagnostics(t *testing.T) {
	plan := twoStars(t)
	wantReading(t, plan, "not known how near this plan is to the best possible one; solvers.Certify measures that")

	plan.Result.Certificate = &solvers.Certificate{Ratio: 0.979, Confidence: 0.9999, Warning: "pass --reverse"}
	plan.Result.Solver = "mine"
	plan.Result.Samples = 1000
	open, folded, _ := strings.Cut(kernelpkg.HTML(plan), "<details")
	words := reading(ownHTML(open))
	last := -1
	for _, phrase := range []string{
		"Approach “ann” and “bo”. Word of mouth should then bring tea to about 6 people.",
		"A seed is", "Welfare is the total", "at least 97% of", "Warning: set GraphOptions.Reverse", "welfare is 12",
		"Sum spent: 2 on 1 seed expected welfare 8", "tea 1 ann", "Sum spent: 5 on 2 seeds expected welfare 12", "tea 2 ann, bo",
	} {
		at := strings.Index(words, phrase)
		if at <= last {
			t.Errorf("%q is missing or out of order in: %s", phrase, words)
		}
		last = at
	}
	if figures := strings.Count(open, "<figure"); figures != 1 {
		t.Errorf("%d figures are outside the folds", figures)
	}
	for _, term := range []string{"reverse samples", "Certificate", "self-loops"} {
		if strings.Contains(open, term) || !strings.Contains(folded, term) {
			t.Errorf("%q is not folded away", term)
		}
	}
	if strings.Contains(folded, "Warning") {
		t.Error("a warning is folded away, or repeated")
	}
	if _, err := tabular.DataIn(open + folded); err != nil {
		t.Error(err)
	}
}

type ownHTML string

func (b ownHTML) HTML() string { return string(b) }

func TestAnIncompleteOrEmptyPlanSaysSo(t *testing.T) {
	wantReading(t, kernelpkg.Plan{}, "the plan is incomplete")
	plan := twoStars(t)
	plan.Result = &solvers.Result{}
	plan.Explanation = must(solvers.Explain(t.Context(), plan.Problem, nil, nil))
	wantReading(t, plan, "Approach nobody new. Hardly anybody")
}

func TestAPlanThatMissesItsFloorsSaysWhatItIsComparedWith(t *testing.T) {
	plan := twoStars(t)
	plan.Result.Certificate = &solvers.Certificate{Ratio: 0.9, Confidence: 0.9999}
	plan.Result.Floors = &solvers.FloorReport{Met: true}
	wantReading(t, plan, "of the best possible plan within the same limits.")
	plan.Result.Floors.Met = false
	wantReading(t, plan, "of the best possible plan without the floors, which it misses.")
}

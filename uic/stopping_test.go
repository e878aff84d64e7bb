package uic_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// star has the arcs from hub to so many leaves, all with one probability.
func star(t *testing.T, leaves int, probability float64) uic.Problem {
	arcs := make([]graph.Arc, leaves)
	for leaf := range arcs {
		arcs[leaf] = graph.Arc{From: "hub", To: fmt.Sprint(leaf), Weight: probability}
	}
	return uic.Problem{Graph: uictest.Must(graph.New(arcs, &graph.Options{Probability: graph.Column}))(t), Items: oneItem(t)}
}

var onHub = uic.Allocation{"i": {"hub"}}

func TestRelativeErrorIsReachedAlikeByAnyWorkers(t *testing.T) {
	const leaves, p, target = 20, 0.25, 0.002
	problem := star(t, leaves, p)
	alone := uictest.Must(uic.Simulate(t.Context(), problem, onHub, &uic.Settings{RelativeError: target, Workers: 1}))(t)
	mean := 1 + leaves*p
	uictest.Near(t, "welfare", alone.Welfare, mean)
	needed := leaves * p * (1 - p) / (target * mean * target * mean)
	if ran := float64(alone.Simulations); alone.Welfare.StdErr > target*alone.Welfare.Mean || ran > 1.25*needed {
		t.Errorf("%v after %v simulations, where the binomial needs %.0f", alone.Welfare, ran, needed)
	}
	for _, workers := range []int{2, 7} {
		shared := uictest.Must(uic.Simulate(t.Context(), problem, onHub, &uic.Settings{RelativeError: target, Workers: workers}))(t)
		if !reflect.DeepEqual(shared, alone) {
			t.Errorf("%d workers give %+v, and one %+v", workers, shared, alone)
		}
	}
}

func TestLargeDiffusionsAreCheckedAfterFewSimulations(t *testing.T) {
	outcome := uictest.Must(uic.Simulate(t.Context(), star(t, 70_000, 0.5), onHub, &uic.Settings{RelativeError: 0.001}))(t)
	if outcome.Simulations != 32 {
		t.Errorf("%d simulations for %v", outcome.Simulations, outcome.Welfare)
	}
}

func TestRelativeErrorGivesUpWhereWelfareIsRare(t *testing.T) {
	problem := star(t, 1, 0.01)
	problem.Targets = []string{"0"}
	for limit, want := range map[int]int{0: 1_000_000, 3000: 3000} {
		outcome := uictest.Must(uic.Simulate(t.Context(), problem, onHub, &uic.Settings{RelativeError: 0.001, Simulations: limit}))(t)
		uictest.Near(t, "welfare", outcome.Welfare, 0.01)
		if outcome.Simulations != want || !strings.Contains(strings.Join(outcome.Warnings, ""), "stopped at its maximum") {
			t.Errorf("%d simulations, want %d, and warnings %q", outcome.Simulations, want, outcome.Warnings)
		}
	}
	nothing := uictest.Must(uic.Simulate(t.Context(), problem, nil, &uic.Settings{RelativeError: 0.001}))(t)
	if nothing.Simulations != 1000 || nothing.Warnings != nil {
		t.Errorf("without seeds: %+v", nothing)
	}
}

func TestRelativeErrorMustBeAShare(t *testing.T) {
	for _, share := range []float64{-0.1, 1, math.NaN()} {
		if _, err := uic.Simulate(t.Context(), star(t, 1, 1), onHub, &uic.Settings{RelativeError: share}); err == nil {
			t.Errorf("%v was accepted", share)
		}
	}
}

func TestALargeDiffusionBehindOneArcIsNotBelievedEarly(t *testing.T) {
	arcs := []graph.Arc{{From: "gate", To: "hub", Weight: 0.999}}
	for leaf := range 40_000 {
		arcs = append(arcs, graph.Arc{From: "hub", To: fmt.Sprint(leaf), Weight: 1})
	}
	problem := uic.Problem{Graph: uictest.Must(graph.New(arcs, &graph.Options{Probability: graph.Column}))(t), Items: oneItem(t)}
	outcome := uictest.Must(uic.Simulate(t.Context(), problem, uic.Allocation{"i": {"gate"}}, &uic.Settings{RelativeError: 0.001, Simulations: 40}))(t)
	uictest.Near(t, "welfare", outcome.Welfare, 1+0.999*40_001)
	if outcome.Simulations != 40 || len(outcome.Warnings) != 1 {
		t.Errorf("%v after %d simulations, with the warnings %q", outcome.Welfare, outcome.Simulations, outcome.Warnings)
	}
}

func TestOnlyAnExactWelfareHasNoErrorAndNoWarning(t *testing.T) {
	certain := star(t, 3, 1)
	certain.Items = uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1, Noise: uic.Discrete{-2, 0, 2}}}, nil))(t)
	outcome := uictest.Must(uic.Simulate(t.Context(), certain, onHub, nil))(t)
	uictest.Near(t, "the enumerated welfare", outcome.Welfare, 4*(1+3)/3.0)
	if outcome.Welfare.StdErr != 0 || outcome.Warnings != nil {
		t.Errorf("with certain arcs and three outcomes of the noise: %+v", outcome)
	}
	if nearly := uictest.Must(uic.Simulate(t.Context(), star(t, 3, 1-1e-9), onHub, nil))(t); nearly.Welfare.StdErr == 0 {
		t.Errorf("nearly certain arcs give %v", nearly.Welfare)
	}
	certain.Items = uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: -6, Noise: uic.Normal{Sigma: 1}}}, nil))(t)
	if unseen := uictest.Must(uic.Simulate(t.Context(), certain, onHub, nil))(t); len(unseen.Warnings) != 1 {
		t.Errorf("an item that is almost never adopted gives %v and the warnings %q", unseen.Welfare, unseen.Warnings)
	}
}

func TestExtremeUtilitiesAndWeightsOnlyScaleTheEstimate(t *testing.T) {
	simulate := func(utility, weight float64) uic.Estimate {
		problem := star(t, 5, 0.5)
		problem.Items = uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: utility, Noise: uic.Normal{Sigma: utility}}}, nil))(t)
		problem.Weights = map[string]float64{}
		for _, node := range problem.Graph.Names() {
			problem.Weights[node] = weight
		}
		welfare := uictest.Must(uic.Simulate(t.Context(), problem, onHub, &uic.Settings{RelativeError: 0.02}))(t).Welfare
		if text := welfare.String(); len(text) > 30 {
			t.Errorf("the welfare prints as %s", text)
		}
		return uic.Estimate{Mean: welfare.Mean / utility / weight, StdErr: welfare.StdErr / utility / weight}
	}
	want := simulate(1, 1)
	for _, scale := range [][2]float64{{1e98, 1e99}, {1e-200, 1}, {1e-200, 1e-90}} {
		if got := simulate(scale[0], scale[1]); !(math.Abs(got.Mean/want.Mean-1)+math.Abs(got.StdErr/want.StdErr-1) < 1e-6) {
			t.Errorf("utility and weight %v give %v in those units, want %v", scale, got, want)
		}
	}
}

func TestNoiseAddsAlmostNothingToTheError(t *testing.T) {
	problem := star(t, 200, 0.9)
	problem.Items = uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1, Noise: uic.Normal{Sigma: 1}}}, nil))(t)
	welfare := uictest.Must(uic.Simulate(t.Context(), problem, onHub, &uic.Settings{Simulations: 2000}))(t).Welfare
	// E[max(0, 1 + Z)] is 1.0833 and its standard deviation 0.87, so plain sampling would leave 1.8%.
	uictest.Near(t, "welfare", welfare, 181*1.083315)
	if welfare.StdErr > 0.0015*welfare.Mean {
		t.Errorf("the welfare is %v", welfare)
	}
}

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

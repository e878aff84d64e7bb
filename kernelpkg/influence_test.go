package kernelpkg_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/adoptiontest"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic"
)

var smallWorld = adoptiontest.World{Items: 300, Periods: 20, Outside: 5, MeanDelay: 2}

func TestAFitOfInfluenceIsKeptWithAGraphThatWorks(t *testing.T) {
	entries := keptEntries(t)
	network := adoptiontest.WithUnevenSenders(adoptiontest.Network(200, 6, 0.08), 1)
	keep := kernelpkg.Keep(learn.FitInfluence)
	settings := &learn.InfluenceSettings{Replicates: 3}
	first := must(keep(t.Context(), network, smallWorld.Log(network, 1), settings))
	second := must(keep(t.Context(), network, smallWorld.Log(network, 1), settings))
	if len(entries()) != 1 || kernelpkg.HTML(first) != kernelpkg.HTML(second) {
		t.Fatalf("%d entries are kept, and the fits are\n%v\n%v", len(entries()), first, second)
	}
	outcome := func(fit *learn.Influence) *uic.Outcome {
		problem := uic.Problem{Graph: fit.Graph, Items: must(uic.NewItems([]uic.Item{{Name: "tea", Utility: 1}}, nil))}
		return must(uic.Simulate(t.Context(), problem, uic.Allocation{"tea": {"0", "1"}}, nil))
	}
	if !reflect.DeepEqual(outcome(first), outcome(second)) {
		t.Error("the kept graph gives another outcome")
	}
	if must(keep(t.Context(), network, smallWorld.Log(network, 2), settings)).Constant == first.Constant {
		t.Error("another log got the kept fit")
	}
}

func TestAFitIsShownWithItsCalibrationWhereItHasOne(t *testing.T) {
	for _, c := range []struct {
		probability float64
		noChecks    bool
	}{{0.08, false}, {0, false}, {0.08, true}} {
		network := adoptiontest.Network(200, 6, c.probability)
		settings := &learn.InfluenceSettings{Replicates: 3, NoChecks: c.noChecks}
		fit := must(learn.FitInfluence(t.Context(), network, smallWorld.Log(network, 1), settings))
		page := kernelpkg.HTML(fit)
		if strings.Contains(page, "<figure") == c.noChecks || !strings.Contains(page, "predictive, not causal") {
			t.Errorf("%+v is shown as\n%v%v", c, fit, kernelpkg.Calibration(fit))
		}
	}
}

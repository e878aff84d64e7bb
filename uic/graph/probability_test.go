package graph_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/uic/graph"
)

func TestAGraphTakesOtherProbabilities(t *testing.T) {
	g, err := graph.New([]graph.Arc{{From: "a", To: "b"}, {From: "a", To: "c"}, {From: "b", To: "c"}}, &graph.Options{Name: "three"})
	if err != nil {
		t.Fatal(err)
	}
	check := func(changed *graph.Graph, err error, note string, want ...graph.Arc) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		info := changed.Info()
		if !slices.Equal(changed.Out("a"), want) || info.Name != "three" || len(info.Notes) != 1 || !strings.Contains(info.Notes[0], note) {
			t.Errorf("the arcs are %v, of %+v", changed.Out("a"), info)
		}
	}
	arc := func(to string, p float64) graph.Arc { return graph.Arc{From: "a", To: to, Weight: p} }
	scaled, err := g.Scaled(1.5)
	check(scaled, err, "1.5 times 1/in-degree", arc("b", 1), arc("c", 0.75))
	flipped, err := g.WithArcProbabilities(func(a graph.Arc) float64 { return 1 - a.Weight })
	check(flipped, err, "own values", arc("c", 0.5), arc("b", 0))
	constant, _ := g.WithProbability(graph.Constant(0.25))
	scaled, err = constant.Scaled(2)
	check(scaled, err, "2 times all 0.25", arc("b", 0.5), arc("c", 0.5))
	check(g, nil, "1/in-degree", arc("b", 1), arc("c", 0.5))
	if mean := g.MeanProbability(); math.Abs(mean-2.0/3) > 1e-15 {
		t.Errorf("the mean probability is %v", mean)
	}

	if _, err := g.Scaled(math.NaN()); err == nil {
		t.Error("a factor of NaN was taken")
	}
	if _, err := g.WithArcProbabilities(func(graph.Arc) float64 { return 2 }); err == nil || !strings.Contains(err.Error(), `"a" → "b"`) {
		t.Errorf("a probability of 2 gave %v", err)
	}
}

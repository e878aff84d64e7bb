package graph_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic/graph"
)

func TestAViewHasEveryArcInBothDirections(t *testing.T) {
	for _, rule := range []graph.Probability{graph.WeightedCascade, graph.Column, graph.Trivalency, graph.Constant(0.2)} {
		g := uictest.Skewed(t, 40, 200, rule)
		view := g.View()
		forward, backward := map[ends]float64{}, map[ends]float64{}
		for v, name := range g.Names() {
			for w, p := range view.Out(v) {
				forward[ends{name, view.Name(w)}] = p
			}
			tails := maps.Collect(view.In(v))
			for u, p := range tails {
				backward[ends{view.Name(u), name}] = p
			}
			if view.Number(name) != v || view.OutDegree(v) != len(g.Out(name)) || view.InDegree(v) != len(tails) {
				t.Errorf("%s: node %s has the wrong number or degrees", rule, name)
			}
		}
		if want := probabilities(g); !maps.Equal(forward, want) || !maps.Equal(backward, want) {
			t.Errorf("%s: the arcs differ", rule)
		}
	}
	for _, view := range []graph.View{{}, (*graph.Graph)(nil).View(), uictest.Certain(t, "a>b").View()} {
		for _, v := range []int{view.Number("nobody"), view.Nodes()} {
			if view.Name(v) != "" || view.InDegree(v)+view.OutDegree(v)+len(maps.Collect(view.In(v)))+len(maps.Collect(view.Out(v))) > 0 {
				t.Errorf("there is a node %d", v)
			}
		}
	}
}

func TestSubgraphOfAList(t *testing.T) {
	arcs := []graph.Arc{{From: "a", To: "c", Weight: 0.1}, {From: "b", To: "c", Weight: 0.3}, {From: "b", To: "d", Weight: 0.5}}
	for rule, want := range map[graph.Probability]float64{graph.Column: 0.1, graph.Weighted: 0.25, graph.WeightedCascade: 1, "0.2": 0.2} {
		g := uictest.Must(graph.New(arcs, &graph.Options{Probability: rule}))(t)
		part := uictest.Must(g.SubgraphOf([]string{"d", "c", "a", "c"}))(t)
		if got := probabilities(part); !maps.Equal(got, map[ends]float64{{"a", "c"}: want}) || !slices.Equal(part.Names(), []string{"a", "c", "d"}) {
			t.Errorf("%s: got %v on %v", rule, got, part.Names())
		}
		for want, names := range map[string][]string{"is empty": nil, `no node "e"`: {"a", "e"}} {
			if _, err := g.SubgraphOf(names); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	}
}

func BenchmarkViewOut(b *testing.B) {
	g := uictest.Skewed(b, 10_000, 100_000, graph.WeightedCascade)
	view := g.View()
	total := 0.0
	for b.Loop() {
		for v := range view.Nodes() {
			for _, p := range view.Out(v) {
				total += p
			}
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(g.Arcs()), "ns/arc")
	b.ReportMetric(total/float64(b.N), "probability/op")
}

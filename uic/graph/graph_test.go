package graph_test

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/simple"
	"pgregory.net/rapid"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic/graph"
)

type ends [2]string

func probabilities(g *graph.Graph) map[ends]float64 {
	all := map[ends]float64{}
	for _, name := range g.Names() {
		for _, arc := range g.Out(name) {
			all[ends{arc.From, arc.To}] = arc.Weight
		}
	}
	return all
}

// plainProbabilities applies the documented rules with maps.
func plainProbabilities(arcs []graph.Arc, options graph.Options) map[ends]float64 {
	all, inDegree, inWeight := map[ends]float64{}, map[string]float64{}, map[string]float64{}
	add := func(from, to string, weight float64) {
		_, repeat := all[ends{from, to}]
		if from == to || repeat && options.Probability != graph.Weighted {
			return
		}
		all[ends{from, to}] += weight
		inDegree[to]++
		inWeight[to] += weight
	}
	// An arc that is given outranks one that mirrors an undirected edge.
	for _, arc := range arcs {
		if options.Undirected || !options.Reverse {
			add(arc.From, arc.To, arc.Weight)
		}
	}
	for _, arc := range arcs {
		if options.Undirected || options.Reverse {
			add(arc.To, arc.From, arc.Weight)
		}
	}
	for arc := range all {
		switch options.Probability {
		case graph.WeightedCascade:
			all[arc] = 1 / inDegree[arc[1]]
		case graph.Weighted:
			all[arc] /= inWeight[arc[1]]
		}
	}
	return all
}

func TestNewAgreesWithMaps(t *testing.T) {
	name := rapid.SampledFrom([]string{"1", "2", "10", "007", "7", "a b", "é"})
	arc := rapid.Custom(func(t *rapid.T) graph.Arc {
		return graph.Arc{From: name.Draw(t, "from"), To: name.Draw(t, "to"), Weight: float64(rapid.IntRange(1, 8).Draw(t, "eighths")) / 8}
	})
	for seed := range 300 {
		arcs := rapid.SliceOfN(arc, 1, 30).Example(seed)
		options := graph.Options{
			Undirected: seed%2 == 0, Reverse: seed%5 == 0,
			Probability: []graph.Probability{graph.WeightedCascade, graph.Weighted, graph.Column}[seed%3],
		}
		g := uictest.Must(graph.New(arcs, &options))(t)
		same := func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }
		if got, want := probabilities(g), plainProbabilities(arcs, options); !maps.EqualFunc(got, want, same) || g.Arcs() != int64(len(want)) {
			t.Fatalf("%v with %+v:\n got %v\nwant %v", arcs, options, got, want)
		}
	}
}

func TestInfoCountsWhatWasDropped(t *testing.T) {
	arcs := []graph.Arc{{From: "a", To: "b"}, {From: "a", To: "b"}, {From: "c", To: "c"}}
	info := uictest.Must(graph.New(arcs, &graph.Options{Nodes: []string{"d"}}))(t).Info()
	if info.Nodes != 4 || info.Arcs != 1 || info.Repeats != 1 || info.SelfLoops != 1 || info.Isolated != 2 || info.Probability != "wc" {
		t.Errorf("%+v", info)
	}
}

func TestSubgraphGrowsFromTheHub(t *testing.T) {
	whole := uictest.Must(uictest.Certain(t, "h>a h>b h>c x>a x>y").WithProbability(graph.WeightedCascade))(t)
	part := uictest.Must(whole.Subgraph(0.67))(t)
	if !slices.Equal(part.Names(), []string{"a", "b", "c", "h"}) || probabilities(part)[ends{"h", "a"}] != 1 || probabilities(whole)[ends{"h", "a"}] != 0.5 {
		t.Errorf("nodes %v with arcs %v", part.Names(), probabilities(part))
	}
}

func TestFromGonumKeepsWeightsDirectionAndIsolatedNodes(t *testing.T) {
	source := simple.NewWeightedUndirectedGraph(0, 0)
	source.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(1), T: simple.Node(2), W: 0.25})
	source.AddNode(simple.Node(9))
	g := uictest.Must(graph.FromGonum(source, nil))(t)
	if want := (map[ends]float64{{"1", "2"}: 0.25, {"2", "1"}: 0.25}); !reflect.DeepEqual(probabilities(g), want) || !g.Has("9") || g.Info().Repeats != 0 {
		t.Errorf("arcs %v, %+v", probabilities(g), g.Info())
	}
}

func TestBadGraphsAreExplained(t *testing.T) {
	for want, c := range map[string]struct {
		arcs []graph.Arc
		rule graph.Probability
	}{
		"no nodes":          {nil, ""},
		"empty name":        {[]graph.Arc{{From: "a"}}, ""},
		"NaN":               {[]graph.Arc{{From: "a", To: "b", Weight: math.NaN()}}, ""},
		"not a probability": {[]graph.Arc{{From: "a", To: "b", Weight: 2}}, graph.Column},
		"from 0 to 1":       {[]graph.Arc{{From: "a", To: "b"}}, graph.Constant(1.5)},
	} {
		if _, err := graph.New(c.arcs, &graph.Options{Probability: c.rule}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

package compat_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic/graph"
)

func TestALearnedGraphKeepsItsWarnings(t *testing.T) {
	const prefix = "the arcs' probabilities were learned with a warning: "
	want := []string{prefix + "the log is too thin", prefix + "a \"name\",\twith nodes: 9, edges: 9\nand a second line"}
	frozen := uictest.Must(datasets.Graph("testdata/next/warned-graph.tsv"))(t)
	copied := filepath.Join(t.TempDir(), "copy.tsv.gz")
	if err := datasets.WriteGraph(t.Context(), copied, frozen); err != nil {
		t.Fatal(err)
	}
	for name, g := range map[string]*graph.Graph{
		"frozen":        frozen,
		"written again": uictest.Must(datasets.Graph(copied))(t),
		"scaled":        uictest.Must(frozen.Scaled(0.5))(t),
		"a part":        uictest.Must(frozen.Subgraph(0.7))(t),
	} {
		if got := g.Info().Warnings; !slices.Equal(got, want) {
			t.Errorf("%s: the warnings are %q", name, got)
		}
	}
	if got := uictest.Must(frozen.WithProbability(graph.WeightedCascade))(t).Info().Warnings; len(got) > 0 {
		t.Errorf("under other probabilities the warnings are %q", got)
	}
	if frozen.Arcs() != 2 || frozen.Out("b")[0].Weight != 0.25 {
		t.Errorf("the graph is %+v", frozen.Info())
	}
}

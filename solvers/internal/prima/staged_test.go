package prima

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// Disjoint stars have a known greedy order. A few large ones are resolved on RR sets, and
// the small ones among many lone nodes only in snapshots.
func TestStagedRanksStarsBySize(t *testing.T) {
	for _, c := range []struct {
		leaves        []int
		lone, samples int
		method        Method
	}{
		{[]int{400, 200, 100}, 0, 0, ByRRSets},
		{[]int{400, 200, 100}, 0, 5000, ByRRSets},
		{[]int{4000, 6, 4, 2}, 60000, 0, BySnapshots},
	} {
		options := &graph.Options{Probability: graph.Constant(1)}
		var arcs []graph.Arc
		for hub, leaves := range c.leaves {
			for leaf := range leaves {
				arcs = append(arcs, graph.Arc{From: fmt.Sprint("hub", hub), To: fmt.Sprint(hub, "-", leaf)})
			}
		}
		for v := range c.lone {
			options.Nodes = append(options.Nodes, fmt.Sprint("lone", v))
		}
		model := uictest.Model(t, uic.Problem{Graph: uictest.Must(graph.New(arcs, options))(t)})
		source := rrset.NewSource(model, rrset.Resources{Workers: 2, Memory: 1 << 32})
		if c.lone > 0 {
			// So little memory leaves the RR sets no chance to resolve the small stars.
			source.Memory = 14e6
		}
		got := uictest.Must(Staged(t.Context(), source, nil, 1, Length{Seeds: len(c.leaves)}, Goal{Epsilon: 0.1, Ell: 1, Samples: c.samples}))(t)
		if got.Method != c.method || len(got.Nodes) != len(c.leaves) {
			t.Fatalf("stars %v: %+v", c.leaves, got)
		}
		for k, v := range got.Nodes {
			// A gain that is counted on RR sets has at most a Poisson error.
			want := float64(1 + c.leaves[k])
			uictest.Near(t, "a gain", uic.Estimate{Mean: got.Gains[k], StdErr: math.Sqrt(want * source.Roots.Mass / float64(got.Drawn))}, want)
			if name := model.Graph.Name(v); name != fmt.Sprint("hub", k) {
				t.Errorf("stars %v: place %d goes to %s", c.leaves, k, name)
			}
		}
	}
}

func TestStagedCountsOnlyWhatPlacedSeedsMissAndStopsAtTheCostBudget(t *testing.T) {
	source := sourceOf(t, uic.Problem{Graph: uictest.Certain(t, "a>b a>c a>d a>e b>c f>g f>h i>j")})
	number := func(name string) int32 { return uictest.Must(source.Graph.Node(name))(t) }
	length := Length{Seeds: 5, Cost: func(int32) float64 { return 2 }, Sum: 4}
	placed := []diffusion.Offer{{Node: number("a"), Items: 1}}
	got := uictest.Must(Staged(t.Context(), source, placed, 1, length, Goal{Epsilon: 0.1, Ell: 1}))(t)
	if !slices.Equal(got.Nodes, []int32{number("f"), number("i")}) || math.Abs(got.Base-5) > 0.1 {
		t.Errorf("%+v", got)
	}
}

package prima

import (
	"fmt"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// In a star whose edges are certain, every node reaches all others. So the best k
// nodes reach the k largest stars, and the sentinel the largest alone.
func TestSentinelDominatesOnlyWhereItDoes(t *testing.T) {
	for _, c := range []struct {
		stars     []int
		dominates bool
	}{{[]int{4000, 50, 50}, true}, {[]int{4000, 2000, 2000}, false}} {
		var arcs []graph.Arc
		for w, size := range c.stars {
			for v := 1; v < size; v++ {
				arcs = append(arcs, graph.Arc{From: fmt.Sprint(w, "/0"), To: fmt.Sprint(w, "/", v)})
			}
		}
		g := uictest.Must(graph.New(arcs, &graph.Options{Undirected: true, Probability: graph.Constant(1)}))(t)
		samples := rrset.NewCollection(uictest.Model(t, uic.Problem{Graph: g}), rrset.Rule{}, 1, rrset.Resources{Workers: 2, Memory: 1e9})
		goal := Goal{Budgets: []int{3}, Epsilon: 0.1, Ell: 1, Least: 3}
		outcome := uictest.Must(Rank(t.Context(), samples, rng.New(1, "test"), goal))(t)
		_, forced := samples.Sentinel()
		shortcut := float64(samples.Len()) == dominantSamples(goal.Epsilon)
		if shortcut != c.dominates || c.dominates && !forced || outcome.Total(3) != int64(samples.Len()) {
			t.Errorf("stars %v: %d of %d samples covered, sentinel %v", c.stars, outcome.Total(3), samples.Len(), forced)
		}
	}
}

package bound

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func TestMultiCoverTightensTheLayersAndStaysTrue(t *testing.T) {
	const cases, nodes = 24, 7
	tightened := 0
	for seed := range uint64(cases) {
		random := rand.New(rand.NewPCG(seed, 0))
		var items []uic.Item
		for _, name := range []string{"a", "b", "c", "d"} {
			items = append(items, uic.Item{Name: name, Utility: 1 + random.Float64()/4})
		}
		bundles := []uic.Bundle{
			{Items: []string{"a", "b"}, Utility: 1 + 2*random.Float64()},
			{Items: []string{"b", "c", "d"}, Utility: 1 + 3*random.Float64()},
		}
		// On a ring no node is much better than the next, so a seed spent on a bundle is missed elsewhere.
		var ring []graph.Arc
		for v := range nodes {
			ring = append(ring, graph.Arc{From: strconv.Itoa(v), To: strconv.Itoa((v + 1) % nodes)})
		}
		problem := uic.Problem{
			Graph: uictest.Must(graph.New(ring, &graph.Options{Probability: graph.Constant(0.01 + random.Float64()/4)}))(t),
			Items: uictest.Must(uic.NewItems(items, bundles))(t), Budgets: uic.Budgets{"*": 1, "a": 1 + int(seed%2)},
		}
		numbered := uictest.Must(compiled.New(problem))(t)
		source := rrset.NewSource(numbered.Model, rrset.Resources{Workers: 1, Memory: 1 << 32})
		r := Request{Samples: rrset.NewCollection(source, rrset.Rule{}, rng.New(seed, "sets")), Limits: uictest.Must(numbered.NewLimits())(t)}
		if err := r.Samples.Grow(t.Context(), 200); err != nil {
			t.Fatal(err)
		}
		sets := uictest.Must(newGroupedSets(t.Context(), r, r.available(), 1, nil))(t)
		l := uictest.Must(newLayers(t.Context(), r, sets, r.available()))(t)
		world := numbered.Catalog.Draw(nil, 0)
		plain, tighter := l.mean(world, math.Inf(1)), l.withMultiCover(world)
		if best := bestOnSets(t, problem, r); tighter < best*(1-1e-9) || tighter > plain {
			t.Errorf("case %d: the bound goes from %v to %v, and an allocation has %v", seed, plain, tighter, best)
		}
		if tighter < 0.99*plain {
			tightened++
		}
	}
	if tightened < cases/4 {
		t.Errorf("only %d of %d bounds were tightened", tightened, cases)
	}
}

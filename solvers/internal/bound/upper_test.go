package bound

import (
	"math"
	"slices"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// tinyRequest draws some RR sets. Over the seeds it mixes plain problems with
// campaigns, whole sets with cut ones, and tracked nodes with untracked ones.
func tinyRequest(t *testing.T, seed uint64, sets, delta float64) (uic.Problem, Request) {
	problem := uictest.Tiny(t, seed)
	if seed%2 == 1 {
		problem = uictest.TinyCampaign(t, seed)
	}
	numbered := uictest.Must(compiled.New(problem))(t)
	source := rrset.NewSource(numbered.Model, rrset.Resources{Workers: 1, Memory: 1 << 32})
	limits := uictest.Must(numbered.NewLimits())(t)
	for v := range int32(problem.Graph.Nodes()) {
		source.Worth = append(source.Worth, 0)
		if limits.Eligible(v) {
			source.Worth[v] = 1
		}
	}
	samples := rrset.NewCollection(source, rrset.Rule{}, rng.New(seed, "sets"))
	if seed%3 == 0 {
		samples.MaxWidth = 1.5
	}
	if err := samples.Grow(t.Context(), sets); err != nil {
		t.Fatal(err)
	}
	r := Request{Samples: samples, Fixed: numbered.Fixed, Limits: limits, Delta: delta, Effort: effort.Effort{Scale: 0.01}, Random: rng.New(seed, "noise")}
	if seed%5 == 0 {
		r.MinScore = source.Roots.Mass / 3
	}
	return problem, r
}

// valuesAlone returns F of every set of items, as the welfare of one node that is given them.
func valuesAlone(t *testing.T, items *uic.Items) []float64 {
	lone := uic.Problem{Graph: uictest.Must(graph.New(nil, &graph.Options{Nodes: []string{"v"}}))(t), Items: items}
	names := items.Names()
	values := make([]float64, 1<<len(names))
	for set := range values {
		allocation := uic.Allocation{}
		for item := range itemset.Set(set).Items() {
			allocation[names[item]] = []string{"v"}
		}
		values[set] = uictest.Welfare(t, lone, allocation)
	}
	return values
}

// bestOnSets returns the highest mean of F(A(R)) over the request's sets, by trying every allocation.
func bestOnSets(t *testing.T, problem uic.Problem, r Request) (best float64) {
	values := valuesAlone(t, problem.Items)
	nodes := problem.Graph.Names()
	for allocation := range uictest.Feasible(problem) {
		itemsAt := make([]itemset.Set, len(nodes))
		for item, name := range problem.Items.Names() {
			for _, node := range slices.Concat(allocation[name], problem.Fixed[name]) {
				itemsAt[slices.Index(nodes, node)] |= itemset.Only(item)
			}
		}
		total := float64(r.Samples.Cut()) * values[r.available()]
		for _, batch := range r.Samples.Batches() {
			var reaching [rrset.Lanes]itemset.Set
			for e, v := range batch.Nodes {
				reaching[batch.Lanes[e]] |= itemsAt[v]
			}
			for _, set := range reaching {
				total += values[set]
			}
		}
		best = max(best, total/float64(r.Samples.Len()))
	}
	return best
}

func TestEachBoundCoversEveryAllocationOnItsSets(t *testing.T) {
	const cases = 240
	tightness := map[string]float64{}
	compared := 0.0
	for seed := range uint64(cases) {
		problem, r := tinyRequest(t, seed, 300, 0.1)
		best := bestOnSets(t, problem, r)
		if best == 0 {
			continue
		}
		compared++
		sets := uictest.Must(newGroupedSets(t.Context(), r, r.available(), len(r.Limits.Budgets), nil))(t)
		values := uictest.Must(newValueTable(t.Context(), r, r.available(), true, r.Delta))(t)
		bounds := map[string]Bound{
			"joint":   uictest.Must(jointBound(t.Context(), r, sets, values))(t),
			"layered": uictest.Must(layeredBound(t.Context(), r, sets, r.available(), r.Delta))(t),
		}
		for name, bound := range bounds {
			if bound.Proved < best*(1-1e-9) {
				t.Errorf("case %d: the %s bound is %v, but an allocation has %v", seed, name, bound.Proved, best)
			}
			tightness[name] += best / bound.Proved
		}
	}
	for name, sum := range tightness {
		if sum/compared < 0.85 {
			t.Errorf("the best allocation has only %.2f of the %s bound, on average", sum/compared, name)
		}
	}
}

// On so few sets the estimate is often below the optimum, so only the margin keeps the bound true.
func TestUpperFailsNoMoreOftenThanDelta(t *testing.T) {
	const cases, delta = 200, 0.2
	var wrong, wrongWithoutMargin float64
	for seed := range uint64(cases) {
		problem, r := tinyRequest(t, seed, 40, delta)
		upper := uictest.Must(Upper(t.Context(), r))(t)
		optimum := uictest.Optimum(t, problem) * (1 - 1e-9)
		if upper.Proved < optimum {
			wrong++
		}
		if upper.Estimate < optimum {
			wrongWithoutMargin++
		}
	}
	if allowed := delta*cases + 3*math.Sqrt(delta*(1-delta)*cases); wrong > allowed || wrongWithoutMargin < 2*wrong+1 {
		t.Errorf("%v of %d bounds are wrong, where %.0f may be, and %v would be without a margin", wrong, cases, allowed, wrongWithoutMargin)
	}
}

// With one node and two items of uniform noise on [−1, 1], the optimum is E[max(0, x, y)] = 5/12.
func TestNoiseMarginsHoldAgainstAnIntegral(t *testing.T) {
	const trials, delta, optimum = 60, 0.2, 5.0 / 12
	noise := uic.Uniform{HalfWidth: 1}
	problem := uic.Problem{
		Graph:   uictest.Must(graph.New(nil, &graph.Options{Nodes: []string{"v"}}))(t),
		Items:   uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Noise: noise}, {Name: "j", Noise: noise}}, nil))(t),
		Budgets: uic.Each(1),
	}
	numbered := uictest.Must(compiled.New(problem))(t)
	samples := rrset.NewCollection(rrset.NewSource(numbered.Model, rrset.Resources{Workers: 1, Memory: 1 << 32}), rrset.Rule{}, 1)
	if err := samples.Grow(t.Context(), 1); err != nil {
		t.Fatal(err)
	}
	wrong := map[string]float64{}
	for seed := range uint64(trials) {
		r := Request{Samples: samples, Limits: uictest.Must(numbered.NewLimits())(t), Random: rng.New(seed, "noise")}
		sets := uictest.Must(newGroupedSets(t.Context(), r, r.available(), 1, nil))(t)
		bounds := map[string]Bound{
			"value":   uictest.Must(newValueTable(t.Context(), r, r.available(), true, delta))(t).top,
			"layered": uictest.Must(layeredBound(t.Context(), r, sets, r.available(), delta))(t),
		}
		for name, bound := range bounds {
			if bound.Proved < optimum {
				wrong[name]++
			}
			if bound.Proved > 1.05*optimum || wrong[name] > delta*trials+3*math.Sqrt(delta*(1-delta)*trials) {
				t.Fatalf("trial %d: the %s bound is %v for %v, and was too low %v times", seed, name, bound.Proved, optimum, wrong[name])
			}
		}
	}
}

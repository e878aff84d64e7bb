package rrset_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

var plenty = rrset.Resources{Workers: 2, Memory: 1 << 32}

func draw(t testing.TB, g *graph.Graph, rule rrset.Rule, seed uint64, count int) *rrset.Collection {
	t.Helper()
	samples := rrset.NewCollection(rrset.NewSource(uictest.Model(t, uic.Problem{Graph: g}), plenty), rule, rng.New(seed, "test"))
	if err := samples.Grow(t.Context(), float64(count)); err != nil {
		t.Fatal(err)
	}
	return samples
}

// estimate returns what seeds gain under a rule, by 40 independent collections.
func estimate(t *testing.T, g *graph.Graph, rule rrset.Rule, each int, seeds ...int32) uic.Estimate {
	var gains stats.Sum
	for seed := range uint64(40) {
		samples := draw(t, g, rule, seed, each)
		gains.Add(samples.Estimate(uictest.Must(samples.Add(t.Context(), samples.NewCover(), seeds...))(t)))
	}
	return uic.Estimate{Mean: gains.Mean(), StdErr: gains.StdErr()}
}

func TestSamplesAgreeWithForwardSimulation(t *testing.T) {
	one := uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1}}, nil))(t)
	for _, rule := range []graph.Probability{
		graph.WeightedCascade, graph.Weighted, graph.Column, graph.Trivalency, graph.Constant(0.02), graph.Constant(0.1),
	} {
		g := uictest.Skewed(t, 300, 5000, rule)
		names := g.Names()
		allocation := uic.Allocation{"i": {names[3], names[40], names[200]}}
		forward := uictest.Must(uic.Simulate(t.Context(), uic.Problem{Graph: g, Items: one}, allocation, &uic.Settings{Simulations: 20000}))(t).Welfare
		backward := estimate(t, g, rrset.Rule{}, 3000, 3, 40, 200)
		backward.StdErr = math.Hypot(backward.StdErr, forward.StdErr)
		uictest.Near(t, "spread under "+string(rule), backward, forward.Mean)
	}
}

// In a star, the live arcs into the centre must number as a binomial does.
func TestLiveArcsAreBinomial(t *testing.T) {
	for _, c := range []struct {
		degree int
		p      float64
	}{{1, 0.3}, {2, 0.5}, {5, 0.7}, {40, 0.15}, {40, 0.5}, {200, 0.06}, {3, 1}, {3, 0}} {
		var arcs []graph.Arc
		for leaf := range c.degree {
			arcs = append(arcs, graph.Arc{From: strconv.Itoa(leaf + 1), To: "0"})
		}
		g := uictest.Must(graph.New(arcs, &graph.Options{Probability: graph.Constant(c.p)}))(t)
		mean := float64(c.degree) * c.p
		var counts, squares stats.Sum
		for _, batch := range draw(t, g, rrset.Rule{}, 1, 20000*(c.degree+1)).Batches() {
			var sizes [rrset.Lanes]float64
			for _, lane := range batch.Lanes {
				sizes[lane]++
			}
			for e, v := range batch.Nodes {
				if live := sizes[batch.Lanes[e]] - 1; v == 0 {
					counts.Add(live)
					squares.Add((live - mean) * (live - mean))
				}
			}
		}
		uictest.Near(t, fmt.Sprint("mean for ", c), uic.Estimate{Mean: counts.Mean(), StdErr: counts.StdErr()}, mean)
		uictest.Near(t, fmt.Sprint("variance for ", c), uic.Estimate{Mean: squares.Mean(), StdErr: squares.StdErr()}, mean*(1-c.p))
	}
}

func TestRulesMatchExactMarginals(t *testing.T) {
	for seed := range uint64(60) {
		problem := uictest.Tiny(t, seed)
		list, names := problem.Items.List(), problem.Graph.Names()
		problem.Fixed = uic.Allocation{"b": {names[0], names[2]}}
		placed := []diffusion.Offer{{Node: 0, Items: itemset.Only(1)}, {Node: 2, Items: itemset.Only(1)}}
		seeds := []int32{1, 2 + int32(seed%2)}
		added := uic.Allocation{"a": {names[seeds[0]], names[seeds[1]]}}
		exact := func(items ...uic.Item) (welfare, adopters float64) {
			problem.Items = uictest.Must(uic.NewItems(items, nil))(t)
			after := uictest.Must(uic.Exact(t.Context(), problem, added))(t)
			return after.Welfare.Mean - uictest.Welfare(t, problem, nil), after.Adopters["a"].Mean
		}

		// Equals make welfare count nodes, and the item listed first wins their ties.
		spread, adopters := exact(uic.Item{Name: "a", Utility: 1}, uic.Item{Name: "b", Utility: 1})
		uictest.Near(t, fmt.Sprint("marginal spread of case ", seed), estimate(t, problem.Graph, rrset.Marginal(placed), 300, seeds...), spread)
		uictest.Near(t, fmt.Sprint("adopters of case ", seed), estimate(t, problem.Graph, rrset.Competitive(placed, 0), 300, seeds...), adopters)

		// The cases have noise or none, and the new item is the better or the worse.
		welfare, _ := exact(list...)
		rule := rrset.Welfare(placed, (*itemset.Catalog)(problem.Items), 0, 1)
		uictest.Near(t, fmt.Sprint("marginal welfare of case ", seed), estimate(t, problem.Graph, rule, 300, seeds...), welfare)
	}
}

func TestGreedyAgreesWithRecounting(t *testing.T) {
	for _, rule := range []graph.Probability{graph.WeightedCascade, graph.Constant(0.2)} {
		samples := draw(t, uictest.Skewed(t, 3000, 15000, rule), rrset.Rule{}, 1, 1000)
		got := uictest.Must(samples.MaxCover(t.Context(), samples.NewCover(), 12))(t)
		var sets [][]int32
		for _, batch := range samples.Batches() {
			lanes := make([][]int32, rrset.Lanes)
			for e, v := range batch.Nodes {
				lanes[batch.Lanes[e]] = append(lanes[batch.Lanes[e]], v)
			}
			sets = append(sets, lanes...)
		}
		for step := range 12 {
			counts := make([]int64, samples.Nodes())
			for _, v := range slices.Concat(sets...) {
				counts[v]++
			}
			best := int32(slices.Index(counts, slices.Max(counts)))
			if got.Nodes[step] != best || got.Gains[step] != counts[best] {
				t.Fatalf("%s, step %d: node %d gains %d, want node %d with %d", rule, step, got.Nodes[step], got.Gains[step], best, counts[best])
			}
			sets = slices.DeleteFunc(sets, func(set []int32) bool { return slices.Contains(set, best) })
		}
	}
}

func TestSentinelShrinksSamplesWithoutBias(t *testing.T) {
	g := uictest.Skewed(t, 5000, 60000, graph.Constant(0.15))
	stopped := draw(t, g, rrset.Rule{}, 1, 0)
	sentinel := stopped.Graph.ByDegree()[0]
	stopped.StopAt([]int32{sentinel})
	const count = 4000
	if err := stopped.Grow(t.Context(), count); err != nil {
		t.Fatal(err)
	}
	whole := draw(t, g, rrset.Rule{}, 2, count)
	share := func(c *rrset.Collection) float64 {
		covered := uictest.Must(c.Add(t.Context(), c.NewCover(), sentinel, 4000))(t)
		return float64(c.Stopped()+int(covered)) / count
	}
	want := share(whole)
	uictest.Near(t, "covered share", uic.Estimate{Mean: share(stopped), StdErr: math.Sqrt(2 * want * (1 - want) / count)}, want)
	if stopped.Size() > whole.Size()/100 {
		t.Errorf("%d entries with the sentinel and %d without", stopped.Size(), whole.Size())
	}
}

func TestMemoryLimitStopsEarly(t *testing.T) {
	for _, rule := range []graph.Probability{graph.WeightedCascade, graph.Constant(1)} {
		model := uictest.Model(t, uic.Problem{Graph: uictest.Skewed(t, 5000, 60000, rule)})
		samples := rrset.NewCollection(rrset.NewSource(model, rrset.Resources{Workers: 1, Memory: 5e6}), rrset.Rule{}, 1)
		err := samples.Grow(t.Context(), 1e9)
		if err == nil || !strings.Contains(err.Error(), "raise epsilon") || samples.Len() > 5000 {
			t.Errorf("%s: %v after %d samples", rule, err, samples.Len())
		}
	}
}

package solvers_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// pricedProblem has costs that rise steeply with degree, uneven weights, and two rivals.
func pricedProblem(t *testing.T, costScale, weightScale, utilityScale float64) uic.Problem {
	g := uictest.Skewed(t, 200, 800, graph.WeightedCascade)
	problem := uic.Problem{
		Graph: g, Items: rivals(t, []float64{3 * utilityScale, 2 * utilityScale}), Spend: 120 * costScale,
		Costs: map[string]float64{}, Weights: map[string]float64{},
	}
	for v, name := range g.Names() {
		problem.Costs[name] = costScale * math.Pow(float64(2+len(g.Out(name))), 2)
		problem.Weights[name] = weightScale * float64(1+v%3)
	}
	return problem
}

// meanWelfare solves a problem with several random seeds and scores each plan on a reference
// problem, so its error covers the solver's randomness as well as the simulation's.
func meanWelfare(t *testing.T, problem, reference uic.Problem) uic.Estimate {
	var sum stats.Sum
	for seed := range uint64(4) {
		plan := solve(t, "search", problem, &solvers.Settings{Epsilon: 0.5, Simulations: 500, Seed: 1 + seed}).Allocation
		uictest.CheckLimits(t, problem, plan)
		sum.Add(uictest.Must(uic.Simulate(t.Context(), reference, plan, &uic.Settings{Simulations: 2000, Seed: 1 + seed}))(t).Welfare.Mean)
	}
	return uic.Estimate{Mean: sum.Mean(), StdErr: sum.StdErr()}
}

func TestUnitsAndEasierLimitsNeverMakeAPlanWorse(t *testing.T) {
	testenv.Slow(t, "it solves many problems")
	base := pricedProblem(t, 1, 1, 1)
	want := meanWelfare(t, base, base)
	changed := map[string]uic.Problem{
		"tiny costs": pricedProblem(t, 1e-30, 1, 1), "huge costs": pricedProblem(t, 1e30, 1, 1),
		"tiny weights": pricedProblem(t, 1, 1e-50, 1), "huge weights": pricedProblem(t, 1, 1e50, 1),
		"tiny utilities": pricedProblem(t, 1, 1, 1e-90), "huge utilities": pricedProblem(t, 1, 1, 1e90),
	}
	for name, problem := range changed {
		got := meanWelfare(t, problem, base)
		uictest.Near(t, name, uic.Estimate{Mean: got.Mean, StdErr: math.Hypot(got.StdErr, want.StdErr)}, want.Mean)
	}
	eased := map[string]func(*uic.Problem){
		"a node for a millionth":      func(p *uic.Problem) { p.Costs[p.Graph.Names()[150]] = 1e-6 },
		"a node for next to nothing":  func(p *uic.Problem) { p.Costs[p.Graph.Names()[150]] = 1e-60 },
		"a little more money":         func(p *uic.Problem) { p.Spend *= 1.05 },
		"a budget that does not bind": func(p *uic.Problem) { p.Budgets = uic.Each(100) },
		"many nodes for a thousandth": func(p *uic.Problem) {
			for _, name := range p.Graph.Names()[100:] {
				p.Costs[name] = 1e-3
			}
		},
	}
	for name, ease := range eased {
		problem := pricedProblem(t, 1, 1, 1)
		ease(&problem)
		if got := meanWelfare(t, problem, base); got.Mean < want.Mean-4*math.Hypot(got.StdErr, want.StdErr) {
			t.Errorf("%s: the welfare fell from %v to %v", name, want, got)
		}
	}
}

func TestSearchRefusesAmountsThatItCannotSquare(t *testing.T) {
	for _, problem := range []uic.Problem{pricedProblem(t, 1, 1, 1e-200), pricedProblem(t, 1, 1e95, 1e95)} {
		if _, err := solvers.Search(t.Context(), problem, nil); err == nil || !strings.Contains(err.Error(), "other units") {
			t.Errorf("the error is %v", err)
		}
	}
}

func TestSearchBuysNoSeedThatAddsNothing(t *testing.T) {
	arcs := ""
	for v := 1; v < 511; v++ {
		arcs += fmt.Sprintf(" %d>%d", (v-1)/2, v)
	}
	// The root reaches everyone, and nobody takes k at all.
	problem := uic.Problem{Graph: uictest.Certain(t, arcs), Items: rivals(t, []float64{3, 2, -1}), Budgets: uic.Each(5)}
	for seed := range uint64(4) {
		got := solve(t, "search", problem, &solvers.Settings{Epsilon: 0.5, Seed: 1 + seed}).Allocation
		if !slices.Equal(got["i"], []string{"0"}) || len(got["j"])+len(got["k"]) > 0 {
			t.Errorf("seed %d: %v", seed, got)
		}
	}
}

// Items that are worth something only together are one item under the scarcer limit.
func TestComplementsCertifyLikeOneItem(t *testing.T) {
	testenv.Slow(t, "it solves many problems")
	g := uictest.Skewed(t, 1000, 5000, graph.WeightedCascade)
	costs := map[string]float64{}
	for _, name := range g.Names() {
		costs[name] = float64(1 + len(g.Out(name)))
	}
	together := rivals(t, []float64{-1, -1, -1}, uic.Bundle{Items: []string{"i", "j", "k"}, Utility: 5})
	for name, c := range map[string]struct{ all, one uic.Problem }{
		"uneven budgets": {uic.Problem{Budgets: uic.Budgets{"i": 30, "j": 3, "k": 10}}, uic.Problem{Budgets: uic.Each(3)}},
		"uneven money":   {uic.Problem{SpendByItem: map[string]float64{"*": 200, "j": 20}}, uic.Problem{Spend: 20}},
		"shared money":   {uic.Problem{Spend: 150}, uic.Problem{Spend: 50}},
	} {
		ratio := func(problem uic.Problem, items *uic.Items) float64 {
			problem.Graph, problem.Costs, problem.Items = g, costs, items
			return solve(t, "search", problem, &solvers.Settings{Epsilon: 0.2}).Certificate.Ratio
		}
		if all, one := ratio(c.all, together), ratio(c.one, rivals(t, []float64{5})); all < one-0.05 {
			t.Errorf("%s: the complements certify %.3f, and one item %.3f", name, all, one)
		}
	}
}

// One seed of i floods a giant component once in 20 worlds, so rough estimates often overrate it.
func TestMaxGRDKeepsItsGuaranteeWhereEstimatesAreRough(t *testing.T) {
	testenv.Slow(t, "it solves many problems")
	const stars, leaves, giant = 8, 30, 400
	arcs := []graph.Arc{{From: "door", To: "giant", Weight: 0.05}, {From: "x", To: "giant", Weight: 1}}
	allowed := []string{"door"}
	for v := range giant {
		arcs = append(arcs, graph.Arc{From: "giant", To: fmt.Sprint("g", v), Weight: 1})
	}
	for v := range stars * leaves {
		arcs = append(arcs, graph.Arc{From: fmt.Sprint("hub", v%stars), To: fmt.Sprint("leaf", v), Weight: 1})
	}
	for hub := range stars {
		allowed = append(allowed, fmt.Sprint("hub", hub))
	}
	problem := uic.Problem{
		Graph: uictest.Must(graph.New(arcs, &graph.Options{Probability: graph.Column}))(t), Allow: allowed,
		Items: rivals(t, []float64{3, 1}), Budgets: uic.Budgets{"i": 1, "j": stars},
	}
	// Alone, i gets at most 3 × 31 and j gets 8 × 31, and the guarantee rests on choosing within 1 − 1/e − ε of that.
	for seed := range uint64(100) {
		result := solve(t, "maxgrd", problem, &solvers.Settings{Seed: 1 + seed})
		if got := uictest.Welfare(t, problem, result.Allocation); got < 2*result.Guarantee.Ratio*stars*(leaves+1) {
			t.Fatalf("seed %d: %v has the welfare %v", seed, result.Allocation, got)
		}
	}
}

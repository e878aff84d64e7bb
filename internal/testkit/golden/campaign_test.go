package golden_test

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/testkit/adoptiontest"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// campaigns has one problem for each setting that takes a path of its own through the solvers.
func campaigns(t *testing.T) []namedProblem {
	items := func(name string) *uic.Items { return uictest.Must(datasets.Items(name))(t) }
	cascade := uictest.Skewed(t, 400, 1600, graph.WeightedCascade)
	giant := uictest.Skewed(t, 800, 6000, graph.Constant(0.25))
	costs, weights := map[string]float64{}, map[string]float64{}
	for v, name := range cascade.Names() {
		costs[name] = 1 + float64(len(cascade.Out(name)))/4
		weights[name] = float64(v % 4)
	}
	return []namedProblem{
		{"shared costs", uic.Problem{Graph: cascade, Items: items("c3"), Costs: costs, Spend: 30}},
		{"costs by item", uic.Problem{Graph: cascade, Items: items("lastfm"), Costs: costs, SpendByItem: map[string]float64{"*": 8}, Budgets: uic.Each(3)}},
		{"weights", uic.Problem{Graph: cascade, Items: items("c1"), Weights: weights, Exclude: []string{"0", "1"}, Budgets: uic.Each(3)}},
		{"hops", uic.Problem{Graph: giant, Items: items("three-item"), Hops: 2, Budgets: uic.Each(2)}},
		{"linear threshold", uic.Problem{Graph: cascade, Items: items("c3"), Model: uic.LinearThreshold, Budgets: uic.Each(3)}},
		{"giant with fixed seeds", uic.Problem{Graph: giant, Items: items("c2"), Fixed: uic.Allocation{"j": {"3"}}, Budgets: uic.Each(4)}},
		{"many items", uic.Problem{Graph: cascade, Items: manyItems(t, nil), Budgets: uic.Each(1)}},
		{"many noisy items", uic.Problem{Graph: cascade, Items: manyItems(t, uic.Uniform{HalfWidth: 1}), Budgets: uic.Each(1)}},
	}
}

func manyItems(t *testing.T, noise uic.Noise) *uic.Items {
	var list []uic.Item
	for i := range 12 {
		list = append(list, uic.Item{Name: "item" + strconv.Itoa(i), Utility: 1 + float64(i)/10, Noise: noise})
	}
	return uictest.Must(uic.NewItems(list, []uic.Bundle{{Items: []string{"item0", "item1"}, Utility: 3}}))(t)
}

func TestCampaigns(t *testing.T) {
	var r record
	settings := &solvers.Settings{Epsilon: 0.5, Simulations: 100, Seed: 7}
	for _, problem := range campaigns(t) {
		r.addSolvers(t, problem, []string{"search", "seqgrd-nm", "degree"}, settings)
		allocation := uictest.Must(solvers.Degree(t.Context(), problem.Problem, nil))(t).Allocation
		outcome := uictest.Must(uic.Simulate(t.Context(), problem.Problem, allocation, &uic.Settings{Simulations: 300, Seed: 7}))(t)
		r.add("%s: welfare of degree %s", problem.name, exactly(outcome.Welfare))
	}
	r.compare(t, "campaigns")
}

func TestExplain(t *testing.T) {
	var r record
	settings := &solvers.ExplainSettings{Scoring: uic.Settings{Simulations: 300, Seed: 7}}
	for _, problem := range []namedProblem{problems(t)[2], campaigns(t)[0]} {
		allocation := uictest.Must(solvers.Random(t.Context(), problem.Problem, nil))(t).Allocation
		for item, seeds := range allocation {
			allocation[item] = seeds[:min(len(seeds), 3)]
		}
		x := uictest.Must(solvers.Explain(t.Context(), problem.Problem, allocation, settings))(t)
		r.add("%s: gain over degree %s in %d worlds", problem.name, exactly(x.Degree.Gain), x.Simulations)
		for _, seed := range x.Seeds {
			r.add("%s: %s at %s is worth %s", problem.name, seed.Item, seed.Node, exactly(*seed.Loss))
		}
		for _, point := range x.Curve {
			r.add("%s: %v spent gives %s", problem.name, point.Spent, exactly(point.Welfare))
		}
		certificate := uictest.Must(solvers.Certify(t.Context(), problem.Problem, allocation, &solvers.Settings{Epsilon: 0.5, Seed: 7}))(t)
		r.add("%s: certified %v to %v", problem.name, certificate.Lower, certificate.Upper)
	}
	r.compare(t, "explain")
}

func TestInfluence(t *testing.T) {
	truth := adoptiontest.WithUnevenSenders(adoptiontest.Network(150, 6, 0.08), 1)
	log := adoptiontest.World{Items: 60, Periods: 12, Outside: 6, MeanDelay: 1.5}.Log(truth, 7)
	var r record
	for _, model := range []learn.InfluenceModel{learn.Constant, learn.ByUser} {
		settings := &learn.InfluenceSettings{Model: model, Replicates: 3, Seed: 7}
		fit := uictest.Must(learn.FitInfluence(t.Context(), truth, log, settings))(t)
		r.add("%s: mean probability %v, network share %v, first arc %v", model, fit.Graph.MeanProbability(), fit.NetworkShare, fit.Graph.Out("0")[0].Weight)
		r.add("%s: constant %s", model, fmt.Sprint(fit.Constant.Probability, " from ", fit.Constant.Low, " to ", fit.Constant.High))
		r.add("%s: held-out loss without influence %v", model, fit.BackgroundLoss)
	}
	r.compare(t, "influence")
}

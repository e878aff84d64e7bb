package diffusion_test

import (
	"reflect"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
)

var twoSeeds = uic.Allocation{"a": {"0"}, "b": {"1"}}

func near(t *testing.T, what string, series diffusion.Series, want float64) {
	t.Helper()
	sum := series.Moments()
	uictest.Near(t, what, uic.Estimate{Mean: sum.Mean(), StdErr: sum.StdErr()}, want)
}

func TestMetricsOverGroupsAgreeWithEnumeration(t *testing.T) {
	for seed := range uint64(25) {
		problem := uictest.TinyCampaign(t, seed)
		problem.Targets = nil
		numbered := uictest.Must(compiled.New(problem))(t)
		// Group 1 has the nodes 0 and 2. Group 2 has node 3, and no metric.
		metrics := diffusion.Metrics{GroupOf: make([]int32, numbered.Graph.Nodes()), List: []diffusion.Metric{
			{Quantity: diffusion.Welfare, Group: 1},
			{Quantity: diffusion.ItemAdopters, Item: 1, Group: 1},
			{Quantity: diffusion.ItemAdopters, Item: 0},
			{Quantity: diffusion.Welfare},
		}}
		copy(metrics.GroupOf, []int32{1, 0, 1, 2})
		evaluator := diffusion.NewSimulator(numbered.Model, rng.Stream(seed), 2).NewEvaluator(metrics)
		seeds := uictest.Must(numbered.Resolve(problem.Fixed, twoSeeds))(t)
		payoffs := uictest.Must(evaluator.Score(t.Context(), 3000, seeds, numbered.Fixed))(t)

		want := uictest.Enumerate(t, problem, twoSeeds)
		near(t, "gain", payoffs[0].Welfare.Minus(payoffs[1].Welfare), want.Welfare-uictest.Enumerate(t, problem, nil).Welfare)
		near(t, "the group's adopters", payoffs[0].Metrics[1], want.Adoption["b"]["0"]+want.Adoption["b"]["2"])
		near(t, "all adopters", payoffs[0].Metrics[2], want.Adopters["a"])
		near(t, "welfare less itself", payoffs[0].Metrics[3].Minus(payoffs[0].Welfare), 0)
		problem.Targets = []string{"0", "2"}
		near(t, "the group's welfare", payoffs[0].Metrics[0], uictest.Enumerate(t, problem, twoSeeds).Welfare)
	}
}

func TestANodeWithABundleIsOneAdopter(t *testing.T) {
	items := []uic.Item{{Name: "a", Utility: 1}, {Name: "b", Utility: 1}}
	numbered := uictest.Must(compiled.New(uic.Problem{
		Graph: uictest.Certain(t, "0>2 1>3 3>2 4>2"),
		Items: uictest.Must(uic.NewItems(items, []uic.Bundle{{Items: []string{"a", "b"}, Utility: 3}}))(t),
	}))(t)
	metrics := diffusion.Metrics{List: []diffusion.Metric{{Quantity: diffusion.AnyAdopters}}}
	evaluator := diffusion.NewSimulator(numbered.Model, 1, 1).NewEvaluator(metrics)
	payoff := uictest.Must(evaluator.Score(t.Context(), 2, uictest.Must(numbered.Resolve(twoSeeds))(t)))(t)[0]
	near(t, "adopters of anything", payoff.Metrics[0], 4)
}

func TestRoundsAndWorkersDoNotChangeAPayoff(t *testing.T) {
	numbered := uictest.Must(compiled.New(uictest.Tiny(t, 3)))(t)
	seeds := uictest.Must(numbered.Resolve(twoSeeds))(t)
	score := func(workers int, rounds ...int) *diffusion.Payoff {
		metrics := diffusion.Metrics{List: []diffusion.Metric{{Quantity: diffusion.AnyAdopters}}}
		evaluator := diffusion.NewSimulator(numbered.Model, 1, workers).NewEvaluator(metrics)
		payoff := &diffusion.Payoff{Seeds: seeds}
		for _, worlds := range rounds {
			if err := evaluator.Extend(t.Context(), worlds, payoff); err != nil {
				t.Fatal(err)
			}
		}
		return payoff
	}
	if once, inRounds := score(1, 100), score(3, 7, 7, 60, 100); !reflect.DeepEqual(once, inRounds) {
		t.Errorf("at once: %v\nin rounds: %v", once, inRounds)
	}
}

package diffusion_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic/graph"
)

func TestLossesAndSubsetsAreThoseOfFreshDiffusions(t *testing.T) {
	const worlds = 12
	graphs := []*graph.Graph{uictest.Skewed(t, 80, 400, graph.WeightedCascade), uictest.Skewed(t, 60, 300, graph.Constant(0.4))}
	for seed := range uint64(300) {
		problem := uictest.TinyCampaign(t, seed)
		if seed%3 > 0 {
			// The tiny graphs are too small for a change to meet nodes that have settled.
			problem.Graph = graphs[0]
			if seed%3 == 2 && problem.Model == "" {
				problem.Graph = graphs[1]
			}
			problem.Fixed, problem.Weights, problem.Targets = nil, nil, nil
		}
		model := uictest.Model(t, problem)
		random := rand.New(rand.NewPCG(seed, 2))
		var seeds []diffusion.Offer
		for range 7 {
			seeds = append(seeds, diffusion.Offer{Node: random.Int32N(int32(model.Graph.Nodes())), Items: itemset.Only(random.IntN(model.Catalog.Len()))})
		}
		whole := diffusion.Merge(seeds)
		var without [][]diffusion.Offer
		for _, dropped := range seeds {
			without = append(without, diffusion.Merge(slices.DeleteFunc(slices.Clone(seeds), func(s diffusion.Offer) bool { return s == dropped })))
		}
		simulator := diffusion.NewSimulator(model, rng.Stream(seed), 2)
		fresh := uictest.Must(simulator.NewEvaluator(diffusion.Metrics{}).Score(t.Context(), worlds, append(without, whole)...))(t)
		welfare, losses, lossErr := simulator.Losses(t.Context(), worlds, whole, seeds)
		again, subsets, subsetErr := simulator.Subsets(t.Context(), worlds, whole, without)
		if lossErr != nil || subsetErr != nil {
			t.Fatal(lossErr, subsetErr)
		}
		same := func(what string, got, want diffusion.Series) {
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
				t.Fatalf("case %d: %s\n got %v\nwant %v", seed, what, got, want)
			}
		}
		same("the whole", welfare, fresh[len(seeds)].Welfare)
		same("the whole again", again, welfare)
		for s := range seeds {
			same("a loss", losses[s], welfare.Minus(fresh[s].Welfare))
			same("a subset", subsets[s], fresh[s].Welfare)
		}
	}
}

package diffusion_test

import (
	"cmp"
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

func TestLossesAndRemovalsAreThoseOfFreshDiffusions(t *testing.T) {
	const worlds = 12
	graphs := []*graph.Graph{uictest.Skewed(t, 80, 400, graph.WeightedCascade), uictest.Skewed(t, 60, 300, graph.Constant(0.4))}
	for seed := range uint64(150) {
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
		slices.SortFunc(seeds, func(a, b diffusion.Offer) int {
			return cmp.Or(cmp.Compare(a.Items, b.Items), cmp.Compare(a.Node, b.Node))
		})
		seeds = slices.Compact(seeds)
		whole := diffusion.Merge(seeds)
		var without [][]diffusion.Offer
		for _, dropped := range seeds {
			without = append(without, diffusion.Merge(slices.DeleteFunc(slices.Clone(seeds), func(s diffusion.Offer) bool { return s == dropped })))
		}
		simulator := diffusion.NewSimulator(model, rng.Stream(seed), 2)
		evaluator := simulator.NewEvaluator(diffusion.Metrics{})
		fresh := uictest.Must(evaluator.Score(t.Context(), worlds, append(without, whole)...))(t)
		welfare, losses, lossErr := simulator.Losses(t.Context(), worlds, whole, seeds)
		batches := slices.Collect(slices.Chunk(seeds, 2))
		again, removals, removalErr := simulator.Removals(t.Context(), worlds, whole, batches)
		if lossErr != nil || removalErr != nil {
			t.Fatal(lossErr, removalErr)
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
		}
		for b, removal := range removals {
			again = again.Minus(removal)
			left := diffusion.Merge(batches[b+1:]...)
			same("what a removal leaves", again, uictest.Must(evaluator.Score(t.Context(), worlds, left))(t)[0].Welfare)
		}
	}
}

package replay_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/replay"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
)

// drawByGroup makes a pool on the first three nodes, whose roots have unequal chances.
func drawByGroup(t *testing.T, problem uic.Problem, seed uint64) *replay.Pool {
	request := replay.Request{
		Source:     rrset.NewSource(uictest.Model(t, problem), rrset.Resources{Workers: 2, Memory: 1 << 32}),
		Candidates: []int32{0, 1, 2}, Watched: []int{1}, Samples: 1000, MaxEntries: math.MaxInt, MaxCost: math.MaxInt, Random: rng.New(seed, "test"),
	}
	for v := range problem.Graph.Nodes() {
		request.Chances = append(request.Chances, float64(1+v%3))
	}
	return uictest.Must(replay.Draw(t.Context(), request))(t)
}

func TestPayoffsByGroupMatchExactOutcomes(t *testing.T) {
	for seed := range uint64(40) {
		problem := uictest.WithGroups(uictest.TinyCampaign(t, seed), seed)
		problem.Fixed = nil
		sets, allocation := scatter(problem, 3, rand.New(rand.NewPCG(seed, 2)))
		exact := uictest.Must(uic.Exact(t.Context(), problem, allocation))(t)
		want := map[diffusion.Metric]float64{{}: exact.Welfare.Mean, {Quantity: diffusion.ItemAdopters, Item: 1}: exact.Adopters["b"].Mean}
		for k, group := range exact.Groups {
			want[diffusion.Metric{Group: k + 1}] = group.Utility.Mean * group.Weight
			want[diffusion.Metric{Quantity: diffusion.AnyAdopters, Group: k + 1}] = group.Share.Mean * float64(group.Nodes)
		}
		sums := map[diffusion.Metric]stats.Sum{}
		for draw := range uint64(30) {
			pool := drawByGroup(t, problem, draw)
			// Reaching the allocation by edits tests them too.
			scorer := pool.NewScorer([]itemset.Set{1, 0, 2})
			scorer.Reset([]itemset.Set{0, sets[1], sets[2]})
			total := scorer.Gains(0, sets[:1])[0]
			total.Add(1, scorer.Total)
			for metric := range want {
				sum := sums[metric]
				sum.Add(total[pool.Position(metric)] * pool.Unit())
				sums[metric] = sum
			}
		}
		for metric, sum := range sums {
			// Roots are spread so evenly that thirty pools may all draw a node equally often.
			const leastError = 1e-3
			uictest.Near(t, "a metric", uic.Estimate{Mean: sum.Mean(), StdErr: max(sum.StdErr(), leastError*want[metric])}, want[metric])
		}
	}
}

package replay_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/replay"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// draw makes a pool whose candidates are the first nodes, and which watches item 0.
func draw(t *testing.T, problem uic.Problem, candidates int, seed uint64) *replay.Pool {
	model := uictest.Model(t, problem)
	request := replay.Request{
		Source: rrset.NewSource(model, rrset.Resources{Workers: 2, Memory: 1 << 32}), Watched: []int{0},
		Samples: 2000, MaxEntries: math.MaxInt, MaxCost: math.MaxInt, Random: rng.New(seed, "test"),
	}
	for v := range int32(candidates) {
		request.Candidates = append(request.Candidates, v)
	}
	return uictest.Must(replay.Draw(t.Context(), request))(t)
}

// scatter gives random sets of the first three items to the first nodes.
func scatter(problem uic.Problem, candidates int, random *rand.Rand) ([]itemset.Set, uic.Allocation) {
	names, nodes := problem.Items.Names(), problem.Graph.Names()
	sets, allocation := make([]itemset.Set, candidates), uic.Allocation{}
	for c := range sets {
		for item, name := range names[:min(len(names), 3)] {
			if random.IntN(3) == 0 {
				sets[c] |= itemset.Only(item)
				allocation[name] = append(allocation[name], nodes[c])
			}
		}
	}
	return sets, allocation
}

// padded adds items that nobody gets, enough to leave the paths for few items.
func padded(t *testing.T, items *uic.Items) *uic.Items {
	list := items.List()
	for len(list) < 12 {
		list = append(list, uic.Item{Name: fmt.Sprint("spare", len(list)), Utility: 1})
	}
	return uictest.Must(uic.NewItems(list, items.Bundles()))(t)
}

func checkUnbiased(t *testing.T, what string, problem uic.Problem, sets []itemset.Set, want *uic.Outcome) {
	var welfare, adopters stats.Sum
	for seed := range uint64(30) {
		pool := draw(t, problem, len(sets), seed)
		total := pool.NewScorer(sets).Total
		welfare.Add(total[0] * pool.Unit())
		adopters.Add(total[1] * pool.Unit())
	}
	first := want.Adopters[want.Items[0]]
	uictest.Near(t, "welfare of "+what, uic.Estimate{Mean: welfare.Mean(), StdErr: math.Hypot(welfare.StdErr(), want.Welfare.StdErr)}, want.Welfare.Mean)
	uictest.Near(t, "adopters of "+what, uic.Estimate{Mean: adopters.Mean(), StdErr: math.Hypot(adopters.StdErr(), first.StdErr)}, first.Mean)
}

func TestReplayMatchesExactWelfare(t *testing.T) {
	for seed := range uint64(100) {
		problem := uictest.Tiny(t, seed)
		if problem.Fixed = nil; seed%4 == 0 {
			problem.Items = padded(t, problem.Items)
		}
		if seed%3 == 1 {
			problem = uictest.WithTastes(t, problem, seed)
		}
		sets, allocation := scatter(problem, 3, rand.New(rand.NewPCG(seed, 2)))
		checkUnbiased(t, fmt.Sprint("case ", seed), problem, sets, uictest.Must(uic.Exact(t.Context(), problem, allocation))(t))
		if testing.Short() && seed == 10 {
			break
		}
	}
}

// Longer paths and cycles give items room to block one another and to arrive late.
func TestReplayMatchesSimulation(t *testing.T) {
	for seed := range uint64(8) {
		problem := uic.Problem{Graph: uictest.Skewed(t, 60, 240, graph.Constant(0.3)), Items: uictest.Tiny(t, seed).Items}
		if seed >= 6 {
			problem.Items = uictest.Must(uic.NewItems(problem.Items.List(), nil))(t)
			problem = uictest.WithTastes(t, problem, seed)
		}
		sets, allocation := scatter(problem, 8, rand.New(rand.NewPCG(seed, 3)))
		outcome := uictest.Must(uic.Simulate(t.Context(), problem, allocation, &uic.Settings{Simulations: 30000}))(t)
		checkUnbiased(t, fmt.Sprint("case ", seed), problem, sets, outcome)
		if testing.Short() {
			break
		}
	}
}

func TestEditsAgreeWithScoringAfresh(t *testing.T) {
	for seed := range uint64(40) {
		problem, random := uictest.Tiny(t, seed), rand.New(rand.NewPCG(seed, 4))
		if seed%2 == 1 {
			problem = uictest.WithTastes(t, problem, seed)
		}
		pool := draw(t, problem, 4, seed)
		sets, _ := scatter(problem, 4, random)
		next, _ := scatter(problem, 4, random)
		scorer := pool.NewScorer(sets)
		for c := range int32(4) {
			edit, before, gain := []replay.Edit{{Candidate: c, Items: next[c]}}, scorer.Total[0], pool.NewPayoff()
			scorer.Gain(gain, edit)
			measured := scorer.Gains(c, next[c:c+1])[0]
			scorer.Apply(edit)
			sets[c] = next[c]
			want := pool.NewScorer(sets).Total[0]
			for _, got := range []float64{scorer.Total[0], before + gain[0], before + measured[0]} {
				uictest.Near(t, fmt.Sprint("case ", seed, " after edit ", c), uic.Estimate{Mean: got}, want)
			}
		}
	}
}

// In a giant component samples end at the anchors, and lone audiences come from snapshots.
// Among rivals the nearest seeds decide, so nothing is lost. Items that are held together
// also arrive from beyond the anchors, and the pool then understates the welfare.
func TestWideSamplesStayNearTheSimulatedWelfare(t *testing.T) {
	items := []uic.Item{{Name: "a", Utility: 2}, {Name: "b", Utility: 1}}
	for seed, c := range []struct {
		bundles []uic.Bundle
		least   float64
	}{{nil, 1}, {[]uic.Bundle{{Items: []string{"a", "b"}, Utility: 2.5}}, 0.8}} {
		problem := uic.Problem{Graph: uictest.Skewed(t, 1000, 8000, graph.Constant(0.25)), Items: uictest.Must(uic.NewItems(items, c.bundles))(t)}
		nodes := problem.Graph.Names()
		sets, allocation := []itemset.Set{1, 2, 0, 1, 0, 2}, uic.Allocation{"a": {nodes[0], nodes[3]}, "b": {nodes[1], nodes[5]}}
		request := replay.Request{
			Source:     rrset.NewSource(uictest.Model(t, problem), rrset.Resources{Workers: 2, Memory: 1 << 32}),
			Candidates: []int32{0, 1, 2, 3, 4, 5}, Samples: 12000, MaxEntries: math.MaxInt, MaxCost: math.MaxInt,
			Worlds: 200, Random: rng.New(uint64(seed), "test"),
		}
		for c, items := range sets {
			if items != 0 {
				request.Anchors = append(request.Anchors, int32(c))
			}
		}
		pool := uictest.Must(replay.Draw(t.Context(), request))(t)
		got := pool.NewScorer(sets).Total.Welfare() * pool.Unit()
		want := uictest.Must(uic.Simulate(t.Context(), problem, allocation, &uic.Settings{Simulations: 2000}))(t).Welfare
		// A root's utility lies within 2.5, so its standard deviation is at most 1.25.
		margin := 4 * math.Hypot(want.StdErr, 1.25*float64(len(nodes))/math.Sqrt(float64(pool.Samples)))
		if got < c.least*want.Mean-margin || got > want.Mean+margin {
			t.Errorf("case %d: the pool gives %v, and simulation %v", seed, got, want)
		}
	}
}

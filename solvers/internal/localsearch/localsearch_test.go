package localsearch_test

import (
	"math"
	"slices"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/localsearch"
	"github.com/welmax/welmax/solvers/internal/replay"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
)

// climb improves the fixed seeds alone, with every node as a candidate and the first item watched.
func climb(t *testing.T, problem uic.Problem, objective func(unit float64) localsearch.Objective) (*replay.Scorer, uic.Allocation) {
	numbered := uictest.Must(compiled.New(problem))(t)
	choices := replay.Choices{Limits: uictest.Must(numbered.NewLimits())(t)}
	for v := range int32(problem.Graph.Nodes()) {
		choices.Nodes = append(choices.Nodes, v)
		choices.Fixed = append(choices.Fixed, numbered.FixedAt[v])
	}
	for set := range numbered.Catalog.All() {
		choices.MoveSets = append(choices.MoveSets, set+1)
	}
	pool := uictest.Must(replay.Draw(t.Context(), replay.Request{
		Source:     rrset.NewSource(numbered.Model, rrset.Resources{Workers: 1, Memory: 1 << 32}),
		Candidates: choices.Nodes, Watched: []int{0}, Samples: 1000, MaxEntries: math.MaxInt, MaxCost: math.MaxInt, Random: rng.New(1, "test"),
	}))(t)
	scorer := pool.NewScorer(slices.Clone(choices.Fixed))
	localsearch.Improve(t.Context(), scorer, choices, objective(pool.Unit()), 1<<22)
	allocation := uic.Allocation{}
	for v, items := range scorer.Items {
		for item := range (items &^ choices.Fixed[v]).Items() {
			name := problem.Items.Names()[item]
			allocation[name] = append(allocation[name], problem.Graph.Names()[v])
		}
	}
	return scorer, allocation
}

func welfareAlone(float64) localsearch.Objective { return localsearch.Objective{} }

func TestClimbKeepsTheLimitsAndNearsTheBestOnItsPool(t *testing.T) {
	var shares, compared float64
	for seed := range uint64(80) {
		problem := uictest.TinyCampaign(t, seed)
		scorer, found := climb(t, problem, welfareAlone)
		uictest.CheckLimits(t, problem, found)
		nodes, best := problem.Graph.Names(), 0.0
		for allocation := range uictest.Feasible(problem) {
			items := make([]itemset.Set, len(nodes))
			for item, name := range problem.Items.Names() {
				for _, node := range slices.Concat(allocation[name], problem.Fixed[name]) {
					items[slices.Index(nodes, node)] |= itemset.Only(item)
				}
			}
			best = max(best, scorer.NewScorer(items).Total.Welfare())
		}
		if best > 0 {
			shares += scorer.Total.Welfare() / best
			compared++
		}
	}
	if share := shares / compared; share < 0.98 || share > 1+1e-9 {
		t.Errorf("climbs reach %.4f of the best on their pools", share)
	}
}

func TestPenaltyBuysAdoptersWithWelfare(t *testing.T) {
	problem := uic.Problem{
		Graph:   uictest.Certain(t, "a>b a>c a>d a>e f>g"),
		Items:   uictest.Must(uic.NewItems([]uic.Item{{Name: "poor", Utility: 1}, {Name: "rich", Utility: 2}}, nil))(t),
		Budgets: uic.Each(1),
	}
	fourAdopters := func(unit float64) localsearch.Objective {
		return localsearch.Objective{Floors: []localsearch.Floor{{Position: 1, Target: 4 / unit, Weight: 1}}, Penalty: 10}
	}
	if _, free := climb(t, problem, welfareAlone); !slices.Equal(free["poor"], []string{"f"}) {
		t.Errorf("without a target: %v", free)
	}
	if _, kept := climb(t, problem, fourAdopters); !slices.Equal(kept["poor"], []string{"a"}) {
		t.Errorf("with a target: %v", kept)
	}
}

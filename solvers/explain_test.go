package solvers_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func allocationOf(seeds ...solvers.SeedValues) uic.Allocation {
	allocation := uic.Allocation{}
	for _, part := range seeds {
		for _, seed := range part {
			allocation[seed.Item] = append(allocation[seed.Item], seed.Node)
		}
	}
	return allocation
}

func TestExplanationsAgreeWithEnumeration(t *testing.T) {
	// The comparisons see fewer worlds than the score, as they do on a large graph.
	settings := &solvers.ExplainSettings{Scoring: uic.Settings{Simulations: 8000}, Effort: 0.1}
	for seed := range uint64(30) {
		problem := uictest.TinyCampaign(t, seed)
		exact := func(allocation uic.Allocation) float64 { return uictest.Enumerate(t, problem, allocation).Welfare }
		allocation := solve(t, "random", problem, nil).Allocation
		e := uictest.Must(solvers.Explain(t.Context(), problem, allocation, settings))(t)
		whole := exact(allocation)
		for s, value := range e.Seeds {
			uictest.Near(t, "loss", *value.Loss, whole-exact(allocationOf(e.Seeds[:s], e.Seeds[s+1:])))
			if s > 0 && value.Loss.Mean/value.Cost > e.Seeds[s-1].Loss.Mean/e.Seeds[s-1].Cost {
				t.Errorf("problem %d: the seeds are out of order: %v", seed, e.Seeds)
			}
		}
		for _, point := range e.Curve {
			first := allocationOf(e.Seeds[:point.Seeds])
			uictest.Near(t, "welfare on the curve", point.Welfare, exact(first))
			uictest.Near(t, "spent", uic.Estimate{Mean: point.Spent}, uictest.Spent(problem, first))
		}
		if e.Degree == nil {
			t.Fatalf("problem %d: %q", seed, e.Warnings)
		}
		uictest.CheckLimits(t, problem, e.Degree.Allocation)
		uictest.Near(t, "added", e.Added, whole-exact(nil))
		uictest.Near(t, "added by degree", e.Degree.Added, exact(e.Degree.Allocation)-exact(nil))
		uictest.Near(t, "gain over degree", e.Degree.Gain, whole-exact(e.Degree.Allocation))
	}
}

func TestTheStandardErrorOfALossIsItsScatter(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Skewed(t, 60, 200, graph.WeightedCascade), Items: rivals(t, []float64{1})}
	item := problem.Items.Names()[0]
	allocation := uic.Allocation{item: {"0", "1"}}
	const repeats = 150
	var sum, squares, stated float64
	for seed := range uint64(repeats) {
		settings := &solvers.ExplainSettings{Scoring: uic.Settings{Simulations: 400, Seed: seed + 1, Workers: 1}, Effort: 0.25}
		for _, value := range uictest.Must(solvers.Explain(t.Context(), problem, allocation, settings))(t).Seeds {
			if value.Node == "0" {
				sum += value.Loss.Mean
				squares += value.Loss.Mean * value.Loss.Mean
				stated += value.Loss.StdErr / repeats
			}
		}
	}
	scatter := math.Sqrt((squares - sum*sum/repeats) / (repeats - 1))
	// A standard deviation from n values has the relative error 1/√(2n).
	if math.Abs(scatter/stated-1) > 4/math.Sqrt(2*repeats) {
		t.Errorf("the losses scatter by %v, but their standard error is %v", scatter, stated)
	}
}

// pricedStars has a dear hub that reaches 5 nodes, and two cheap ones that reach 4 and 2.
func pricedStars(t *testing.T) (uic.Problem, uic.Allocation) {
	return uic.Problem{
		Graph:  uictest.Certain(t, "x>x1 x>x2 x>x3 x>x4 y>y1 y>y2 y>y3 z>z1"),
		Items:  uictest.Must(uic.NewItems([]uic.Item{{Name: "tea", Utility: 2}}, nil))(t),
		Costs:  map[string]float64{"x": 5.5, "y": 2, "z": 3, "x1": 9},
		Labels: map[string]string{"y": "<Yan>"},
		Spend:  5.5,
	}, uic.Allocation{"tea": {"z", "y"}}
}

func TestTheSummaryGivesTheAnswer(t *testing.T) {
	problem, allocation := pricedStars(t)
	e := uictest.Must(solvers.Explain(t.Context(), problem, allocation, nil))(t)
	// At half the probabilities, y and z expect 4 adopters and x 3.
	const before = "Place 2 seeds for tea, at a cost of 5 against a limit of 5.5. The expected welfare is 12, " +
		"20% more than from seeding the best-connected nodes within the same limits. Against those same seeds it would be 3"
	const after = "% ahead if the arcs' probabilities were halved, 20% ahead if doubled, and 20% ahead if 1/in-degree. " +
		"This takes the network, its probabilities and the utilities as given."
	if got := e.Summary(); !strings.HasPrefix(got, before) || !strings.HasSuffix(got, after) {
		t.Errorf("got %q", got)
	}
	uictest.Near(t, "the gain at half the probabilities", e.Degree.Scenarios[0].Gain, 2)
	if _, rows := e.Seeds.Cells(); !reflect.DeepEqual(rows[0], []any{1, "y", "<Yan>", "tea", 2.0, uic.Estimate{Mean: 8}, 4.0}) {
		t.Errorf("the first seed is %v", rows[0])
	}
	if page := e.HTML(); !strings.Contains(page, "&lt;Yan&gt;") {
		t.Errorf("the label is not escaped in %s", page)
	}
	none := uictest.Must(solvers.Explain(t.Context(), problem, nil, nil))(t)
	if got := none.Summary(); !strings.HasPrefix(got, "There are no new seeds") {
		t.Errorf("got %q", got)
	}
}

func TestTheHeadlineCountsOnlyWhatNewSeedsAdd(t *testing.T) {
	problem, allocation := pricedStars(t)
	problem.Graph = uictest.Certain(t, "x>x1 x>x2 x>x3 x>x4 y>y1 y>y2 y>y3 z>z1 f>f1 f1>f2 f2>f3")
	problem.Fixed = uic.Allocation{"tea": {"f"}}
	problem.SpendByItem = map[string]float64{"tea": 5.5}
	e := uictest.Must(solvers.Explain(t.Context(), problem, allocation, nil))(t)
	if want := "The expected welfare is 20, of which the new seeds add 12, 20% more than"; !strings.Contains(e.Summary(), want) {
		t.Errorf("got %q", e.Summary())
	}
}

func TestEffortSetsTheWorldsHoweverFewScoredTheAllocation(t *testing.T) {
	problem, allocation := pricedStars(t)
	for effort, want := range map[float64]int{1: 40, 100: 4000} {
		settings := &solvers.ExplainSettings{Scoring: uic.Settings{Simulations: 40}, Effort: effort}
		if e := uictest.Must(solvers.Explain(t.Context(), problem, allocation, settings))(t); e.Simulations != want {
			t.Errorf("an effort of %v gives %d worlds", effort, e.Simulations)
		}
	}
}

func TestTooLittleEffortIsSaid(t *testing.T) {
	problem, allocation := pricedStars(t)
	e := uictest.Must(solvers.Explain(t.Context(), problem, allocation, &solvers.ExplainSettings{Effort: 1e-9}))(t)
	if e.Seeds[0].Loss != nil || len(e.Warnings) != 2 || !strings.HasSuffix(e.Warnings[0], "(--effort) to 1") ||
		!strings.Contains(e.Warnings[1], "other probabilities") {
		t.Errorf("got %+v, %q", e.Seeds, e.Warnings)
	}
	if _, err := solvers.Explain(t.Context(), problem, allocation, &solvers.ExplainSettings{Effort: -1}); err == nil {
		t.Error("a negative effort was taken")
	}
}

func TestAMemoryLimitTakesWorldsAwayAndSaysSo(t *testing.T) {
	problem, allocation := pricedStars(t)
	explain := func(limit int64, workers int) *solvers.Explanation {
		settings := &solvers.ExplainSettings{Scoring: uic.Settings{MemoryLimit: limit, Workers: workers}}
		return uictest.Must(solvers.Explain(t.Context(), problem, allocation, settings))(t)
	}
	ample, tight := explain(1e9, 1), explain(1e5, 1)
	if len(ample.Warnings) > 0 || tight.Simulations >= ample.Simulations || !strings.Contains(strings.Join(tight.Warnings, ""), "memory limit of 100 KB") {
		t.Errorf("%d worlds and %q, against %d and %q", tight.Simulations, tight.Warnings, ample.Simulations, ample.Warnings)
	}
	if crowded := explain(1e5, 64); !reflect.DeepEqual(crowded.Seeds, tight.Seeds) {
		t.Errorf("64 workers gave %v, and one gave %v", crowded.Seeds, tight.Seeds)
	}
}

func TestWorkersDoNotChangeAnExplanation(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Skewed(t, 200, 900, graph.WeightedCascade), Items: rivals(t, []float64{1, 2})}
	items := problem.Items.Names()
	allocation := uic.Allocation{items[0]: {"0", "3"}, items[1]: {"1"}}
	explain := func(workers int) []any {
		settings := &solvers.ExplainSettings{Scoring: uic.Settings{Simulations: 500, Workers: workers}}
		e := uictest.Must(solvers.Explain(t.Context(), problem, allocation, settings))(t)
		return []any{e.Seeds, e.Curve, e.Degree}
	}
	if one, three := explain(1), explain(3); !reflect.DeepEqual(one, three) {
		t.Errorf("%v\n%v", one, three)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := solvers.Explain(ctx, problem, allocation, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel: %v", err)
	}
}

func TestTheSummarySaysThatTheBaselineKeepsNoFloors(t *testing.T) {
	byGroup, byItem := twoTowns(t), twoTowns(t)
	byGroup.GroupFloors = map[string]float64{"small": 1}
	byItem.Floors = map[string]float64{"i": 1}
	for _, problem := range []uic.Problem{byGroup, byItem} {
		e := uictest.Must(solvers.Explain(t.Context(), problem, uic.Allocation{"i": {"x", "y"}}, &solvers.ExplainSettings{Effort: 0.01}))(t)
		if got := e.Summary(); !strings.Contains(got, "40% less than from seeding the best-connected nodes without regard to the floors.") {
			t.Errorf("got %q", got)
		}
	}
}

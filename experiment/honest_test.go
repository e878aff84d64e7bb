package experiment_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/testkit/adoptiontest"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

var twoRivals = must(uic.NewItems([]uic.Item{{Name: "tea", Value: 2}, {Name: "coffee", Value: 1}}, nil))

// unevenWorld has senders of very uneven influence, and a log drawn from them.
func unevenWorld(items int) (uic.Problem, *learn.AdoptionLog) {
	truth := adoptiontest.WithUnevenSenders(adoptiontest.Network(600, 10, 0.04), 1)
	log := adoptiontest.World{Items: items, Periods: 30, Outside: 6, MeanDelay: 3}.Log(truth, 1)
	return uic.Problem{Graph: truth, Items: twoRivals, Budgets: uic.Each(10)}, log
}

// trueWelfare chooses seeds on one graph and scores them on the problem's.
func trueWelfare(t testing.TB, truth uic.Problem, believed *graph.Graph) uic.Estimate {
	problem := truth
	problem.Graph = believed
	seeds := must(solvers.SeqGRDNM(t.Context(), problem, nil)).Allocation
	return must(uic.Simulate(t.Context(), truth, seeds, nil)).Welfare
}

func TestLearnedSeedsComeCloseToThoseOfTheTruth(t *testing.T) {
	truth, log := unevenWorld(3000)
	fit := must(learn.FitInfluence(t.Context(), truth.Graph, log, &learn.InfluenceSettings{NoChecks: true}))
	best := trueWelfare(t, truth, truth.Graph).Mean
	learned := trueWelfare(t, truth, fit.Graph).Mean
	assumed := trueWelfare(t, truth, must(truth.Graph.WithProbability(graph.WeightedCascade))).Mean
	if learned < 0.95*best || assumed > 0.9*best {
		t.Errorf("the truth gives %.1f, the %s model %.1f and 1/in-degree %.1f", best, fit.Chosen, learned, assumed)
	}
}

func TestHonestWelfareIsNearTheTruthWhereTheClaimIsNot(t *testing.T) {
	truth, log := unevenWorld(3000)
	settings := &experiment.HonestSettings{Splits: 2, Solver: "seqgrd-nm", Solving: solvers.Settings{Epsilon: 0.2, Simulations: 1000}}
	honest := must(experiment.HonestWelfare(t.Context(), truth, log, settings))
	assumed, byUser := honest.Rows[0], honest.Rows[2]
	for _, c := range []struct {
		row  experiment.HonestRow
		want float64
	}{
		{assumed, trueWelfare(t, truth, must(truth.Graph.WithProbability(graph.WeightedCascade))).Mean},
		{byUser, trueWelfare(t, truth, truth.Graph).Mean},
	} {
		// The judge is shrunk, and the seeds are from part of the log, so it leans low.
		if ratio := c.row.Judged.Mean / c.want; ratio < 0.85 || ratio > 1.1 {
			t.Errorf("%s is judged at %v, and the truth is %.1f", c.row.Model, c.row.Judged, c.want)
		}
	}
	if b := byUser.Baseline; b.Name != "weighted-degree" || math.Abs(byUser.Judged.Mean-b.Welfare.Mean-b.Lead.Mean) > 1e-9 {
		t.Errorf("with uneven senders the baseline is %+v", b)
	}
	if gain := byUser.Judged.Mean - assumed.Judged.Mean; assumed.Claimed.Mean < 2*assumed.Judged.Mean ||
		math.Abs(byUser.Gain.Mean-gain) > 1e-9 || gain <= 0 || !strings.Contains(honest.String(), "by-user (chosen)") {
		t.Errorf("the result is\n%v", honest)
	}
}

func TestSensitivityAgreesWithArithmetic(t *testing.T) {
	// The hub reaches three nodes with 0.1 each, and the friend one with 0.6.
	g := must(graph.New([]graph.Arc{
		{From: "hub", To: "a", Weight: 0.1}, {From: "hub", To: "b", Weight: 0.1}, {From: "hub", To: "c", Weight: 0.1},
		{From: "friend", To: "d", Weight: 0.6},
	}, nil))
	problem := uic.Problem{Graph: g, Items: twoRivals}
	result := must(experiment.Sensitivity(t.Context(), problem, uic.Allocation{"tea": {"friend"}}, nil))
	want := []struct {
		name, baseline string
		given, best    float64
	}{
		{"as given", "weighted-degree", 1.6, 1.6}, {"half", "weighted-degree", 1.3, 1.3}, {"double", "weighted-degree", 2, 2},
		{"constant", "degree", 1.225, 1.675}, {"1/in-degree", "degree", 2, 4},
	}
	if len(result.Rows) != len(want) {
		t.Fatalf("the result is\n%v", result)
	}
	near := func(got uic.Estimate, adopters float64) bool {
		return math.Abs(got.Mean-2*adopters) <= 4*got.StdErr+1e-9
	}
	for i, row := range result.Rows {
		if w := want[i]; row.Scenario != w.name || !near(row.Welfare, w.given) || !near(row.Best, w.best) ||
			row.Share != row.Welfare.Mean/row.Best.Mean {
			t.Errorf("the row is %+v, want twice %+v", row, w)
		}
		// Degree picks the hub and weighted degree the friend, so the better of them is the best seed.
		if w, b := want[i], row.Baseline; b.Name != w.baseline || !near(b.Welfare, w.best) || !near(b.Lead, w.given-w.best) {
			t.Errorf("the baseline is %+v, want twice %+v", b, w)
		}
	}
}

func TestScenariosTakeASolverOfOnesOwn(t *testing.T) {
	problem, log := unevenWorld(200)
	seeds := uic.Allocation{"tea": {"0", "1"}}
	mine := solvers.Solver(func(context.Context, uic.Problem, *solvers.Settings) (*solvers.Result, error) {
		return &solvers.Result{Allocation: seeds}, nil
	})
	quick := solvers.Settings{Simulations: 200}
	honest := must(experiment.HonestWelfare(t.Context(), problem, log,
		&experiment.HonestSettings{Solver: "Mine", Solve: &mine, Splits: 1, Solving: quick}))
	if honest.Solver != "Mine" || honest.Rows[2].Gain.Mean != 0 {
		t.Errorf("the same seeds under every model give\n%v", honest)
	}
	settings := &experiment.SensitivitySettings{Solve: mine, Solving: quick}
	robustness := must(experiment.Sensitivity(t.Context(), problem, uic.Allocation{"tea": {"599"}}, settings))
	if best := robustness.Rows[0].BestAllocation; !slices.Equal(best["tea"], seeds["tea"]) {
		t.Errorf("the best seeds are %v", best)
	}
	problem.Budgets = uic.Each(1)
	if _, err := experiment.Sensitivity(t.Context(), problem, nil, settings); err == nil ||
		!strings.Contains(err.Error(), "broke a limit") {
		t.Errorf("two seeds for a budget of one give %v", err)
	}
}

func TestScenariosRefuseMistakes(t *testing.T) {
	problem, log := unevenWorld(20)
	seeds := uic.Allocation{"tea": {"1"}}
	other := []experiment.Scenario{{Name: "pair", Graph: must(graph.New([]graph.Arc{{From: "a", To: "b"}}, nil))}}
	quick := experiment.SensitivitySettings{Scenarios: other, Solver: "degree"}
	second := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"no Graph":        second(experiment.Sensitivity(t.Context(), uic.Problem{}, seeds, nil)),
		`under "pair"`:    second(experiment.Sensitivity(t.Context(), problem, seeds, &quick)),
		"no adoption log": second(experiment.HonestWelfare(t.Context(), problem, nil, nil)),
		"between 0 and 1": second(experiment.HonestWelfare(t.Context(), problem, log, &experiment.HonestSettings{Share: 1})),
		"no solver":       second(experiment.HonestWelfare(t.Context(), problem, log, &experiment.HonestSettings{Solver: "best"})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

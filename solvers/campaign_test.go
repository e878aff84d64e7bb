package solvers_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// exactRounding is the error allowed between two exact welfares.
const exactRounding = 1e-9

// wantWithinLimits checks a result's new seeds, and what it says that they cost.
func wantWithinLimits(t *testing.T, seed uint64, problem uic.Problem, result *solvers.Result) {
	t.Helper()
	uictest.CheckLimits(t, problem, result.Allocation)
	if spent := uictest.Spent(problem, result.Allocation); math.Abs(result.Spent-spent) > exactRounding {
		t.Errorf("problem %d: %s says that it spent %v, not %v", seed, result.Solver, result.Spent, spent)
	}
}

func wantRightCertificate(t *testing.T, seed uint64, c *solvers.Certificate, welfare, optimum float64) {
	t.Helper()
	if c.Upper < optimum-exactRounding || c.Lower > welfare+exactRounding {
		t.Errorf("problem %d: bounds of %v and %v, but the welfare is %v of %v", seed, c.Lower, c.Upper, welfare, optimum)
	}
}

// coarse makes a search quicker than the defaults, and its task no easier.
func coarse(seed uint64) *solvers.Settings {
	return &solvers.Settings{Seed: seed + 1, Workers: 1, Epsilon: 0.3, Simulations: 1000}
}

func TestSearchNearlyReachesTheOptimumOfACampaign(t *testing.T) {
	count := cases(240)
	average, worst := 0.0, 1.0
	for seed := range uint64(count) {
		problem := uictest.TinyCampaign(t, seed)
		result := solve(t, "search", problem, coarse(seed))
		welfare, optimum := uictest.Welfare(t, problem, result.Allocation), uictest.Optimum(t, problem)
		wantWithinLimits(t, seed, problem, result)
		wantRightCertificate(t, seed, result.Certificate, welfare, optimum)
		share := 1.0
		if optimum > 0 {
			share = welfare / optimum
		}
		if share < 0.97 {
			t.Errorf("problem %d: %v has the welfare %v of %v", seed, result.Allocation, welfare, optimum)
		}
		average += share / float64(count)
		worst = min(worst, share)
	}
	t.Logf("search reaches %.4f of the optimum, and %.4f at worst", average, worst)
	if average < 0.99 {
		t.Error("that is below 0.99 on average")
	}
}

func TestFloorsHoldInACampaign(t *testing.T) {
	feasible, met := 0, 0
	for seed := range uint64(cases(48)) {
		problem := uictest.TinyCampaign(t, seed)
		problem.Floors = map[string]float64{"b": 0.93 + float64(seed%3)/2}
		if uictest.Optimum(t, problem) < 0 {
			continue
		}
		feasible++
		result := solve(t, "search", problem, coarse(seed))
		wantWithinLimits(t, seed, problem, result)
		uictest.Near(t, "reported adopters", result.Floors.Adopters["b"], uictest.Enumerate(t, problem, result.Allocation).Adopters["b"])
		if result.Floors.Met {
			met++
		}
	}
	if float64(met) < 0.95*float64(feasible) {
		t.Errorf("the floors were met in %d of the %d problems that allow it", met, feasible)
	}
}

// mayRefuse reports whether an error names something in the problem that the solver need not serve.
func mayRefuse(name string, problem uic.Problem, err error) bool {
	hasSum := problem.Spend > 0 || len(problem.SpendByItem) > 0
	switch reason := err.Error(); {
	case strings.Contains(reason, "sum to spend"):
		return hasSum && !slices.Contains([]string{"search", "degree", "weighted-degree", "random"}, name)
	case strings.Contains(reason, "exactly two items"):
		return name == "balance-c"
	default:
		return name == "supgrd" && strings.Contains(reason, "places one item")
	}
}

func TestEverySolverKeepsTheLimitsAndItsGuaranteeInACampaign(t *testing.T) {
	served := map[string]int{}
	// Fewer than 35 problems leave SupGRD without one that it accepts.
	for seed := range uint64(max(cases(140), 35)) {
		problem := uictest.TinyCampaign(t, 1000+seed)
		optimum := uictest.Optimum(t, problem)
		settings := &solvers.Settings{Seed: seed + 1, Workers: 1, Epsilon: 0.3, Simulations: 100}
		for _, name := range solvers.Names()[1:] {
			result, err := uictest.Must(solvers.Named(name))(t)(t.Context(), problem, settings)
			if err != nil {
				if !mayRefuse(name, problem, err) {
					t.Errorf("problem %d: %s: %v", seed, name, err)
				}
				continue
			}
			served[name]++
			wantWithinLimits(t, seed, problem, result)
			welfare := uictest.Welfare(t, problem, result.Allocation)
			if welfare < result.Guarantee.Ratio*optimum-exactRounding {
				t.Errorf("problem %d: %s promises %v, but reaches %v of %v", seed, name, result.Guarantee, welfare, optimum)
			}
			if name == "random" {
				c := uictest.Must(solvers.Certify(t.Context(), problem, result.Allocation, settings))(t)
				wantRightCertificate(t, seed, c, welfare, optimum)
			}
		}
	}
	if !testing.Short() && len(served) != len(solvers.Names())-1 {
		t.Errorf("some solver served no problem: %v", served)
	}
}

// diamonds has the hub a, whose two arcs into each of 20 ends reach it with
// probability 0.75 under independent cascade and for sure under linear threshold,
// and the hub b with 19 leaves. So a reaches 18 or 23 nodes, and b 20.
func diamonds(t *testing.T) *graph.Graph {
	arcs := []graph.Arc{{From: "a", To: "left", Weight: 1}, {From: "a", To: "right", Weight: 1}}
	for k := range 20 {
		end := string(rune('A' + k))
		arcs = append(arcs, graph.Arc{From: "left", To: end, Weight: 0.5}, graph.Arc{From: "right", To: end, Weight: 0.5})
		if k > 0 {
			arcs = append(arcs, graph.Arc{From: "b", To: "b" + end, Weight: 1})
		}
	}
	return uictest.Must(graph.New(arcs, &graph.Options{Probability: graph.Column}))(t)
}

// A solver that ignored a setting would still keep the limits, so here each setting moves the best seed.
func TestNoSolverIgnoresASetting(t *testing.T) {
	// The hub a reaches 9 nodes, all but 2 of them in the second hop. The hub b reaches 5, and c 3.
	hubs := uictest.Certain(t, "a>m m>1 m>2 m>3 a>n n>4 n>5 n>6 b>b1 b>b2 b>b3 b>b4 c>c1 c>c2")
	for setting, c := range map[string]struct {
		problem uic.Problem
		want    string
	}{
		"none":                {uic.Problem{Graph: hubs}, "a"},
		"hops":                {uic.Problem{Graph: hubs, Hops: 1}, "b"},
		"weights":             {uic.Problem{Graph: hubs, Weights: map[string]float64{"c1": 9, "c2": 9}}, "c"},
		"targets":             {uic.Problem{Graph: hubs, Targets: []string{"1", "c1", "c2"}}, "c"},
		"exclude":             {uic.Problem{Graph: hubs, Exclude: []string{"a"}}, "b"},
		"allow":               {uic.Problem{Graph: hubs, Allow: []string{"c", "1"}}, "c"},
		"sum":                 {uic.Problem{Graph: hubs, Costs: map[string]float64{"a": 2}, Spend: 1}, "b"},
		"independent cascade": {uic.Problem{Graph: diamonds(t)}, "b"},
		"linear threshold":    {uic.Problem{Graph: diamonds(t), Model: uic.LinearThreshold}, "a"},
	} {
		c.problem.Items = rivals(t, []float64{2, 1})
		c.problem.Budgets = uic.Budgets{"i": 1}
		for _, name := range solvers.Names() {
			// These two look at no diffusion, so the limits are all that they can heed.
			if strings.HasSuffix(name, "degree") || name == "random" {
				continue
			}
			result, err := uictest.Must(solvers.Named(name))(t)(t.Context(), c.problem, coarse(0))
			switch {
			case err != nil && !mayRefuse(name, c.problem, err):
				t.Errorf("%s with %s: %v", name, setting, err)
			case err == nil && !slices.Equal(result.Allocation["i"], []string{c.want}):
				t.Errorf("%s with %s: %v, want the seed %s", name, setting, result.Allocation, c.want)
			}
		}
	}
}

// A hub of 9 leaves costs 1, and one of 40 costs 100. For its money the cheap one is the best.
func TestCertifyAndExplainImplyTheSameLimits(t *testing.T) {
	arcs := ""
	for leaf := range 49 {
		arcs += fmt.Sprintf(" %s>%d", map[bool]string{true: "cheap", false: "dear"}[leaf < 9], leaf)
	}
	problem := uic.Problem{Graph: uictest.Certain(t, arcs), Items: rivals(t, []float64{1}), Costs: map[string]float64{"dear": 100}}
	cheap := uic.Allocation{"i": {"cheap"}}
	certificate := uictest.Must(solvers.Certify(t.Context(), problem, cheap, nil))(t)
	explanation := uictest.Must(solvers.Explain(t.Context(), problem, cheap, nil))(t)
	if certificate.Ratio < 0.9 || explanation.Degree.Gain.Mean != 0 {
		t.Errorf("certified %v, with a gain over degree of %v", certificate, explanation.Degree.Gain)
	}
}

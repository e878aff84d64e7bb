package solvers_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

func withoutFloors(problem uic.Problem) uic.Problem {
	problem.Floors, problem.GroupFloors = nil, nil
	return problem
}

// inALaterWave makes one node an earlier adopter, if that leaves every group a member and some seed possible.
func inALaterWave(problem uic.Problem) uic.Problem {
	if problem.Weights != nil || problem.Targets != nil || problem.Allow != nil {
		return problem
	}
	seen := map[string]bool{}
	for _, node := range problem.Graph.Names() {
		if seen[problem.Groups[node]] {
			problem.Adopted = uic.Allocation{"a": {node}}
		}
		seen[problem.Groups[node]] = true
	}
	return problem
}

// falseClaims lists what a fair result claims against the exact outcome and the optimum, which is −1 if the floors cannot be met.
func falseClaims(t *testing.T, problem uic.Problem, result *solvers.Result, exact *uic.Outcome, optimum float64) (claims []string) {
	const rounding = 1e-9
	if result.Fairness.OutOfReach && optimum >= 0 {
		claims = append(claims, "the floors are out of reach")
	}
	if result.Floors != nil && !result.Floors.Met {
		optimum = uictest.Optimum(t, withoutFloors(problem))
	}
	if result.Certificate.Upper < optimum-rounding {
		claims = append(claims, "the upper bound")
	}
	if result.Certificate.Lower > uictest.Value(problem, exact)+rounding {
		claims = append(claims, "the lower bound")
	}
	for _, floor := range result.Fairness.Floors {
		k := slices.IndexFunc(exact.Groups, func(group uic.GroupOutcome) bool { return group.Name == floor.Group })
		if floor.Proved > exact.Groups[k].Share.Mean+rounding {
			claims = append(claims, "the share of "+floor.Group)
		}
	}
	return claims
}

func TestFairSearchAgainstBruteForce(t *testing.T) {
	count := uint64(8)
	if testenv.Full() {
		count = 200
	}
	sum, worst, compared, outOfReach, proved := 0.0, 1.0, 0, 0, 0
	for seed := range count {
		problem := uictest.TinyFair(t, seed)
		if seed%4 == 3 {
			problem = uictest.WithTastes(t, problem, seed)
		}
		if seed%4 == 1 {
			problem = inALaterWave(problem)
		}
		// This takes a quarter of the default's samples.
		result := uictest.Must(solvers.Search(t.Context(), problem, &solvers.Settings{Epsilon: 0.2}))(t)
		uictest.CheckLimits(t, problem, result.Allocation)
		exact := uictest.Must(uic.Exact(t.Context(), problem, result.Allocation))(t)
		optimum := uictest.Optimum(t, problem)
		if claims := falseClaims(t, problem, result, exact, optimum); claims != nil {
			t.Errorf("seed %d: false claims %q, with the optimum %v and %+v", seed, claims, optimum, *result.Certificate)
		}
		met := result.Floors == nil || result.Floors.Met
		// Simulation cannot tell a share from a floor that is within its error.
		const shareError = 0.01
		if shortfall := uictest.GroupShortfall(problem, exact); met && shortfall > shareError || !met && optimum >= 0 {
			t.Errorf("seed %d: met is %v, with a shortfall of %v and the optimum %v", seed, met, shortfall, optimum)
		}
		if optimum < 0 {
			outOfReach++
			if result.Fairness.OutOfReach {
				proved++
			}
		}
		if optimum <= 0 {
			continue
		}
		ratio := min(uictest.Value(problem, exact)/optimum, 1)
		if ratio < 0.95 {
			t.Errorf("seed %d: %v reaches %.3f of the optimum", seed, result.Allocation, ratio)
		}
		sum += ratio
		worst = min(worst, ratio)
		compared++
	}
	t.Logf("%d problems reach %.4f of the optimum on average and %.4f at worst; of %d whose floors are out of reach, %d were proved so",
		compared, sum/float64(compared), worst, outOfReach, proved)
	if sum < 0.99*float64(compared) || 3*proved < outOfReach {
		t.Error("the search or the bound falls short")
	}
}

// With so few samples the margins carry the certificate, and with none it would fail most of the time.
func TestFairCertificatesHoldOnFewSamples(t *testing.T) {
	testenv.Slow(t, "it enumerates the allocations of many problems")
	const count, delta = 80, 0.2
	wrong := 0
	for seed := range uint64(count) {
		problem := uictest.TinyFair(t, 1000+seed)
		result := uictest.Must(solvers.Search(t.Context(), problem, &solvers.Settings{Epsilon: 0.9, Delta: delta, Samples: 300, Seed: seed + 1}))(t)
		exact := uictest.Must(uic.Exact(t.Context(), problem, result.Allocation))(t)
		if falseClaims(t, problem, result, exact, uictest.Optimum(t, problem)) != nil {
			wrong++
		}
	}
	t.Logf("%d of %d certificates are wrong", wrong, count)
	if wrong > delta*count {
		t.Errorf("that is more than δ = %v allows", delta)
	}
}

var quickly = &solvers.Settings{Epsilon: 0.3}

func TestMaximinStatesItsCost(t *testing.T) {
	problem := twoTowns(t)
	problem.Graph = uictest.Certain(t, "hub>a hub>b hub>c second>d second>e x>a y>a")
	problem.Groups["d"], problem.Groups["e"] = "large", "large"
	problem.Objective = uic.Maximin
	result := uictest.Must(solvers.Search(t.Context(), problem, quickly))(t)
	// The two hubs reach seven nodes. One hub and one of the small town reach five, and half of that town.
	fairness := result.Fairness
	if fairness.Plan.LeastShare.Mean != 0.5 || fairness.Baseline.LeastShare.Mean != 0 || math.Abs(fairness.Cost.Mean-4) > 1e-9 {
		t.Errorf("the report is %+v, with the baseline %+v", *fairness, *fairness.Baseline)
	}
	if fairness.Plan.LeastUtility.Mean != 1 || !strings.Contains(fairness.Summary(), "which maximin raises, is 1 against 0") {
		t.Errorf("the least utility is %v, and the summary %q", fairness.Plan.LeastUtility, fairness.Summary())
	}
	if c := result.Certificate; c.Objective != uic.Maximin || c.Lower > 1 || c.Upper < 1 || c.Ratio < 0.7 {
		t.Errorf("the certificate is %+v, and the optimum 1", *c)
	}
	if summary := fairness.Summary(); !strings.Contains(summary, "Fairness costs 4 in welfare, which is 28.6% of that plan's") {
		t.Errorf("the summary is %q", summary)
	}
	again := uictest.Must(solvers.Search(t.Context(), problem, &solvers.Settings{Epsilon: quickly.Epsilon, Workers: 5}))(t)
	if !reflect.DeepEqual(again.Fairness, fairness) || *again.Certificate != *result.Certificate {
		t.Errorf("other workers gave %+v and %+v", *again.Fairness, *again.Certificate)
	}
}

// Two seeds could be split to give each of three lone nodes two thirds of one. Only the capped cuts refute that.
func TestFloorsOutOfReachOfWholeSeeds(t *testing.T) {
	problem := twoTowns(t)
	problem.Groups = map[string]string{"x": "one", "y": "two", "hub": "three"}
	problem.GroupFloors = map[string]float64{"*": 0.3}
	result := uictest.Must(solvers.Search(t.Context(), problem, quickly))(t)
	if result.Floors.Met || !result.Fairness.OutOfReach || !strings.Contains(result.Warnings[0], "the floors cannot be met") {
		t.Errorf("the result is %+v, with the warnings %q", *result.Fairness, result.Warnings)
	}
}

func TestCertifyKeepsGroupBudgetsAndFloors(t *testing.T) {
	problem := twoTowns(t)
	problem.Budgets = nil
	problem.GroupBudgets = map[string]int{"small": 1}
	// Only one seed in the small town is allowed, and it reaches two nodes.
	if c := uictest.Must(solvers.Certify(t.Context(), problem, uic.Allocation{"i": {"x"}}, quickly))(t); c.Upper < 4 || c.Ratio < 0.85 {
		t.Errorf("the certificate is %+v, and the optimum 4", *c)
	}
	_, err := solvers.Certify(t.Context(), problem, uic.Allocation{"i": {"x", "y"}}, quickly)
	if err == nil || !strings.Contains(err.Error(), `2 seeds in group "small"`) {
		t.Errorf("the error is %v", err)
	}
	problem = twoTowns(t)
	problem.GroupFloors = map[string]float64{"small": 1}
	if c := uictest.Must(solvers.Certify(t.Context(), problem, uic.Allocation{"i": {"x", "y"}}, quickly))(t); c.Upper < 6 || c.Upper > 9 {
		t.Errorf("the certificate is %+v; the optimum is 6 with the floor and 10 without", *c)
	}
}

func TestTradeOffGivesUpWelfareForTheLeastShare(t *testing.T) {
	problem := uic.Problem{
		Graph:   uictest.Certain(t, "h1>a1 h1>a2 h1>a3 h2>b1 h2>b2 h3>c1 w>z x>z y>z"),
		Items:   twoTowns(t).Items,
		Groups:  map[string]string{"w": "small", "x": "small", "y": "small", "h1": "large"},
		Budgets: uic.Each(3),
	}
	tradeoff := uictest.Must(solvers.TradeOff(t.Context(), problem, 3, quickly))(t)
	if len(tradeoff) != 3 {
		t.Fatalf("the trade-off is %+v", tradeoff)
	}
	// Welfare takes h1, h2 and either h3 or one of the small group. Maximin takes h1 and two of the small group.
	last := tradeoff[2]
	if tradeoff[0].Welfare.Mean != 18 || last.Welfare.Mean != 14 || math.Abs(last.LeastShare.Mean-2.0/3) > 1e-9 {
		t.Errorf("the ends are %+v and %+v", tradeoff[0].Standing, last.Standing)
	}
	if middle := tradeoff[1]; middle.Floor <= 0 || middle.LeastShare.Mean < middle.Floor-1e-9 {
		t.Errorf("the middle is %+v", middle)
	}
}

func TestTradeOffWarnsOfPlansThatMissAFloor(t *testing.T) {
	for floor, missed := range map[float64]bool{1: false, 7: true} {
		problem := twoTowns(t)
		problem.Floors = map[string]float64{"i": floor}
		tradeoff := uictest.Must(solvers.TradeOff(t.Context(), problem, 2, quickly))(t)
		if tradeoff[0].MissesFloors != missed || strings.Contains(tradeoff.HTML(), "misses a floor") != missed {
			t.Errorf("a floor of %v gave %+v", floor, tradeoff)
		}
	}
}

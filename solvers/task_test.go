package solvers_test

import (
	"context"
	"errors"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func TestTheManualShowsTheHeuristicThatIsTested(t *testing.T) {
	_, function, _ := strings.Cut(string(uictest.Must(os.ReadFile("task_example_test.go"))(t)), "func spreadPerCost")
	function, _, _ = strings.Cut(function, "\n}\n")
	if !strings.Contains(string(uictest.Must(os.ReadFile("../docs/own-solver.md"))(t)), "func spreadPerCost"+function) {
		t.Error("docs/own-solver.md has another spreadPerCost")
	}
}

// The problems mix unequal budgets, fixed seeds, costs, exclusions, weights, hops and both models.
func TestTheManualsHeuristicUsesUpEveryKindOfLimit(t *testing.T) {
	for seed := range uint64(60) {
		problem := uictest.TinyCampaign(t, seed)
		result := uictest.Must(spreadPerCost(t.Context(), problem, &solvers.Settings{Samples: 200}))(t)
		uictest.CheckLimits(t, problem, result.Allocation)
		if want := uictest.Spent(problem, result.Allocation); math.Abs(result.Spent-want) > 1e-9 {
			t.Errorf("seed %d: it spent %v, want %v", seed, result.Spent, want)
		}
		// No feasible allocation, as listed by the plain implementation, extends the plan.
		for other := range uictest.Feasible(problem) {
			contains, larger := true, false
			for item, nodes := range result.Allocation {
				others := slices.Concat(other[item], problem.Fixed[item])
				contains = contains && !slices.ContainsFunc(nodes, func(v string) bool { return !slices.Contains(others, v) })
				larger = larger || slices.ContainsFunc(others, func(v string) bool { return !slices.Contains(nodes, v) })
			}
			if contains && larger {
				t.Errorf("seed %d: %v leaves room for %v", seed, result.Allocation, other)
			}
		}
	}
}

// With one item of utility 1, welfare is spread, which the plain implementation enumerates.
func TestGainsEstimateMarginalSpread(t *testing.T) {
	const count = 20_000
	for seed := range uint64(12) {
		drawn := uictest.TinyCampaign(t, seed)
		names := drawn.Graph.Names()
		problem := uic.Problem{
			Graph: drawn.Graph, Model: drawn.Model, Hops: drawn.Hops, Weights: drawn.Weights, Targets: drawn.Targets,
			Items:   uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1}}, nil))(t),
			Budgets: uic.Budgets{"i": 1}, Fixed: uic.Allocation{"i": names[:seed%2]},
		}
		spread := func(nodes ...string) float64 {
			return uictest.Enumerate(t, problem, uic.Allocation{"i": nodes}).Welfare
		}
		task := uictest.Must(solvers.NewTask(problem, nil))(t)
		sets := uictest.Must(task.RRSets(t.Context(), count))(t)
		mass := 0.0
		for v := range names {
			mass += task.Weight(v)
		}
		check := func(covered ...string) {
			base := spread(covered...)
			for v, name := range names {
				want := spread(append(covered, name)...) - base
				stdErr := math.Sqrt(max(0, want*(mass-want)) / count)
				uictest.Near(t, "the gain of "+name, uic.Estimate{Mean: sets.Gain(v), StdErr: stdErr}, want)
			}
		}
		sets.Cover(2)
		check(names[2])
		sets.Reset()
		check()
	}
}

func TestRRSetsListTheirNodesBothWays(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Certain(t, "a>b b>c"), Items: uictest.Tiny(t, 1).Items, Budgets: uic.Each(1)}
	task := uictest.Must(solvers.NewTask(problem, nil))(t)
	draw := func() (roots []int) {
		sets := uictest.Must(task.RRSets(t.Context(), 100))(t)
		containing := make([][]int, 3)
		for set := range sets.Len() {
			nodes := slices.Collect(sets.Nodes(set))
			if !slices.Equal(nodes, []int{2, 1, 0}[2-nodes[0]:]) {
				t.Fatalf("set %d is %v", set, nodes)
			}
			roots = append(roots, nodes[0])
			for _, v := range nodes {
				containing[v] = append(containing[v], set)
			}
		}
		for v, want := range containing {
			if got := slices.Sorted(sets.Containing(v)); !slices.Equal(got, want) {
				t.Errorf("node %d is in %v, want %v", v, got, want)
			}
		}
		return roots
	}
	if first := draw(); len(first) != 100 || slices.Equal(first, draw()) {
		t.Error("two calls did not give 100 independent sets each")
	}
}

func TestATaskFollowsItsSeedAndNotItsWorkers(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Skewed(t, 300, 1500, graph.WeightedCascade), Items: uictest.Tiny(t, 1).Items, Budgets: uic.Each(5)}
	solve := func(seed uint64, workers int) []any {
		settings := &solvers.Settings{Epsilon: 0.5, Seed: seed, Workers: workers}
		task := uictest.Must(solvers.NewTask(problem, settings))(t)
		return []any{uictest.Must(spreadPerCost(t.Context(), problem, settings))(t).Allocation, task.Rand.Uint64()}
	}
	if one, other := solve(1, 1), solve(2, 1); !reflect.DeepEqual(one, solve(0, 3)) || one[1] == other[1] {
		t.Errorf("got %v, %v and %v", one, solve(0, 3), other)
	}
}

func TestATaskKeepsLimitsAndReportsMisuse(t *testing.T) {
	items := uictest.Must(uic.NewItems([]uic.Item{{Name: "jam", Utility: 1}, {Name: "tea", Utility: 2}, {Name: "old", Utility: 3}}, nil))(t)
	problem := uic.Problem{
		Graph: uictest.Certain(t, "a>b b>c c>d"), Items: items, Budgets: uic.Budgets{"*": 1, "tea": 2},
		Fixed: uic.Allocation{"tea": {"a"}, "old": {"a"}}, Exclude: []string{"b"}, Costs: map[string]float64{"c": 2}, Spend: 3,
	}
	start := func() *solvers.Task { return uictest.Must(solvers.NewTask(problem, nil))(t) }
	task := start()
	if s := task.Settings; s.Epsilon != 0.1 || s.Seed != 1 || s.Workers < 1 || s.MemoryLimit < 1 {
		t.Errorf("the settings are %+v", s)
	}
	if warnings := uictest.Must(task.Result(t.Context()))(t).Warnings; !strings.Contains(strings.Join(warnings, ""), "added no seed") {
		t.Errorf("an empty plan has the warnings %q", warnings)
	}
	got := []any{
		task.Items(), task.Budget("jam"), task.Budget("tea"), task.Budget("old"),
		task.Add("tea", 0), task.Add("tea", 1), task.Add("tea", 2), task.Add("tea", 2), math.Round(task.SpendLeft("jam")),
		task.Add("jam", 2), task.Add("jam", 3), task.Seeds("tea"),
	}
	if want := []any{[]string{"tea", "jam"}, 1, 2, 0, false, false, true, false, 1.0, false, true, []int{0, 2}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	for want, misuse := range map[string]func(*solvers.Task){
		`did you mean "tea"`: func(task *solvers.Task) { task.Add("tee", 3) },
		"node number -1":     func(task *solvers.Task) { task.Add("tea", task.Graph.Number("nobody")) },
		"node number 4":      func(task *solvers.Task) { task.Cost(4) },
		"NaN":                func(task *solvers.Task) { task.Best("tea", func(int) float64 { return math.NaN() }) },
	} {
		task := start()
		misuse(task)
		if _, err := task.Result(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	problem.Groups = map[string]string{"a": "x", "c": "x", "d": "x"}
	problem.GroupBudgets = map[string]int{"x": 1}
	problem.GroupFloors = map[string]float64{"x": 0.5}
	grouped := uictest.Must(spreadPerCost(t.Context(), problem, &solvers.Settings{Samples: 10}))(t)
	if seeds := len(grouped.Allocation["tea"]) + len(grouped.Allocation["jam"]); seeds != 2 || !strings.Contains(strings.Join(grouped.Warnings, ""), "floors") {
		t.Errorf("under a group's budget and floor it gave %v with %q", grouped.Allocation, grouped.Warnings)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := start().Result(ended); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

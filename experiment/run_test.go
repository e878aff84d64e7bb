package experiment_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

func TestRowsEqualDirectCalls(t *testing.T) {
	sweep := small(t)
	sweep.Settings.Seed = 7
	sweep.Networks = append(sweep.Networks, network(2))
	sweep.Configurations = append(sweep.Configurations, must(experiment.Configurations("three-item"))...)
	sweep.Configurations[1].Fixed = uic.Allocation{"k": {"3"}}
	sweep.Budgets = append(sweep.Budgets, experiment.Budget{Seeds: uic.Budgets{"i": 1, "j": 3}})
	rows := run(t, sweep).Rows
	for _, n := range sweep.Networks {
		for _, c := range sweep.Configurations {
			for b, budget := range []string{"1", "2", "i=1, j=3"} {
				for _, s := range sweep.Solvers {
					problem := uic.Problem{Graph: n.Graph, Items: c.Items, Fixed: c.Fixed, Budgets: sweep.Budgets[b].Seeds}
					result := must(must(solvers.Named(s.Name))(t.Context(), problem, sweep.Settings))
					outcome := must(uic.Simulate(t.Context(), problem, result.Allocation, &uic.Settings{Simulations: 100, Seed: 7}))
					row := rows[0]
					got := []any{row.Network, row.Configuration, row.Budget.String(), row.Solver, row.Allocation, row.Welfare, row.Adopters, row.Guarantee, row.Samples}
					want := []any{n.Name, c.Name, budget, s.Name, result.Allocation, outcome.Welfare, outcome.Adopters, result.Guarantee, result.Samples}
					if rows = rows[1:]; !reflect.DeepEqual(got, want) {
						t.Errorf("got  %v\nwant %v", got, want)
					}
				}
			}
		}
	}
	if len(rows) > 0 {
		t.Errorf("%d rows too many", len(rows))
	}
}

func TestOneSolversTroubleStaysInItsRow(t *testing.T) {
	sweep := small(t)
	sweep.Budgets = experiment.Each(1)
	sweep.Solvers = []experiment.Solver{
		{Name: "supgrd"},
		{Name: "panics", Solve: func(_ context.Context, p uic.Problem, s *solvers.Settings) (*solvers.Result, error) {
			p.Budgets["*"], s.Epsilon = 9, 9
			panic("oops")
		}},
		{Name: "empty", Solve: func(context.Context, uic.Problem, *solvers.Settings) (*solvers.Result, error) { return nil, nil }},
		{Name: "greedy", Solve: giving(uic.Allocation{"i": {"1", "2"}})},
		{Name: "lost", Solve: giving(uic.Allocation{"i": {"nobody"}})},
		{Name: "confused", Solve: giving(uic.Allocation{"ii": {"1"}})},
		{Name: "mine", Solve: firstNode},
		{Name: "degree"},
	}
	results := run(t, sweep)
	wantColumn(t, results, "Status", "[failed failed failed failed failed failed done done]")
	for i, reason := range []string{"one item", "panicked: oops", "neither a result", "over its budget of 1", `"nobody"`, `did you mean "i"`} {
		if !strings.Contains(results.Rows[i].Reason, reason) || !strings.Contains(results.String(), reason) {
			t.Errorf("%s failed with %q", results.Rows[i].Solver, results.Rows[i].Reason)
		}
	}
}

func TestASlowSolverTimesOutEvenIfItIgnoresItsContext(t *testing.T) {
	sweep := small(t)
	sweep.Budgets, sweep.TimeLimit = experiment.Each(1), 20*time.Millisecond
	sweep.Solvers = []experiment.Solver{
		{Name: "polite", Solve: endless},
		{Name: "deaf", Solve: func(_ context.Context, p uic.Problem, s *solvers.Settings) (*solvers.Result, error) {
			return endless(t.Context(), p, s)
		}},
	}
	results := run(t, sweep)
	wantColumn(t, results, "Status", "[timed out timed out]")
	if text := results.String(); !strings.Contains(text, "deaf: the solver is still running") || strings.Contains(text, "polite: the") {
		t.Error(text)
	}
}

func TestAnInterruptKeepsFinishedWork(t *testing.T) {
	sweep := small(t)
	ctx, interrupt := context.WithCancel(t.Context())
	sweep.Solvers[1] = experiment.Solver{Name: "mine", Version: "1", Solve: func(ctx context.Context, p uic.Problem, s *solvers.Settings) (*solvers.Result, error) {
		interrupt()
		return firstNode(ctx, p, s)
	}}
	partial, err := experiment.Run(ctx, sweep)
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	wantColumn(t, partial, "Status", "[done pending pending pending]")
	resumed := run(t, sweep)
	wantColumn(t, resumed, "Status", "[done done done done]")
	wantColumn(t, resumed, "Cached", "[true false false false]")
}

func TestShardsCoverTheSweepOnce(t *testing.T) {
	for shards := 1; shards <= 5; shards++ {
		sweep, rows := small(t), 0
		for sweep.Shard, sweep.Shards = 1, shards; sweep.Shard <= shards; sweep.Shard++ {
			rows += len(run(t, sweep).Rows)
		}
		sweep.Shard, sweep.Shards, sweep.CachedOnly = 0, 0, true
		if wantColumn(t, run(t, sweep), "Status", "[done done done done]"); rows != 4 {
			t.Errorf("%d shards made %d runs", shards, rows)
		}
	}
}

func TestBadSweepsAreRefusedBeforeAnyWork(t *testing.T) {
	for want, spoil := range map[string]func(*experiment.Sweep){
		"no Networks":            func(s *experiment.Sweep) { s.Networks = nil },
		"no Graph":               func(s *experiment.Sweep) { s.Networks = experiment.Networks(nil) },
		"no Items":               func(s *experiment.Sweep) { s.Configurations[0].Items = nil },
		"no Seeds":               func(s *experiment.Sweep) { s.Budgets[0].Seeds = nil },
		"no Name":                func(s *experiment.Sweep) { s.Solvers[0] = experiment.Solver{Solve: firstNode} },
		"0 or more seeds":        func(s *experiment.Sweep) { s.Budgets = experiment.Each(-1) },
		"finite":                 func(s *experiment.Sweep) { s.Budgets[0].X = math.NaN() },
		`are called "2"`:         func(s *experiment.Sweep) { s.Budgets = experiment.Each(2, 2) },
		`did you mean "seqgrd"?`: func(s *experiment.Sweep) { s.Solvers[1].Name = "seqgrid" },
		"epsilon is 7":           func(s *experiment.Sweep) { s.Settings.Epsilon = 7 },
		"at least 2":             func(s *experiment.Sweep) { s.Simulations = 1 },
		"time limit":             func(s *experiment.Sweep) { s.TimeLimit = -1 },
		"no shard 0 of 3":        func(s *experiment.Sweep) { s.Shards = 3 },
		"repetitions is -1":      func(s *experiment.Sweep) { s.Repetitions = -1 },
		`did you mean "maxgrd"?`: func(s *experiment.Sweep) { s.Baseline = "maxgrid" },
		"choose one":             func(s *experiment.Sweep) { s.Fresh, s.CachedOnly = true, true },
	} {
		sweep := small(t)
		spoil(&sweep)
		if results, err := experiment.Run(t.Context(), sweep); results != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnyAllocationCanBeCertified(t *testing.T) {
	sweep := small(t)
	sweep.Budgets, sweep.Solvers, sweep.Certify = experiment.Each(1), experiment.Solvers("random"), true
	for range 2 {
		row := run(t, sweep).Rows[0]
		problem := uic.Problem{Graph: sweep.Networks[0].Graph, Items: sweep.Configurations[0].Items, Budgets: uic.Each(1)}
		if want := must(solvers.Certify(t.Context(), problem, row.Allocation, sweep.Settings)); !reflect.DeepEqual(row.Certificate, want) {
			t.Errorf("the certificate is %v, want %v", row.Certificate, want)
		}
	}
}

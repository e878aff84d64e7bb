package experiment_test

import (
	"context"
	"fmt"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// TestMain keeps the examples away from the user's cache.
func TestMain(m *testing.M) {
	cache := must(os.MkdirTemp("", "welmax-cache"))
	if err := os.Setenv("WELMAX_CACHE", cache); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(cache) }()
	m.Run()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func network(seed uint64) experiment.Network {
	return experiment.Network{Name: fmt.Sprint("net", seed), Graph: must(datasets.PowerLaw(context.Background(), 60, 200, seed, nil))}
}

// small returns a sweep of four runs, and gives the test an empty cache.
func small(t *testing.T) experiment.Sweep {
	t.Setenv("WELMAX_CACHE", t.TempDir())
	return experiment.Sweep{
		Networks:       []experiment.Network{network(1)},
		Configurations: must(experiment.Configurations("c1")),
		Budgets:        experiment.Each(1, 2),
		Solvers:        experiment.Solvers("seqgrd-nm", "maxgrd"),
		Settings:       &solvers.Settings{Epsilon: 0.5, Simulations: 50},
		Simulations:    100,
	}
}

func run(t *testing.T, sweep experiment.Sweep) *experiment.Results {
	t.Helper()
	results, err := experiment.Run(t.Context(), sweep)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// column lists one field of every row, as in "[true false]".
func column(results *experiment.Results, field string) string {
	var values []any
	for _, row := range results.Rows {
		values = append(values, reflect.ValueOf(row).FieldByName(field).Interface())
	}
	return fmt.Sprint(values)
}

func wantColumn(t *testing.T, results *experiment.Results, field, want string) {
	t.Helper()
	if got := column(results, field); got != want {
		t.Errorf("%s is %s, want %s", field, got, want)
	}
}

func wantSameButTimings(t *testing.T, got, want *experiment.Results) {
	t.Helper()
	untimed := func(results *experiment.Results) []experiment.Row {
		rows := slices.Clone(results.Rows)
		for i := range rows {
			rows[i].Seconds, rows[i].Cached = 0, false
		}
		return rows
	}
	if !reflect.DeepEqual(untimed(got), untimed(want)) {
		t.Errorf("got\n%+v\nwant\n%+v", got.Rows, want.Rows)
	}
}

func giving(allocation uic.Allocation) solvers.Solver {
	return func(context.Context, uic.Problem, *solvers.Settings) (*solvers.Result, error) {
		return &solvers.Result{Allocation: allocation}, nil
	}
}

func firstNode(_ context.Context, problem uic.Problem, _ *solvers.Settings) (*solvers.Result, error) {
	return &solvers.Result{Allocation: uic.Allocation{"i": problem.Graph.Names()[:1]}}, nil
}

func endless(ctx context.Context, _ uic.Problem, _ *solvers.Settings) (*solvers.Result, error) {
	<-ctx.Done()
	return nil, ctx.Err()
}

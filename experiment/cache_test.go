package experiment_test

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func TestOnlyWhatIsNewIsComputed(t *testing.T) {
	sweep := small(t)
	first := run(t, sweep)
	wantColumn(t, first, "Cached", "[false false false false]")

	sweep.Networks = []experiment.Network{network(1)}
	again := run(t, sweep)
	wantSameButTimings(t, again, first)
	wantColumn(t, again, "Seconds", column(first, "Seconds"))
	if strings.Count(again.String(), "(cached)") != 4 || strings.Contains(first.String(), "cached") {
		t.Errorf("cached timings are not marked:\n%v%v", first, again)
	}

	sweep.Budgets, sweep.Networks[0].Name = experiment.Each(1, 3, 2), "renamed"
	wantColumn(t, run(t, sweep), "Cached", "[true true false false true true]")

	sweep.Budgets, sweep.Simulations = experiment.Each(1, 2), 200
	rescored := run(t, sweep)
	if wantColumn(t, rescored, "Cached", "[true true true true]"); rescored.Rows[0].Welfare == first.Rows[0].Welfare {
		t.Error("more simulations gave the old welfare")
	}
	sweep.Fresh = true
	wantColumn(t, run(t, sweep), "Cached", "[false false false false]")
}

// rareLoss has a probability that is too small for a grid of quantiles to show.
type rareLoss struct{ probability float64 }

func (r rareLoss) Quantile(p float64) float64 {
	if p < r.probability {
		return -1
	}
	return 0
}

func TestChangingAnyInputMissesTheCache(t *testing.T) {
	type inputs struct {
		experiment.Sweep
		arcs    []graph.Arc
		options graph.Options
		items   []uic.Item
		bundle  uic.Bundle
	}
	changes := map[string]func(*inputs){
		"an arc":           func(in *inputs) { in.arcs[1].To = "a" },
		"a probability":    func(in *inputs) { in.arcs[1].Weight += 1e-12 },
		"a node's name":    func(in *inputs) { in.arcs[1].To = "d" },
		"a lone node":      func(in *inputs) { in.options.Nodes = []string{"z"} },
		"the direction":    func(in *inputs) { in.options.Reverse = true },
		"the rule":         func(in *inputs) { in.options.Probability = graph.WeightedCascade },
		"a utility":        func(in *inputs) { in.items[1].Utility += 1e-12 },
		"a price":          func(in *inputs) { in.items[0].Value, in.items[0].Price = 5, 4 },
		"an item's name":   func(in *inputs) { in.items[1].Name, in.bundle.Items[1] = "k", "k" },
		"the items' order": func(in *inputs) { in.items[0], in.items[1] = in.items[1], in.items[0] },
		"the noise's size": func(in *inputs) { in.items[0].Noise = uic.Normal{Sigma: 2} },
		"the noise's kind": func(in *inputs) { in.items[0].Noise = uic.Uniform{HalfWidth: 1} },
		"a user's noise":   func(in *inputs) { in.items[1].Noise = &distuv.Laplace{Scale: 2} },
		"a rare event":     func(in *inputs) { in.items[2].Noise = rareLoss{2e-5} },
		"a bundle":         func(in *inputs) { in.bundle.Utility++ },
		"fixed seeds":      func(in *inputs) { in.Configurations[0].Fixed = uic.Allocation{"j": {"b"}} },
		"floors":           func(in *inputs) { in.Configurations[0].Floors = map[string]float64{"j": 1} },
		"a budget":         func(in *inputs) { in.Budgets[0].Seeds["j"] = 2 },
		"a sum":            func(in *inputs) { in.Budgets[0].Spend = 5 },
		"an item's sum":    func(in *inputs) { in.Budgets[0].SpendByItem = map[string]float64{"j": 5} },
		"the model":        func(in *inputs) { in.Configurations[0].Model = uic.LinearThreshold },
		"the hops":         func(in *inputs) { in.Configurations[0].Hops = 1 },
		"a weight":         func(in *inputs) { in.Configurations[0].Weights = map[string]float64{"a": 2} },
		"a cost":           func(in *inputs) { in.Configurations[0].Costs = map[string]float64{"a": 2} },
		"the targets":      func(in *inputs) { in.Configurations[0].Targets = []string{"a"} },
		"allowed seeds":    func(in *inputs) { in.Configurations[0].Allow = []string{"a"} },
		"excluded seeds":   func(in *inputs) { in.Configurations[0].Exclude = []string{"a"} },
		"the simulations":  func(in *inputs) { in.Simulations++ },
		"the scoring seed": func(in *inputs) { in.Settings.Seed = 2 },
	}
	for _, name := range solvers.Names() {
		if name != "degree" {
			changes["the solver to "+name] = func(in *inputs) { in.Solvers[0].Solve = must(solvers.Named(name)) }
		}
	}
	for field := range reflect.TypeFor[solvers.Settings]().Fields() {
		changes[field.Name] = func(in *inputs) {
			switch value := reflect.ValueOf(in.Solvers[0].Settings).Elem().FieldByIndex(field.Index); {
			case value.CanFloat():
				value.SetFloat(0.25)
			case value.Kind() == reflect.Bool:
				value.SetBool(true)
			case field.Name == "MemoryLimit":
				value.SetInt(1 << 30)
			default:
				value.Set(reflect.ValueOf(3).Convert(field.Type))
			}
		}
	}
	base := small(t)
	status := func(change func(*inputs)) experiment.Status {
		in := inputs{
			Sweep:  base,
			arcs:   []graph.Arc{{From: "a", To: "b", Weight: 0.5}, {From: "b", To: "c", Weight: 0.25}},
			items:  []uic.Item{{Name: "i", Value: 4, Price: 3, Noise: uic.Normal{Sigma: 1}}, {Name: "j", Utility: 1, Noise: &distuv.Laplace{Scale: 1}}, {Name: "r", Noise: rareLoss{1e-5}}},
			bundle: uic.Bundle{Items: []string{"i", "j"}, Utility: 1.5},
		}
		in.Configurations, in.Budgets, in.Settings = []experiment.Configuration{{}}, experiment.Each(1), &solvers.Settings{}
		in.Solvers, in.CachedOnly = []experiment.Solver{{Name: "degree", Settings: &solvers.Settings{}}}, true
		change(&in)
		in.Networks = experiment.Networks(must(graph.New(in.arcs, &in.options)))
		in.Configurations[0].Items = must(uic.NewItems(in.items, []uic.Bundle{in.bundle}))
		return run(t, in.Sweep).Rows[0].Status
	}
	status(func(in *inputs) { in.CachedOnly = false })
	if got := status(func(*inputs) {}); got != experiment.Done {
		t.Fatalf("with nothing changed the run is %s", got)
	}
	for name, change := range changes {
		if got := status(change); got != experiment.Pending {
			t.Errorf("after changing %s the run is %s", name, got)
		}
	}
}

func TestOwnSolversAreCachedOnlyWhenTheirCodeIsKnown(t *testing.T) {
	sweep := small(t)
	sweep.Budgets = experiment.Each(1)
	with := func(node, version string) *experiment.Results {
		sweep.Solvers = []experiment.Solver{
			{Name: "function", Solve: firstNode},
			{Name: "closure", Solve: giving(uic.Allocation{"i": {node}})},
			{Name: "versioned", Solve: giving(uic.Allocation{"i": {"1"}}), Version: version},
		}
		return run(t, sweep)
	}
	with("1", "a")
	wantColumn(t, with("2", "a"), "Cached", "[true false true]")
	wantColumn(t, with("2", "b"), "Cached", "[true false false]")
}

func TestTimeLimitsAndTheCache(t *testing.T) {
	sweep := small(t)
	sweep.Budgets = experiment.Each(1)
	sweep.Solvers = []experiment.Solver{{Name: "slow", Version: "1", Solve: func(ctx context.Context, p uic.Problem, s *solvers.Settings) (*solvers.Result, error) {
		time.Sleep(20 * time.Millisecond)
		return firstNode(ctx, p, s)
	}}}
	for _, step := range []struct {
		limit  time.Duration
		status experiment.Status
		cached bool
	}{
		{time.Millisecond, experiment.TimedOut, false}, {time.Millisecond, experiment.TimedOut, true},
		{time.Hour, experiment.Done, false}, {0, experiment.Done, true}, {2 * time.Millisecond, experiment.TimedOut, false},
	} {
		sweep.TimeLimit = step.limit
		if row := run(t, sweep).Rows[0]; row.Status != step.status || row.Cached != step.cached {
			t.Errorf("%+v: the run is %s, cached %v", step, row.Status, row.Cached)
		}
	}
}

func TestDamagedEntriesAreRecomputed(t *testing.T) {
	sweep := small(t)
	want := run(t, sweep)
	entries := must(filepath.Glob(filepath.Join(os.Getenv("WELMAX_CACHE"), "results", "*")))
	another := must(os.ReadFile(entries[0]))
	for i, path := range entries {
		content := must(os.ReadFile(path))
		content[len(content)-3] ^= 1
		if err := os.WriteFile(path, [][]byte{content, another, content[:len(content)/2], nil}[i%4], 0o600); err != nil {
			t.Fatal(err)
		}
	}
	got := run(t, sweep)
	wantSameButTimings(t, got, want)
	wantColumn(t, got, "Cached", "[false false false false]")
	wantColumn(t, run(t, sweep), "Cached", "[true true true true]")
}

func TestAnUnwritableCacheCostsOnlyAWarning(t *testing.T) {
	sweep := small(t)
	want := run(t, sweep)
	t.Setenv("WELMAX_CACHE", must(os.Executable()))
	got := run(t, sweep)
	if wantSameButTimings(t, got, want); len(got.Warnings) != 1 || !strings.Contains(got.String(), "set WELMAX_CACHE") {
		t.Errorf("the warnings are %q", got.Warnings)
	}
}

func TestSweepsShareACacheAtTheSameTime(t *testing.T) {
	want, sweep := run(t, small(t)), small(t)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() { wantSameButTimings(t, must(experiment.Run(t.Context(), sweep)), want) })
	}
	group.Wait()
}

func TestARunThatWasShortOfMemoryIsNotServedWithMore(t *testing.T) {
	sweep := small(t)
	sweep.Budgets = experiment.Each(1)
	sweep.Solvers = []experiment.Solver{
		{Name: "degree"},
		{Name: "short", Version: "1", Solve: func(context.Context, uic.Problem, *solvers.Settings) (*solvers.Result, error) {
			return &solvers.Result{Certificate: &solvers.Certificate{Warning: "the memory limit leaves room for fewer samples"}}, nil
		}},
	}
	for _, step := range []struct {
		stated, jobMebibytes string
		cachedOnly           bool
		want                 string
	}{
		{"30MB", "", false, "[false false]"},
		{"30 MB", "", false, "[true true]"},
		{"", "200", false, "[false false]"},
		{"", "100", false, "[true true]"},
		{"", "300", true, "[true true]"},
		{"", "300", false, "[true false]"},
	} {
		t.Setenv("WELMAX_MEMORY", step.stated)
		t.Setenv("SLURM_MEM_PER_NODE", step.jobMebibytes)
		sweep.CachedOnly = step.cachedOnly
		if got := column(run(t, sweep), "Cached"); got != step.want {
			t.Errorf("%+v: cached are %s", step, got)
		}
	}
}

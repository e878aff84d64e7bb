package kernelpkg_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// keptEntries moves to an empty folder and cache, and returns a list of what is kept there.
func keptEntries(t *testing.T) func() []string {
	t.Chdir(t.TempDir())
	t.Setenv("WELMAX_CACHE", "cache")
	return func() []string { return must(filepath.Glob("cache/kept/*")) }
}

func writeText(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func problemOn(t *testing.T, edges string, first uic.Item) uic.Problem {
	return uic.Problem{
		Graph:   must(datasets.Graph(writeText(t, "edges.txt", edges))),
		Items:   must(uic.NewItems([]uic.Item{first, {Name: "b", Utility: 1}}, nil)),
		Budgets: uic.Each(1),
	}
}

const keptEdges = "1 2\n2 3\n1 3\n4 3\n"

type shiftedNoise struct{ width func() float64 }

func (s shiftedNoise) Quantile(p float64) float64 { return s.width() * (p - 0.5) }

func TestEverySolverIsKeptWhole(t *testing.T) {
	entries := keptEntries(t)
	for _, name := range solvers.Names() {
		solve := func() (*solvers.Result, error) {
			problem := problemOn(t, keptEdges, uic.Item{Name: "a", Utility: 2})
			return kernelpkg.Keep(must(solvers.Named(name)))(t.Context(), problem, &solvers.Settings{Simulations: 20})
		}
		before := len(entries())
		first, err := solve()
		if err != nil {
			if len(entries()) != before {
				t.Errorf("%s: the error %v was kept", name, err)
			}
			continue
		}
		// Elapsed is the same only if the solver did not run again.
		if second := must(solve()); !reflect.DeepEqual(first, second) || len(entries()) != before+1 {
			t.Errorf("%s gave %+v and then %+v", name, first, second)
		}
	}
}

func TestAChangeToAnyInputIsComputedAfresh(t *testing.T) {
	entries := keptEntries(t)
	item := uic.Item{Name: "a", Utility: 2}
	noisy := func(noise uic.Noise) uic.Problem {
		return problemOn(t, keptEdges, uic.Item{Name: "a", Utility: 2, Noise: noise})
	}
	fixed := problemOn(t, keptEdges, item)
	fixed.Fixed = uic.Allocation{"b": {"4"}}
	seeds := uic.Allocation{"a": {"1"}}
	for i, c := range []struct {
		problem  uic.Problem
		seeds    uic.Allocation
		settings uic.Settings
	}{
		{problemOn(t, keptEdges, item), seeds, uic.Settings{}},
		{problemOn(t, keptEdges+"3 5\n", item), seeds, uic.Settings{}},
		{problemOn(t, keptEdges, uic.Item{Name: "a", Utility: 3}), seeds, uic.Settings{}},
		{problemOn(t, keptEdges, item), uic.Allocation{"a": {"2"}}, uic.Settings{}},
		{problemOn(t, keptEdges, item), seeds, uic.Settings{Seed: 2}},
		{fixed, seeds, uic.Settings{}},
		{noisy(uic.Normal{Sigma: 1}), seeds, uic.Settings{}},
		{noisy(shiftedNoise{func() float64 { return 1 }}), seeds, uic.Settings{}},
		{noisy(shiftedNoise{func() float64 { return 9 }}), seeds, uic.Settings{}},
	} {
		want := must(uic.Simulate(t.Context(), c.problem, c.seeds, &c.settings))
		for range 2 {
			got := must(kernelpkg.Keep(uic.Simulate)(t.Context(), c.problem, c.seeds, &c.settings))
			if !reflect.DeepEqual(got, want) || len(entries()) != i+1 {
				t.Fatalf("case %d: got %+v and %d entries, want %+v", i, got, len(entries()), want)
			}
		}
	}
}

func TestFitsAreKeptWithTheirPrivateParts(t *testing.T) {
	entries := keptEntries(t)
	baskets := strings.Repeat("tea,cake\ntea\ncake\ncoffee\ncoffee,cake\n", 20)
	log := must(datasets.Choices(writeText(t, "log.txt", baskets)))
	names := []string{"tea", "cake"}
	settings := &learn.BootstrapSettings{Replicates: 3}
	for range 2 {
		if got := must(kernelpkg.Keep(learn.Fit)(log, nil)); !reflect.DeepEqual(got, must(learn.Fit(log, nil))) {
			t.Errorf("the kept model is %+v", got)
		}
		got := must(kernelpkg.Keep(learn.Bootstrap)(t.Context(), log, names, settings))
		want := must(learn.Bootstrap(t.Context(), log, names, settings))
		problem := problemOn(t, keptEdges, uic.Item{Name: "a"})
		seeds := uic.Allocation{"tea": {"1"}}
		welfare := must(kernelpkg.Keep((*learn.Uncertainty).Welfare)(got, t.Context(), problem, seeds, nil))
		wantWelfare := must(want.Welfare(t.Context(), problem, seeds, nil))
		if got.HTML() != want.HTML() || !reflect.DeepEqual(welfare, wantWelfare) {
			t.Errorf("the kept bootstrap is %+v, and gives the welfare %+v", got, welfare)
		}
		if len(entries()) != 3 {
			t.Errorf("kept %v", entries())
		}
	}
}

func TestWhatCouldGoStaleIsNotKept(t *testing.T) {
	entries := keptEntries(t)
	warnings := must(os.Create("stderr"))
	defer func(original *os.File) { os.Stderr = original }(os.Stderr)
	os.Stderr = warnings

	for _, edges := range []string{"1 2\n", keptEdges} {
		g := must(kernelpkg.Keep(datasets.Graph)(writeText(t, "edges.txt", edges)))
		captured := kernelpkg.Keep(func() string { return edges })()
		if int(g.Arcs()) != strings.Count(edges, "\n") || captured != edges {
			t.Errorf("for %q got %d arcs and %q", edges, g.Arcs(), captured)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	problem := problemOn(t, keptEdges, uic.Item{Name: "a", Utility: 2})
	if _, err := kernelpkg.Keep(solvers.Search)(ctx, problem, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted call gave %v", err)
	}
	said := string(must(os.ReadFile("stderr")))
	if len(entries()) > 0 || strings.Count(said, "is not kept") != 2 || !strings.Contains(said, "datasets.Graph") {
		t.Errorf("kept %v, and said %q", entries(), said)
	}
}

func TestAKeptResultNotesItsSeedAndSurvivesDamage(t *testing.T) {
	entries := keptEntries(t)
	problem := problemOn(t, keptEdges, uic.Item{Name: "a", Utility: 2})
	simulate := func() *uic.Outcome {
		return must(kernelpkg.Keep(uic.Simulate)(t.Context(), problem, uic.Allocation{"a": {"1"}}, &uic.Settings{Seed: 77}))
	}
	want := simulate()
	t.Setenv(provenance.Variable, filepath.Join(t.TempDir(), "facts"))
	simulate()
	if seeds := must(provenance.Read(os.Getenv(provenance.Variable))).Seeds; !reflect.DeepEqual(seeds, []uint64{77}) {
		t.Errorf("the report would list the seeds %v", seeds)
	}
	content := must(os.ReadFile(entries()[0]))
	content[len(content)-3] ^= 1
	writeText(t, entries()[0], string(content))
	if got := simulate(); !reflect.DeepEqual(got, want) {
		t.Errorf("a damaged entry gave %+v", got)
	}
}

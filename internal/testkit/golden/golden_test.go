// Package golden_test pins results for fixed seeds, bit for bit, through the
// public API alone. After a deliberate change, run it with -update and say why
// in the commit.
package golden_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// record collects lines in which every float has all its digits.
type record struct{ lines []string }

func (r *record) add(format string, args ...any) {
	r.lines = append(r.lines, fmt.Sprintf(format, args...))
}

func (r *record) compare(t *testing.T, name string) {
	t.Helper()
	if runtime.GOARCH != "amd64" {
		t.Skip("the golden bits are those of amd64; other processors round differently")
	}
	path := filepath.Join("testdata", name+".txt")
	if *update {
		if err := os.WriteFile(path, []byte(strings.Join(r.lines, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	stored := string(uictest.Must(os.ReadFile(path))(t))
	want := strings.Split(strings.TrimSuffix(strings.ReplaceAll(stored, "\r", ""), "\n"), "\n")
	if len(want) != len(r.lines) {
		t.Fatalf("%d lines, but %s has %d", len(r.lines), path, len(want))
	}
	for k, line := range r.lines {
		if line != want[k] {
			t.Errorf("%s:%d\n got %s\nwant %s", path, k+1, line, want[k])
		}
	}
}

func exactly(e uic.Estimate) string { return fmt.Sprint(e.Mean, " ± ", e.StdErr) }

type namedProblem struct {
	name string
	uic.Problem
}

func problems(t *testing.T) []namedProblem {
	items := func(name string) *uic.Items { return uictest.Must(datasets.Items(name))(t) }
	cascade := uictest.Skewed(t, 400, 1600, graph.WeightedCascade)
	return []namedProblem{
		{"wc c1", uic.Problem{Graph: cascade, Items: items("c1"), Budgets: uic.Each(3)}},
		{"wc lastfm", uic.Problem{Graph: cascade, Items: items("lastfm"), Budgets: uic.Each(2)}},
		{"wc c2 fixed", uic.Problem{Graph: cascade, Items: items("c2"), Budgets: uic.Each(3), Fixed: uic.Allocation{"j": {"1", "7"}}}},
		{"column three-item", uic.Problem{Graph: uictest.Skewed(t, 400, 4000, graph.Column), Items: items("three-item"), Budgets: uic.Each(2)}},
		{"giant c3", uic.Problem{Graph: uictest.Skewed(t, 1200, 9000, graph.Constant(0.3)), Items: items("c3"), Budgets: uic.Each(2)}},
	}
}

func (r *record) addSolvers(t *testing.T, problem namedProblem, names []string, settings *solvers.Settings) {
	for _, name := range names {
		solver := uictest.Must(solvers.Named(name))(t)
		result, err := solver(t.Context(), problem.Problem, settings)
		if err != nil {
			r.add("%s, %s: refused", problem.name, name)
			continue
		}
		r.add("%s, %s: %v; guarantee %v; %d samples, %d simulations",
			problem.name, name, result.Allocation, result.Guarantee.Ratio, result.Samples, result.Simulations)
		if c := result.Certificate; c != nil {
			r.add("%s, %s: certified %v to %v", problem.name, name, c.Lower, c.Upper)
		}
	}
}

func TestSolvers(t *testing.T) {
	var r record
	settings := &solvers.Settings{Epsilon: 0.4, Simulations: 100, Candidates: 8, Seed: 7}
	for _, problem := range problems(t) {
		r.addSolvers(t, problem, solvers.Names(), settings)
	}
	floored := problems(t)[0].Problem
	floored.Floors = map[string]float64{"j": 60}
	result := uictest.Must(solvers.Search(t.Context(), floored, settings))(t)
	r.add("floors: %v; adopters %s; cost %s", result.Allocation, exactly(result.Floors.Adopters["j"]), exactly(result.Floors.Cost))
	r.compare(t, "solvers")
}

func TestSimulator(t *testing.T) {
	var r record
	for _, problem := range problems(t) {
		allocation := uictest.Must(solvers.Degree(t.Context(), problem.Problem, nil))(t).Allocation
		outcome := uictest.Must(uic.Simulate(t.Context(), problem.Problem, allocation, &uic.Settings{Simulations: 700, Seed: 7}))(t)
		r.add("%s: welfare %s in %d steps", problem.name, exactly(outcome.Welfare), len(outcome.Steps))
		for _, item := range outcome.Items {
			r.add("%s: adopters of %s %s, by step 2 %s", problem.name, item, exactly(outcome.Adopters[item]), exactly(outcome.Steps[1].Adopters[item]))
		}
		trace := uictest.Must(uic.Trace(problem.Problem, allocation, 7))(t)
		r.add("%s: trace of welfare %v in %d steps", problem.name, trace.Welfare, len(trace.Steps))
	}
	for seed := range uint64(12) {
		problem := uictest.Tiny(t, seed)
		r.add("tiny %d: exact welfare %v", seed, uictest.Welfare(t, problem, uic.Allocation{"a": {"0"}, "b": {"1", "2"}}))
	}
	r.compare(t, "simulator")
}

func TestLearner(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	baskets := make([][]string, 3000)
	for b := range baskets {
		for _, item := range random.Perm(2 + random.IntN(5))[:1+random.IntN(2)] {
			baskets[b] = append(baskets[b], "item"+strconv.Itoa(item))
		}
	}
	log := uictest.Must(learn.NewLog(baskets))(t)
	model := uictest.Must(learn.Fit(log, nil))(t)
	var r record
	for _, name := range model.Names() {
		choice := uictest.Must(model.Choice(name))(t)
		r.add("%s: probability %v, utility %v", name, choice.Probability, choice.Utility)
	}
	for _, choice := range model.Corrections() {
		r.add("corrected %v: probability %v, utility %v", choice.Items, choice.Probability, choice.Utility)
	}
	r.add("likelihood %#v", uictest.Must(model.Likelihood(log))(t))
	sampled := uictest.Must(model.Sample(t.Context(), 500, 7))(t)
	r.add("likelihood of a sample %#v", uictest.Must(model.Likelihood(sampled))(t))
	r.compare(t, "learner")
}

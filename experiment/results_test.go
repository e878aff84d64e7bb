package experiment_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// frozen is the content of testdata/results-1.json, which must never change.
func frozen() *experiment.Results {
	adopters := map[string]uic.Estimate{"=i": {Mean: 245.75, StdErr: 1.25}, "j_2": {Mean: 194.5, StdErr: 0.5}}
	budget := experiment.Budget{Seeds: uic.Budgets{"=i": 2, "j_2": 1}, X: 3, Label: "2+1"}
	return &experiment.Results{Simulations: 5000, Seed: 1<<63 + 1, Warnings: []string{"results were not cached"}, Rows: []experiment.Row{{
		Network: "nethept", Configuration: "c<1>", Budget: budget, Solver: "search", Status: experiment.Done, Items: []string{"=i", "j_2"},
		Welfare: uic.Estimate{Mean: 558.2345, StdErr: 1.7}, Adopters: adopters, Seconds: 0.25, Cached: true, Samples: 1500000,
		Guarantee:   solvers.Guarantee{Ratio: 0.4, Confidence: 0.999, Reason: "by a theorem"},
		Certificate: &solvers.Certificate{Ratio: 0.9, Lower: 550, Upper: 611.1, Confidence: 0.9999},
		Floors:      &solvers.FloorReport{Met: true, Floors: map[string]float64{"j_2": 190}, Adopters: adopters, Cost: uic.Estimate{Mean: 3, StdErr: 1}},
		Warnings:    []string{"50% doubt"}, Allocation: uic.Allocation{"=i": {"007", "a, \"b\""}, "j_2": {}},
	}, {
		Network: "nethept", Configuration: "c<1>", Budget: budget, Solver: "greedywm", Status: experiment.TimedOut, Items: []string{"=i", "j_2"},
		Reason: "it passed the time limit of 1m0s", Seconds: 60,
	}}}
}

func TestFormatOneStillLoads(t *testing.T) {
	if got, err := experiment.Load("testdata/results-1.json"); err != nil || !reflect.DeepEqual(got, frozen()) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func saved(t *testing.T, results *experiment.Results, name string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := results.Save(path); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSavedResultsReadBackUnchanged(t *testing.T) {
	for _, want := range []*experiment.Results{frozen(), run(t, small(t))} {
		if got, err := experiment.Load(saved(t, want, "results.json")); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestResultsSaveAsTables(t *testing.T) {
	for name, wanted := range map[string][]string{
		"results.csv": {
			"network,configuration,budget,solver,welfare,welfare stderr,adopters of =i,adopters of =i stderr,",
			"nethept,c<1>,3,search,558.2345,1.7,245.75,1.25,194.5,0.5,0.25,1500000,0.4,0.9,true,done,true,50% doubt,",
			"greedywm,,,,,,,,,,,,timed out: it passed",
		},
		"results.md":  {"configuration c&lt;1&gt;", `adopters of j\_2`, "558.2 ± 1.7", "0.250 s (cached)", "timed out |", "search: 50% doubt"},
		"results.tex": {`c\textless{}1\textgreater{}`, `558.2 $\pm$ 1.7`, `90\%`, `50\% doubt`},
	} {
		got := string(must(os.ReadFile(saved(t, frozen(), name))))
		for _, want := range wanted {
			if !strings.Contains(got, want) {
				t.Errorf("%s lacks %q:\n%s", name, want, got)
			}
		}
	}
}

func TestOtherFilesAreRefused(t *testing.T) {
	for content, want := range map[string]string{
		`{"format": 2, "rows": []}`: "update welmax", `{"format": 1}`: `"rows" is missing`, `{"rows": [{"solvr": ""}]}`: `did you mean "solver"`, "": "line 1",
	} {
		if _, err := experiment.Load(written(t, "results.json", content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", content, err)
		}
	}
}

func written(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

package experiment_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// The files in testdata/spec-1-campaign must never change.
func campaign(t *testing.T) experiment.Sweep {
	t.Setenv("WELMAX_CACHE", t.TempDir())
	return must(experiment.LoadSpec(t.Context(), "testdata/spec-1-campaign/spec.json"))
}

// testdata/results-1-campaign.json must never change.
func TestResultsOfACampaignStillLoad(t *testing.T) {
	want := &experiment.Results{Simulations: 100, Seed: 1, Rows: []experiment.Row{{
		Network: "stars", Configuration: "spring", Solver: "search", Status: experiment.Done, Items: []string{"tea"},
		Budget:  experiment.Budget{Spend: 6, SpendByItem: map[string]float64{"tea": 4}},
		Welfare: uic.Estimate{Mean: 8, StdErr: 0.5}, Spent: 2.5, Seconds: 0.25, Allocation: uic.Allocation{"tea": {"y"}},
		Certificate: &solvers.Certificate{Ratio: 0.7, Lower: 7, Upper: 10, Confidence: 0.99, Margin: 0.2, Warning: "lower epsilon"},
	}}}
	for _, path := range []string{"testdata/results-1-campaign.json", saved(t, want, "results.json")} {
		if got, err := experiment.Load(path); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestASolverThatBreaksALimitOfACampaignFailsItsRow(t *testing.T) {
	sweep := campaign(t)
	sweep.Budgets = experiment.Sums(2)
	for node, reason := range map[string]string{"y": "", "z": "over the sum of 2", "w": "not eligible"} {
		sweep.Solvers = []experiment.Solver{{Name: "mine", Solve: giving(uic.Allocation{"tea": {node}})}}
		row := run(t, sweep).Rows[0]
		if (row.Status == experiment.Done) != (reason == "") || !strings.Contains(row.Reason, reason) {
			t.Errorf("seeding %s: %+v", node, row)
		}
	}
}

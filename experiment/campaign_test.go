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

func TestASpecDescribesACampaign(t *testing.T) {
	sweep := campaign(t)
	got := sweep.Configurations[0]
	want := experiment.Configuration{
		Name: "spring", Items: got.Items, Model: uic.LinearThreshold, Hops: 1,
		Weights: map[string]float64{"x": 1, "y": 1, "z": 1, "z1": 3, "w": 1},
		Costs:   map[string]float64{"x": 5, "y": 2, "z": 3, "z1": 9, "w": 1},
		Targets: strings.Fields("x y y1 y2 y3 z z1 z2"), Allow: strings.Fields("w x y z"), Exclude: strings.Fields("x w"),
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	// Within a hop y and z each reach a weight of 4, and tea has the utility 2.
	results := run(t, sweep)
	wantColumn(t, results, "Budget", "[spend 2 spend tea=5 one]")
	for i, want := range []float64{8, 16, 8} {
		if row := results.Rows[i]; row.Welfare.Mean != want {
			t.Errorf("got %+v, want the welfare %v", row, want)
		}
	}
	if results.Rows[0].Spent != 2 || results.Rows[1].Spent != 5 || !strings.Contains(results.String(), "spent") {
		t.Errorf("the sums spent are wrong:\n%v", results)
	}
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

// The same seeds have the same score under a larger sum, but not the same certificate.
func TestACertificateIsNotReusedUnderOtherLimits(t *testing.T) {
	sweep := campaign(t)
	sweep.Certify = true
	sweep.Budgets = experiment.Sums(2, 5)
	sweep.Solvers = []experiment.Solver{{Name: "mine", Solve: giving(uic.Allocation{"tea": {"y"}})}}
	rows := run(t, sweep).Rows
	if tight, generous := rows[0].Certificate, rows[1].Certificate; tight.Upper >= 16 || generous.Upper < 16 {
		t.Errorf("under a sum of 2: %+v; of 5: %+v", *tight, *generous)
	}
}

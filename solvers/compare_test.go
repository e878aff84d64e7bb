package solvers_test

import (
	"math"
	"slices"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
)

func TestPlansThatShareMostSeedsAreToldApartOnNetHEPT(t *testing.T) {
	testenv.Slow(t, "it runs some 300,000 diffusions")
	problem := uic.Problem{
		Graph:   uictest.Must(datasets.ReadGraph(t.Context(), testenv.Data(t, "hep.txt"), &datasets.GraphOptions{Undirected: true}))(t),
		Items:   uictest.Must(datasets.Items("c1"))(t),
		Budgets: uic.Each(10),
	}
	ours := solve(t, "weighted-degree", problem, nil).Allocation
	// The other plan has two ordinary nodes in place of two of the 20 seeds.
	theirs := uic.Allocation{"i": append(slices.Clone(ours["i"][1:]), "2000"), "j": append(slices.Clone(ours["j"][1:]), "3000")}
	settings := &uic.Settings{RelativeError: 0.001}
	var separate []uic.Estimate
	for k, allocation := range []uic.Allocation{ours, theirs} {
		outcome := uictest.Must(uic.Simulate(t.Context(), problem, allocation, &uic.Settings{RelativeError: 0.001, Seed: uint64(k + 2)}))(t)
		if outcome.Warnings != nil {
			t.Errorf("the paper's noisy items give the warnings %q", outcome.Warnings)
		}
		separate = append(separate, outcome.Welfare)
	}
	unpaired := uic.Estimate{Mean: separate[0].Mean - separate[1].Mean, StdErr: math.Hypot(separate[0].StdErr, separate[1].StdErr)}
	paired := uictest.Must(uic.Compare(t.Context(), problem, ours, []uic.Alternative{{Allocation: theirs}}, settings))(t)
	difference := paired.Against[0].Difference
	t.Logf("%v in %d common worlds, and %v from separate runs", difference, paired.Simulations, unpaired)
	uictest.Near(t, "the difference of separate runs", unpaired, difference.Mean)
	if !paired.Against[0].Differs() || difference.StdErr > unpaired.StdErr/5 {
		t.Errorf("the paired difference is %v, and that of separate runs %v", difference, unpaired)
	}
}

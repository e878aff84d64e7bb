package uic_test

import (
	"math"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
)

func TestTheorem1Counterexamples(t *testing.T) {
	items := uictest.Must(uic.NewItems(
		[]uic.Item{{Name: "1", Utility: 4}, {Name: "2", Utility: 3}, {Name: "3", Utility: 4}},
		[]uic.Bundle{
			{Items: []string{"1", "2"}, Utility: 2}, {Items: []string{"1", "3"}, Utility: 5},
			{Items: []string{"2", "3"}, Utility: 2}, {Items: []string{"1", "2", "3"}, Utility: 1},
		}))(t)
	one := uic.Allocation{"1": {"u"}}
	// The totals and marginals are those in the paper's proof.
	for _, c := range []struct {
		fixed           uic.Allocation
		total, marginal float64
	}{
		{nil, 8, 8},
		{uic.Allocation{"2": {"v"}}, 7, 4},
		{uic.Allocation{"2": {"v"}, "3": {"v"}}, 9, 5},
	} {
		problem := uic.Problem{Graph: uictest.Certain(t, "u>v"), Items: items, Fixed: c.fixed}
		total := uictest.Welfare(t, problem, one)
		if marginal := total - uictest.Welfare(t, problem, nil); total != c.total || marginal != c.marginal {
			t.Errorf("over %v: welfare %v and marginal %v, want %v and %v", c.fixed, total, marginal, c.total, c.marginal)
		}
	}
}

func TestTable1IsMonotoneAndSubmodular(t *testing.T) {
	bundle := func(value float64, items ...string) uic.Bundle { return uic.Bundle{Items: items, Value: value} }
	items := uictest.Must(uic.NewItems(
		[]uic.Item{
			{Name: "1", Value: 15.1, Price: 10}, {Name: "2", Value: 105, Price: 100},
			{Name: "3", Value: 105, Price: 100}, {Name: "4", Value: 101, Price: 1},
		},
		[]uic.Bundle{
			bundle(114.9, "1", "2"), bundle(114.9, "1", "3"), bundle(116.1, "1", "4"),
			bundle(210, "2", "3"), bundle(206, "2", "4"), bundle(206, "3", "4"),
			bundle(214.6, "1", "2", "3"), bundle(214, "1", "2", "4"), bundle(214, "1", "3", "4"),
			bundle(210.5, "2", "3", "4"), bundle(214.6, "1", "2", "3", "4"),
		}))(t)
	if !items.Monotone() || !items.Submodular() || items.PureCompetition() {
		t.Errorf("monotone %v, submodular %v, pure %v", items.Monotone(), items.Submodular(), items.PureCompetition())
	}
}

func TestTruncatedUtilityMatchesClosedForm(t *testing.T) {
	// E[max(0, μ + N(0,1))] = μΦ(μ) + φ(μ).
	for mean, want := range map[float64]float64{1: 1.08332, 0.9: 1.00043, 0.1: 0.45094} {
		items := uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: mean, Noise: uic.Normal{Sigma: 1}}}, nil))(t)
		if got := items.UMin(); math.Abs(got-want) > 5e-6 {
			t.Errorf("mean %v: truncated utility %v, want %v", mean, got, want)
		}
	}
}

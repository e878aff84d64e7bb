package uictest

import (
	"testing"

	"github.com/welmax/welmax/uic"
)

func TestOptimumKeepsEachLimit(t *testing.T) {
	items := Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1}}, nil))(t)
	costs := map[string]float64{"a": 3, "d": 2}
	for name, c := range map[string]struct {
		problem uic.Problem
		want    float64
	}{
		"budget":       {uic.Problem{Budgets: uic.Each(1)}, 3},
		"exclude":      {uic.Problem{Budgets: uic.Each(1), Exclude: []string{"a"}}, 2},
		"allow":        {uic.Problem{Budgets: uic.Each(2), Allow: []string{"c"}}, 1},
		"spend":        {uic.Problem{Costs: costs, Spend: 4}, 4},
		"and a budget": {uic.Problem{Costs: costs, Spend: 4, Budgets: uic.Each(1)}, 3},
		"by item":      {uic.Problem{Costs: costs, Spend: 9, SpendByItem: map[string]float64{"*": 2}}, 3},
		"fixed":        {uic.Problem{Spend: 9, Fixed: uic.Allocation{"i": {"c"}}}, 1},
	} {
		c.problem.Graph = Certain(t, "a>b b>c d>e")
		c.problem.Items = items
		if got := Optimum(t, c.problem); got != c.want {
			t.Errorf("%s: optimum %v, want %v", name, got, c.want)
		}
	}
}

func BenchmarkOptimumOfTinyCampaign(b *testing.B) {
	for seed := uint64(0); b.Loop(); seed++ {
		Optimum(b, TinyCampaign(b, seed))
	}
}

package compiled_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
)

func twoItems(t *testing.T) uic.Problem {
	items := uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 2}, {Name: "j", Utility: 1}}, nil))(t)
	return uic.Problem{Graph: uictest.Certain(t, "a>b b>c c>d"), Items: items}
}

// The oracle lists the feasible allocations by rules of its own.
func TestLimitsAcceptExactlyTheFeasibleAllocations(t *testing.T) {
	for seed := range uint64(60) {
		problem := uictest.TinyCampaign(t, seed)
		numbered := uictest.Must(compiled.New(problem))(t)
		limits := uictest.Must(numbered.NewLimits())(t)
		feasible := map[string]bool{}
		var plans [][][]int32
		for allocation := range uictest.Feasible(problem) {
			plans = append(plans, uictest.Must(numbered.NewSeeds(allocation))(t))
			feasible[fmt.Sprint(plans[len(plans)-1])] = true
		}
		for _, plan := range plans {
			for v := range int32(numbered.Graph.Nodes()) {
				if slices.Contains(plan[0], v) || numbered.FixedAt[v].Has(0) {
					continue
				}
				grown := slices.Clone(plan)
				grown[0] = slices.Sorted(slices.Values(append(slices.Clone(plan[0]), v)))
				if err := limits.Check(grown); (err == nil) != feasible[fmt.Sprint(grown)] {
					t.Fatalf("case %d, seeds %v: %v", seed, grown, err)
				}
			}
		}
	}
}

func TestImpliedLimits(t *testing.T) {
	allocation := uic.Allocation{"i": {"a", "b", "b"}, "j": {"c"}}
	for want, change := range map[string]func(*uic.Problem){
		"map[i:2 j:1] map[]": func(*uic.Problem) {},
		"map[i:2 j:0] map[]": func(p *uic.Problem) { p.Fixed = uic.Allocation{"j": {"c"}} },
		"map[] map[i:6 j:1]": func(p *uic.Problem) { p.Costs = map[string]float64{"a": 5} },
		"map[*:3] map[]":     func(p *uic.Problem) { p.Budgets = uic.Each(3) },
		"map[] map[]":        func(p *uic.Problem) { p.Spend = 9 },
	} {
		problem := twoItems(t)
		change(&problem)
		budgets, spend, err := compiled.ImpliedLimits(problem, allocation)
		if got := fmt.Sprint(budgets, spend); got != want || err != nil {
			t.Errorf("got %s and %v, want %s", got, err, want)
		}
	}
}

func TestAFieldThatIsNotCompiledFailsEveryCall(t *testing.T) {
	if _, err := compiled.New(struct{ Unheard int }{}); err == nil || !strings.Contains(err.Error(), "Unheard") {
		t.Errorf("the error is %v", err)
	}
}

package uic_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func TestDifferencesAgreeWithEnumerationUnderBothModels(t *testing.T) {
	models := map[uic.Model]int{}
	for seed := range uint64(60) {
		problem := uictest.TinyCampaign(t, seed)
		models[problem.Model]++
		ours, theirs := scattered(problem, seed, 2, 9), scattered(problem, seed+1000, 1, 9)
		c := uictest.Must(uic.Compare(t.Context(), problem, ours, []uic.Alternative{{Allocation: theirs}}, &uic.Settings{Simulations: 2000}))(t)
		own, other := uictest.Enumerate(t, problem, ours).Welfare, uictest.Enumerate(t, problem, theirs).Welfare
		uictest.Near(t, fmt.Sprint("our welfare in case ", seed), c.Welfare, own)
		uictest.Near(t, fmt.Sprint("their welfare in case ", seed), c.Against[0].Welfare, other)
		uictest.Near(t, fmt.Sprint("the difference in case ", seed), c.Against[0].Difference, own-other)
	}
	if len(models) != 2 {
		t.Errorf("the cases have the models %v", models)
	}
}

func TestAComparisonSaysWhoLeadsAndWhatIsShared(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Certain(t, "a>b b>c d>e f>g"), Items: oneItem(t), Fixed: uic.Allocation{"i": {"f"}}}
	c := uictest.Must(uic.Compare(t.Context(), problem, uic.Allocation{"i": {"b", "d", "f"}}, []uic.Alternative{
		{Name: "<more>", Allocation: uic.Allocation{"i": {"a", "d", "f"}}},
		{Allocation: uic.Allocation{"i": {"c"}}},
		{Name: "itself", Allocation: uic.Allocation{"i": {"d", "b"}}},
	}, nil))(t)
	const want = "This allocation is worse than <more>, by 1 in welfare; they share 1 seed. " +
		"This allocation is better than alternative 2, by 3 in welfare; they share no seeds. " +
		"This allocation has the same welfare as itself; they share 2 seeds."
	if got := c.Summary(); got != want || c.Warnings != nil {
		t.Errorf("got %q with the warnings %q", got, c.Warnings)
	}
	if shared := c.Against[0].Shared; !reflect.DeepEqual(shared, uic.Allocation{"i": {"d"}}) || c.Seeds != 2 {
		t.Errorf("%v shared of %d", shared, c.Seeds)
	}
	if page := c.HTML(); !strings.Contains(page, "&lt;more&gt;") {
		t.Errorf("the name is not escaped in %s", page)
	}
	if narrow := (uic.Comparison{Name: "x", Difference: uic.Estimate{Mean: -1, StdErr: 0.6}}); !strings.Contains(narrow.Summary(), "cannot be told apart") {
		t.Errorf("got %q", narrow.Summary())
	}
}

func TestAComparisonMeetsTheWorldsOfSimulateWithAnyWorkers(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Skewed(t, 200, 900, graph.WeightedCascade), Items: pair(t, 1, 0.9, uic.Normal{Sigma: 1}, 1.7)}
	ours, theirs := scattered(problem, 1, 3, 20), scattered(problem, 2, 3, 20)
	compare := func(workers int) *uic.Comparisons {
		settings := &uic.Settings{Simulations: 500, Workers: workers}
		return uictest.Must(uic.Compare(t.Context(), problem, ours, []uic.Alternative{{Allocation: theirs}}, settings))(t)
	}
	one := compare(1)
	if three := compare(3); !reflect.DeepEqual(one, three) {
		t.Errorf("%+v\n%+v", one, three)
	}
	alone := uictest.Must(uic.Simulate(t.Context(), problem, theirs, &uic.Settings{Simulations: 500}))(t)
	uictest.Near(t, "their welfare", uic.Estimate{Mean: one.Against[0].Welfare.Mean}, alone.Welfare.Mean)
	uictest.Near(t, "the difference", uic.Estimate{Mean: one.Against[0].Difference.Mean}, one.Welfare.Mean-alone.Welfare.Mean)
}

func TestBadComparisonsAreExplained(t *testing.T) {
	problem := uic.Problem{Graph: uictest.Certain(t, "a>b"), Items: oneItem(t)}
	for want, alternatives := range map[string][]uic.Alternative{
		"at least one alternative": nil,
		`old plan: seeds of "i"`:   {{Name: "old plan", Allocation: uic.Allocation{"i": {"nobody"}}}},
	} {
		if _, err := uic.Compare(t.Context(), problem, nil, alternatives, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

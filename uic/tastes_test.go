package uic_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
)

func TestTastesAgreeWithEnumeration(t *testing.T) {
	cases := uint64(50)
	if testenv.Full() {
		cases = 300
	}
	allocation := uic.Allocation{"a": {"0", "3"}, "b": {"1", "3"}}
	for seed := range cases {
		problem := uictest.WithTastes(t, uictest.WithGroups(uictest.TinyCampaign(t, seed), seed), seed)
		want := uictest.Enumerate(t, problem, allocation)
		exact := uictest.Must(uic.Exact(t.Context(), problem, allocation))(t)
		simulated := uictest.Must(uic.Simulate(t.Context(), problem, allocation, &uic.Settings{Simulations: 3000, Seed: 1 + seed}))(t)
		for _, outcome := range []*uic.Outcome{exact, simulated} {
			uictest.Near(t, fmt.Sprint("welfare of case ", seed), outcome.Welfare, want.Welfare)
			uictest.Near(t, fmt.Sprint("adopters of case ", seed), outcome.Adopters["b"], want.Adopters["b"])
			for _, group := range outcome.Groups {
				uictest.Near(t, fmt.Sprint("share of case ", seed), group.Share, want.Shares[group.Name])
			}
		}
	}
}

func tasteProblem(t *testing.T, nodes, items []string, utilities ...[]float64) uic.Problem {
	return uic.Problem{
		Graph:  uictest.Certain(t, "u>v v>w"),
		Items:  uictest.Must(uic.NewItems([]uic.Item{{Name: "tea", Utility: 1}}, nil))(t),
		Tastes: uictest.Must(uic.NewTastes(nodes, items, utilities))(t),
	}
}

func TestWhoeverDeclinesPassesNothingOn(t *testing.T) {
	problem := tasteProblem(t, []string{"u", "v"}, []string{"tea"}, []float64{4}, []float64{-1})
	run := uictest.Must(uic.Trace(problem, uic.Allocation{"tea": {"u"}}, 1))(t)
	if len(run.Steps) != 1 || run.Steps[0][0].Utility != 4 || run.Welfare != 4 {
		t.Errorf("%+v", run)
	}
}

func TestTastesOfUnknownNames(t *testing.T) {
	one := []float64{2}
	byGroup := tasteProblem(t, []string{"u"}, []string{"tea"}, one)
	byGroup.Tastes = uictest.Must(uic.NewGroupTastes([]string{"east"}, []string{"tea"}, [][]float64{one}))(t)
	otherGroups := byGroup
	otherGroups.Groups = map[string]string{"u": "west"}
	for want, problem := range map[string]uic.Problem{
		`no item "tae"`:       tasteProblem(t, []string{"u"}, []string{"tae"}, one),
		`the node "x"`:        tasteProblem(t, []string{"x"}, []string{"tea"}, one),
		"two rows":            tasteProblem(t, []string{"u", "u"}, []string{"tea"}, one, one),
		"no node has a group": byGroup,
		`the group "east"`:    otherGroups,
	} {
		if _, err := uic.Simulate(t.Context(), problem, nil, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
	partly := tasteProblem(t, []string{"x", "w"}, []string{"tea"}, one, one)
	outcome := uictest.Must(uic.Simulate(t.Context(), partly, uic.Allocation{"tea": {"u"}}, nil))(t)
	if outcome.Welfare.Mean != 4 || !strings.Contains(strings.Join(outcome.Warnings, ""), `such as "x"`) {
		t.Errorf("welfare %v, warnings %q", outcome.Welfare, outcome.Warnings)
	}
}

package uic_test

import (
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
)

func TestGroupsAgreeWithEnumeration(t *testing.T) {
	for seed := range uint64(200) {
		problem := uictest.WithGroups(uictest.TinyCampaign(t, seed), seed)
		nodes := problem.Graph.Names()
		allocation := uic.Allocation{"a": {nodes[0]}, "b": {nodes[seed%3]}}
		want := uictest.Enumerate(t, problem, allocation)
		exact := uictest.Must(uic.Exact(t.Context(), problem, allocation))(t)
		simulated := uictest.Must(uic.Simulate(t.Context(), problem, allocation, &uic.Settings{Simulations: 3000, ByNode: seed%2 == 0}))(t)
		for _, outcome := range []*uic.Outcome{exact, simulated} {
			if len(outcome.Groups) != len(want.Shares) {
				t.Fatalf("seed %d: %d groups, want %d", seed, len(outcome.Groups), len(want.Shares))
			}
			for _, group := range outcome.Groups {
				uictest.Near(t, "share of "+group.Name, group.Share, want.Shares[group.Name])
				uictest.Near(t, "utility of "+group.Name, group.Utility, want.Utilities[group.Name])
			}
		}
	}
}

func groupedChain(t *testing.T) uic.Problem {
	return uic.Problem{
		Graph:  uictest.Certain(t, "u>v v>w x>y y>z"),
		Items:  uictest.Must(uic.NewItems([]uic.Item{{Name: "a", Utility: 3}, {Name: "b", Utility: 1}}, nil))(t),
		Groups: map[string]string{"u": "10", "v": "10", "w": "9", "x": "9", "y": "east", "z": ""},
		Fixed:  uic.Allocation{"a": {"v"}},
	}
}

func TestGroupsOfAChain(t *testing.T) {
	outcome := uictest.Must(uic.Exact(t.Context(), groupedChain(t), uic.Allocation{"a": {"v"}, "b": {"v", "y"}}))(t)
	want := uic.GroupOutcomes{
		{Name: "9", Nodes: 2, Weight: 2, Share: uic.Estimate{Mean: 0.5}, Utility: uic.Estimate{Mean: 1.5}},
		{Name: "10", Nodes: 2, Weight: 2, Seeds: 1, Share: uic.Estimate{Mean: 0.5}, Utility: uic.Estimate{Mean: 1.5}},
		{Name: "east", Nodes: 1, Weight: 1, Seeds: 1, Share: uic.Estimate{Mean: 1}, Utility: uic.Estimate{Mean: 1}},
	}
	for k, group := range want {
		if outcome.Groups[k] != group {
			t.Errorf("group %d is %+v, want %+v", k, outcome.Groups[k], group)
		}
	}
	summary := `The least served group is "east" (1 node), with a share of 100% and a utility of 1. Group "9" has the least share, 50%.`
	if got := outcome.Groups.Summary(); got != summary {
		t.Errorf("the summary is %q, want %q", got, summary)
	}
}

func TestGroupWithoutWeightIsNotLeastServed(t *testing.T) {
	problem := groupedChain(t)
	problem.Targets = []string{"u", "v", "w"}
	outcome := uictest.Must(uic.Exact(t.Context(), problem, nil))(t)
	if got := outcome.Groups.LeastServed().Name; got != "10" {
		t.Errorf("the least served group is %q, want 10", got)
	}
}

func TestFaultyGroups(t *testing.T) {
	for message, groups := range map[string]map[string]string{
		`groups: `:               {"nobody": "a"},
		"stands for every group": {"u": "*"},
		"group is empty":         {"u": ""},
	} {
		problem := groupedChain(t)
		problem.Groups = groups
		if _, err := uic.Exact(t.Context(), problem, nil); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("groups %v gave the error %v, want one with %q", groups, err, message)
		}
	}
}

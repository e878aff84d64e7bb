package solvers_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// twoTowns has a town of five whose hub reaches everyone, and one of two without arcs between them.
func twoTowns(t *testing.T) uic.Problem {
	return uic.Problem{
		Graph:   uictest.Certain(t, "hub>a hub>b hub>c second>a second>b x>a y>a"),
		Items:   uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 2}}, nil))(t),
		Groups:  map[string]string{"hub": "large", "second": "large", "a": "large", "b": "large", "c": "large", "x": "small", "y": "small"},
		Budgets: uic.Each(2),
	}
}

func TestOtherSolversKeepOrRefuseEachFieldOfFairness(t *testing.T) {
	keepGroupBudgets := []string{"degree", "weighted-degree", "random"}
	for _, name := range solvers.Names()[1:] {
		solver := uictest.Must(solvers.Named(name))(t)
		for field, set := range map[string]func(*uic.Problem){
			"maximin":       func(p *uic.Problem) { p.Objective = uic.Maximin },
			"group floors":  func(p *uic.Problem) { p.GroupFloors = map[string]float64{"*": 0.5} },
			"group budgets": func(p *uic.Problem) { p.GroupBudgets = map[string]int{"large": 1} },
		} {
			problem := twoTowns(t)
			set(&problem)
			_, err := solver(t.Context(), problem, nil)
			keeps := field == "group budgets" && slices.Contains(keepGroupBudgets, name)
			if keeps != (err == nil) || err != nil && (!strings.Contains(err.Error(), field) || !strings.Contains(err.Error(), name)) {
				t.Errorf("%s with %s gave the error %v", name, field, err)
			}
		}
	}
	for seed := range uint64(100) {
		problem := uictest.TinyFair(t, seed)
		problem.Objective, problem.Floors, problem.GroupFloors = "", nil, nil
		solver := uictest.Must(solvers.Named(keepGroupBudgets[seed%3]))(t)
		uictest.CheckLimits(t, problem, uictest.Must(solver(t.Context(), problem, nil))(t).Allocation)
	}
}

func TestFaultyFairness(t *testing.T) {
	for message, set := range map[string]func(*uic.Problem){
		`no node is in a group "Small"; the groups are ["large" "small"]`: func(p *uic.Problem) { p.GroupFloors = map[string]float64{"Small": 0.1} },
		"give a share from 0 to 1":                                        func(p *uic.Problem) { p.GroupFloors = map[string]float64{"*": 20} },
		"give 0 or more seeds":                                            func(p *uic.Problem) { p.GroupBudgets = map[string]int{"small": -1} },
		`there is no objective "fair"`:                                    func(p *uic.Problem) { p.Objective = "fair" },
		"the nodes have none":                                             func(p *uic.Problem) { p.Objective, p.Groups = uic.Maximin, nil },
		`every member of group "small" has adopted already`: func(p *uic.Problem) {
			p.GroupFloors, p.Adopted = map[string]float64{"small": 0.5}, uic.Allocation{"i": {"x", "y"}}
		},
		`every member of group "large" has adopted already`: func(p *uic.Problem) {
			p.GroupBudgets, p.Adopted = map[string]int{"large": 1}, uic.Allocation{"i": {"hub", "second", "a", "b", "c"}}
		},
		"every member of every group has adopted already": func(p *uic.Problem) {
			p.Objective, p.Groups, p.Adopted = uic.Maximin, map[string]string{"x": "small"}, uic.Allocation{"i": {"x"}}
		},
		"maximin has nothing to raise": func(p *uic.Problem) {
			p.Objective, p.Groups, p.Targets = uic.Maximin, map[string]string{"x": "small"}, []string{"a"}
		},
	} {
		problem := twoTowns(t)
		set(&problem)
		if _, err := solvers.Search(t.Context(), problem, nil); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("the error is %v, want one with %q", err, message)
		}
	}
}

func TestTastesByGroupServeAWaveThatHasEmptiedAGroup(t *testing.T) {
	problem := twoTowns(t)
	problem.Tastes = uictest.Must(uic.NewGroupTastes([]string{"large", "small"}, []string{"i"}, [][]float64{{5}, {7}}))(t)
	problem.Adopted = uic.Allocation{"i": {"x", "y"}}
	seeds := uic.Allocation{"i": {"hub"}}
	if got := uictest.Welfare(t, problem, seeds); got != 4*5 {
		t.Errorf("the welfare is %v, want that of four members of the large town", got)
	}
	problem.Groups = map[string]string{"x": "small", "y": "large"}
	if got := uictest.Welfare(t, problem, seeds); got != 4*2 {
		t.Errorf("the welfare is %v, want that of four people in no group", got)
	}
	problem.Groups = map[string]string{"x": "small"}
	if _, err := uic.Exact(t.Context(), problem, seeds); err == nil || !strings.Contains(err.Error(), `group "large", which the problem lacks`) {
		t.Errorf("a group that never existed gave the error %v", err)
	}
	problem.Groups["hub"] = "Large"
	if _, err := uic.Exact(t.Context(), problem, seeds); err == nil || !strings.Contains(err.Error(), `did you mean "Large"`) {
		t.Errorf("a misspelt group gave the error %v", err)
	}
}

func TestAWarningBlamesTheGroupBudgetsThatLeaveNoSeed(t *testing.T) {
	problem := twoTowns(t)
	problem.Allow = []string{"x", "y"}
	problem.GroupBudgets = map[string]int{"small": 0}
	got := strings.Join(uictest.Must(solvers.Search(t.Context(), problem, nil))(t).Warnings, "\n")
	if !strings.Contains(got, "the group budgets leave no node") || strings.Contains(got, "every budget is 0") {
		t.Errorf("the warnings are %q", got)
	}
}

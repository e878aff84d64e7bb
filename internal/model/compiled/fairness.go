package compiled

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/model/diffusion"
)

// Fairness is what a problem asks for its groups.
type Fairness struct {
	// Maximin is set if the objective is the least utility of any group that has weight.
	Maximin     bool
	GroupFloors []GroupFloor
	// GroupBudgets is the most new seeds by group number, starting with the nodes
	// that are in no group. It is nil if no group has a budget.
	GroupBudgets []int
}

// GroupFloor is the least expected share of a group's members who adopt anything.
type GroupFloor struct {
	// Group is the group's number, counted from 1.
	Group int
	Share float64
}

// Unlimited is the budget of a group that has none of its own.
const Unlimited = math.MaxInt32

// Fair reports whether the objective or any limit concerns groups.
func (f Fairness) Fair() bool { return f.Maximin || len(f.GroupFloors) > 0 || f.GroupBudgets != nil }

// CheckObjective checks the name of an objective.
func CheckObjective(objective string) error {
	if objective != "" && objective != "welfare" && objective != "maximin" {
		return fmt.Errorf("there is no objective %q; give welfare (the total) or maximin (the least group's utility)", objective)
	}
	return nil
}

func (l *Limits) setFairness() error {
	p, s := l.problem, l.problem.spec
	l.Maximin = s.Objective == "maximin"
	if !l.Maximin && len(s.GroupFloors)+len(s.GroupBudgets) == 0 {
		return CheckObjective(s.Objective)
	}
	emptied := p.emptiedGroups()
	for _, name := range slices.Sorted(maps.Keys(emptied)) {
		_, hasFloor := s.GroupFloors[name]
		if _, hasBudget := s.GroupBudgets[name]; hasFloor || hasBudget {
			return fmt.Errorf("every member of group %q has adopted already, so a later wave has no such group; drop its floor or budget", name)
		}
	}
	if p.Groups == nil && len(emptied) > 0 {
		return errors.New("every member of every group has adopted already, so a later wave has no groups; " +
			"drop maximin, group floors and group budgets")
	}
	if p.Groups == nil {
		return errors.New("maximin, group floors and group budgets need groups, and the nodes have none; " +
			"give --nodes a table with the column group")
	}
	if l.Maximin && !slices.ContainsFunc(p.Groups.List, func(group diffusion.Group) bool { return group.Weight > 0 }) {
		return errors.New("no group has a member with any weight, so maximin has nothing to raise; give the targets a group")
	}
	err := errors.Join(
		CheckObjective(s.Objective),
		checkByGroup(p.Groups, "floor", s.GroupFloors, 1, "a share from 0 to 1, such as 0.2 for 20%"),
		checkByGroup(p.Groups, "budget", s.GroupBudgets, math.Inf(1), "0 or more seeds"))
	if err != nil {
		return err
	}
	for k, group := range p.Groups.List {
		if share, given := forGroup(s.GroupFloors, group); given {
			l.GroupFloors = append(l.GroupFloors, GroupFloor{Group: k + 1, Share: share})
		}
	}
	if len(s.GroupBudgets) > 0 {
		l.setGroupBudgets()
	}
	return nil
}

// checkByGroup checks numbers by group, which must lie between 0 and most.
func checkByGroup[T int | float64](groups *diffusion.Groups, what string, byName map[string]T, most float64, cure string) error {
	known := map[string]bool{}
	var names []string
	for _, group := range groups.List {
		known[group.Name] = true
		names = append(names, group.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		if !known[name] && name != EveryGroup {
			return fmt.Errorf("group %ss: no node is in a group %q%s", what, name, groupHint(name, names))
		}
		if amount := float64(byName[name]); !(amount >= 0 && amount <= most) {
			return fmt.Errorf("the %s of group %q is %v; give %s", what, name, byName[name], cure)
		}
	}
	return nil
}

func groupHint(name string, names []string) string {
	const maxListed = 20
	if len(names) <= maxListed {
		return fmt.Sprintf("; the groups are %q", names)
	}
	if hint := suggest.Hint(name, slices.Values(names)); hint != "" {
		return hint
	}
	return fmt.Sprintf("; the groups start with %q", names[:maxListed])
}

func forGroup[T any](byName map[string]T, group diffusion.Group) (value T, given bool) {
	value, given = byName[group.Name]
	if !given {
		value, given = byName[EveryGroup]
	}
	return value, given
}

// setGroupBudgets also bars the nodes of groups that may have no seeds.
func (l *Limits) setGroupBudgets() {
	p := l.problem
	others := 0
	if p.spec.limitedByItem() {
		others = Unlimited
	}
	l.GroupBudgets = []int{diffusion.Everyone: others}
	for _, group := range p.Groups.List {
		budget, given := forGroup(p.spec.GroupBudgets, group)
		if !given {
			budget = others
		}
		l.GroupBudgets = append(l.GroupBudgets, min(budget, Unlimited))
	}
	for v, group := range p.Groups.Of {
		if l.GroupBudgets[group] > 0 {
			continue
		}
		if l.barred == nil {
			l.barred = make([]bool, p.Graph.Nodes())
		}
		l.barred[v] = true
	}
}

// GroupOf returns the number of a node's group. The problem must have groups.
func (l *Limits) GroupOf(v int32) int { return int(l.problem.Groups.Of[v]) }

// groupCapacity returns the most new seeds that the group budgets allow, if each node can take that many items.
func (l *Limits) groupCapacity(items int) int {
	if l.GroupBudgets == nil {
		return math.MaxInt
	}
	places := make([]int, len(l.GroupBudgets))
	for v, group := range l.problem.Groups.Of {
		if l.Eligible(int32(v)) {
			places[group] += items
		}
	}
	total := 0
	for group, budget := range l.GroupBudgets {
		total += min(budget, places[group])
	}
	return total
}

// WithoutFairness returns the problem of the highest welfare within the budgets of seeds and money
// of the items alone, without any floors. It returns nil if only group budgets limit the seeds.
func (p *Problem) WithoutFairness() *Problem {
	if !p.spec.limitedByItem() {
		return nil
	}
	plain := *p
	plain.spec.Objective = ""
	plain.spec.Floors = nil
	plain.spec.GroupFloors = nil
	plain.spec.GroupBudgets = nil
	return &plain
}

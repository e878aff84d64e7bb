package uictest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/welmax/welmax/uic"
)

// WithGroups puts the nodes of a tiny problem into two or three groups, none of
// them empty. Now and then it leaves a node in no group.
func WithGroups(problem uic.Problem, seed uint64) uic.Problem {
	random := rand.New(rand.NewPCG(seed, 2))
	names := []string{"north", "south", "west"}[:2+random.IntN(2)]
	problem.Groups = map[string]string{}
	for k, node := range shuffledNodes(random, problem.Graph) {
		if k < len(names) {
			problem.Groups[node] = names[k]
		} else if random.IntN(6) > 0 {
			problem.Groups[node] = names[random.IntN(len(names))]
		}
	}
	return problem
}

// TinyFair returns TinyCampaign's problem with groups, and with a random combination of
// maximin, group floors, floors by item and group budgets. Its floors may be out of reach.
func TinyFair(t testing.TB, seed uint64) uic.Problem {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 3))
	for {
		problem := WithGroups(TinyCampaign(t, seed), random.Uint64())
		drawFairness(random, &problem)
		if problem.Objective == uic.Maximin && len(Enumerate(t, problem, nil).Utilities) == 0 {
			continue
		}
		var allocations []uic.Allocation
		for allocation := range Feasible(problem) {
			allocations = append(allocations, uic.Allocation{})
			for item, nodes := range allocation {
				allocations[len(allocations)-1][item] = append([]string{}, nodes...)
			}
			if len(allocations) > maxTinyAllocations {
				break
			}
		}
		if len(allocations) < 2 || len(allocations) > maxTinyAllocations {
			continue
		}
		if problem.GroupFloors != nil {
			drawFloors(random, &problem, Enumerate(t, problem, allocations[len(allocations)/2+random.IntN(len(allocations)/2)]))
		}
		return problem
	}
}

func drawFairness(random *rand.Rand, problem *uic.Problem) {
	const maximin, floors, budgets = 1, 2, 4
	asked := []int{maximin, maximin, floors, floors, budgets, maximin | floors, maximin | budgets, floors | budgets}[random.IntN(8)]
	if asked&maximin != 0 {
		problem.Objective = uic.Maximin
	}
	if asked&floors != 0 {
		problem.GroupFloors = map[string]float64{}
	}
	if asked&budgets == 0 {
		return
	}
	problem.GroupBudgets = []map[string]int{{"*": 1}, {"north": 1}, {"north": 0, "*": 2}, {"south": 2, "*": 1}}[random.IntN(4)]
	if random.IntN(3) == 0 {
		problem.Budgets = nil
		problem.Spend = 0
		problem.SpendByItem = nil
	}
}

// drawFloors sets floors a little below what one allocation reaches, and now and then above it.
func drawFloors(random *rand.Rand, problem *uic.Problem, reached Expected) {
	factor := []float64{0.7, 0.9, 0.9, 1.6}[random.IntN(4)]
	problem.GroupFloors["north"] = min(factor*reached.Shares["north"], 1)
	problem.GroupFloors["south"] = min(factor*reached.Shares["south"], 1)
	if random.IntN(4) == 0 {
		problem.GroupFloors = map[string]float64{"*": 0.1 + 0.5*random.Float64()}
	}
	if random.IntN(4) == 0 {
		problem.Floors = map[string]float64{"b": 0.9 * reached.Adopters["b"]}
	}
}

// Value returns an outcome's value under the problem's objective.
func Value(problem uic.Problem, outcome *uic.Outcome) float64 {
	if problem.Objective != uic.Maximin {
		return outcome.Welfare.Mean
	}
	least := math.Inf(1)
	for _, group := range outcome.Groups {
		if group.Weight > 0 {
			least = min(least, group.Utility.Mean)
		}
	}
	return least
}

// GroupShortfall returns the most by which a group's share falls short of its floor, rounding aside.
func GroupShortfall(problem uic.Problem, outcome *uic.Outcome) (most float64) {
	const rounding = 1e-9
	for _, group := range outcome.Groups {
		floor, named := problem.GroupFloors[group.Name]
		if !named {
			floor = problem.GroupFloors["*"]
		}
		most = max(most, floor-group.Share.Mean-rounding)
	}
	return most
}

func onlyGroupBudgets(problem uic.Problem) bool {
	return len(problem.GroupBudgets) > 0 && len(problem.Budgets) == 0 && problem.Spend == 0 && len(problem.SpendByItem) == 0
}

func brokenGroupBudget(problem uic.Problem, allocation uic.Allocation) error {
	counts := map[string]int{}
	for item := range allocation {
		for _, node := range newSeeds(problem, item, allocation) {
			counts[problem.Groups[node]]++
		}
	}
	for group, count := range counts {
		budget, limited := problem.GroupBudgets[group]
		if !limited && group != "" {
			budget, limited = problem.GroupBudgets["*"]
		}
		if count > budget && (limited || onlyGroupBudgets(problem)) {
			return fmt.Errorf("group %q has %d seeds, over its budget of %d", group, count, budget)
		}
	}
	return nil
}

// groupTally adds up each group's share and utility over possible worlds.
type groupTally struct {
	// of names each node's group, or is empty for a node that has none.
	of                []string
	sizes, weights    map[string]float64
	shares, utilities map[string]float64
}

func newGroupTally(problem uic.Problem, nodeWeights []float64) *groupTally {
	tally := &groupTally{
		sizes: map[string]float64{}, weights: map[string]float64{}, shares: map[string]float64{}, utilities: map[string]float64{},
	}
	for v, node := range problem.Graph.Names() {
		group := problem.Groups[node]
		tally.of = append(tally.of, group)
		if group == "" {
			continue
		}
		tally.sizes[group]++
		tally.weights[group] += nodeWeights[v]
		tally.shares[group] = 0
		if nodeWeights[v] > 0 {
			tally.utilities[group] = 0
		}
	}
	return tally
}

// add enters the diffusion that has just run.
func (g *groupTally) add(p *Plain, probability float64) {
	for _, v := range p.reached {
		group, held := g.of[v], p.nodes[v].adopted
		if group == "" || held.items == 0 {
			continue
		}
		g.shares[group] += probability / g.sizes[group]
		if p.weights[v] > 0 {
			g.utilities[group] += probability * p.weights[v] * held.utility / g.weights[group]
		}
	}
}

package uictest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// maxTinyAllocations keeps Optimum as quick on a campaign as on Tiny's largest problems.
const maxTinyAllocations = 350

// TinyCampaign returns Tiny's problem with a random combination of linear
// threshold, hops, weights, targets, allowed and excluded seeds, costs, and sums
// to spend with or without budgets. At least one seed can always be placed.
func TinyCampaign(t testing.TB, seed uint64) uic.Problem {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 1))
	for {
		problem := Tiny(t, seed)
		drawDiffusion(t, random, &problem)
		drawEligibility(random, &problem)
		drawSpending(random, &problem)
		count := 0
		for range Feasible(problem) {
			count++
			if count > maxTinyAllocations {
				break
			}
		}
		if count > 1 && count <= maxTinyAllocations {
			return problem
		}
	}
}

func drawDiffusion(t testing.TB, random *rand.Rand, problem *uic.Problem) {
	if random.IntN(3) == 0 {
		problem.Model = uic.LinearThreshold
		problem.Graph = withinOne(t, problem.Graph)
	}
	if random.IntN(5) < 2 {
		problem.Hops = 1 + random.IntN(2)
	}
	nodes := shuffledNodes(random, problem.Graph)
	if random.IntN(5) < 2 {
		// The first node is left out, so that some target has weight.
		problem.Weights = drawAmounts(random, nodes[1:], 0, 0.25, 0.5, 2, 5)
	}
	if random.IntN(3) == 0 {
		problem.Targets = nodes[:1+random.IntN(len(nodes)-1)]
	}
}

func drawEligibility(random *rand.Rand, problem *uic.Problem) {
	if random.IntN(4) == 0 {
		problem.Allow = shuffledNodes(random, problem.Graph)[:2+random.IntN(3)]
	}
	if random.IntN(3) == 0 {
		problem.Exclude = shuffledNodes(random, problem.Graph)[:1+random.IntN(2)]
	}
}

func drawSpending(random *rand.Rand, problem *uic.Problem) {
	if random.IntN(3) == 0 {
		return
	}
	if random.IntN(5) > 0 {
		problem.Costs = drawAmounts(random, shuffledNodes(random, problem.Graph)[1:], 0.7, 1.1, 1.5, 2, 3)
	}
	const shared, byItem, both = 0, 1, 2
	kind := []int{shared, shared, byItem, both}[random.IntN(4)]
	if kind != byItem {
		problem.Spend = float64(3+random.IntN(7)) / 2
	}
	if kind != shared {
		keys := append(problem.Items.Names(), "*")
		keys = slices.DeleteFunc(keys, func(string) bool { return random.IntN(3) == 0 })
		problem.SpendByItem = drawAmounts(random, keys, 1, 1.5, 2.2, 3)
	}
	if random.IntN(2) == 0 {
		problem.Budgets = nil
	}
}

func shuffledNodes(random *rand.Rand, g *graph.Graph) []string {
	var nodes []string
	names := g.Names()
	for _, v := range random.Perm(len(names)) {
		nodes = append(nodes, names[v])
	}
	return nodes
}

func drawAmounts(random *rand.Rand, keys []string, values ...float64) map[string]float64 {
	amounts := map[string]float64{}
	for _, key := range keys {
		amounts[key] = values[random.IntN(len(values))]
	}
	return amounts
}

// withinOne scales down the in-arcs of each node whose probabilities add up to more than 1.
func withinOne(t testing.TB, g *graph.Graph) *graph.Graph {
	var arcs []graph.Arc
	totals := map[string]float64{}
	for _, name := range g.Names() {
		for _, a := range g.Out(name) {
			arcs = append(arcs, a)
			totals[a.To] += a.Weight
		}
	}
	if !slices.ContainsFunc(arcs, func(a graph.Arc) bool { return totals[a.To] > 1+1e-9 }) {
		return g
	}
	for a := range arcs {
		arcs[a].Weight /= max(1, totals[arcs[a].To])
	}
	return Must(graph.New(arcs, &graph.Options{Nodes: g.Names(), Probability: graph.Column}))(t)
}

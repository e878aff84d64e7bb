package uictest

import (
	"math/rand/v2"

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

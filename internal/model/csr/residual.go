package csr

import (
	"context"
	"slices"
	"sync"
)

// lastResidual remembers one residual graph, since a problem is compiled anew by every call that takes it.
type lastResidual struct {
	mutex       sync.Mutex
	removed     []bool
	renormalise bool
	graph       *Graph
}

// Residual returns the graph without the arcs into and out of the removed nodes. Every
// node keeps its number, and every other arc its probability. With renormalise, the
// arcs into a node are divided by 1 less the probabilities of those that it lost.
func (g *Graph) Residual(removed []bool, renormalise bool) (*Graph, error) {
	last := Cached(g, func() *lastResidual { return new(lastResidual) })
	last.mutex.Lock()
	defer last.mutex.Unlock()
	if last.graph != nil && last.renormalise == renormalise && slices.Equal(last.removed, removed) {
		return last.graph, nil
	}
	pairs, chances := g.remainingArcs(removed, renormalise)
	options := Options{Probability: Column}
	if g.rule.Kind == constant && !renormalise {
		options.Probability = g.rule.String()
		chances = nil
	}
	residual, err := assemble(context.Background(), g.names, [][]Pair{pairs}, chances, options)
	if err != nil {
		return nil, err
	}
	residual.info.Name = g.info.Name
	last.removed, last.renormalise, last.graph = slices.Clone(removed), renormalise, residual
	return residual, nil
}

func (g *Graph) remainingArcs(removed []bool, renormalise bool) (pairs []Pair, chances []float64) {
	chances = []float64{}
	lost := make([]float64, g.Nodes())
	kept := make([]float64, g.Nodes())
	for tail := range int32(g.Nodes()) {
		for at := g.out.Start[tail]; at < g.out.Start[tail+1]; at++ {
			head, chance := g.out.Other[at], g.OutChance(at)
			if removed[tail] || removed[head] {
				lost[head] += chance
				continue
			}
			kept[head] += chance
			pairs = append(pairs, Pair{uint32(tail), uint32(head)})
			chances = append(chances, chance)
		}
	}
	for a, pair := range pairs {
		// Rounding may leave the kept arcs with a little more than all that remains.
		if head := pair.To; renormalise && lost[head] > 0 && chances[a] > 0 {
			chances[a] /= max(1-lost[head], kept[head])
		}
	}
	return pairs, chances
}

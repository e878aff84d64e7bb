package csr

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// WithProbability returns the same arcs under another probability rule.
func (g *Graph) WithProbability(ctx context.Context, probability string) (*Graph, error) {
	asked, err := parseRule(probability)
	switch {
	case err != nil:
		return nil, err
	case asked.Kind == Auto || asked == g.rule:
		return g, nil
	case asked.usesWeights():
		return nil, fmt.Errorf("a graph does not keep its source's weights; read it again with probability %q",
			probability)
	}
	changed := &Graph{names: g.names, in: g.in, out: g.out, derived: new(derived)}
	if asked.perArc() || g.rule.perArc() {
		if changed, err = g.induce(ctx, slices.Repeat([]bool{true}, g.Nodes()), asked); err != nil {
			return nil, err
		}
	}
	changed.rule = asked
	changed.inherit(g)
	return changed, nil
}

// Subgraph returns the given share of the nodes with the arcs among them. It
// takes them breadth-first, ignoring direction, from the node of highest
// out-degree, and from the next highest whenever a component is exhausted.
func (g *Graph) Subgraph(ctx context.Context, share float64) (*Graph, error) {
	if !(share > 0 && share <= 1) {
		return nil, fmt.Errorf("a subgraph's share of the nodes is %v; give more than 0 and at most 1", share)
	}
	want := max(1, int(math.Round(share*float64(g.Nodes()))))
	if want == g.Nodes() {
		return g, nil
	}
	taken := make([]bool, g.Nodes())
	queue := make([]int32, 0, want)
	take := func(nodes []int32) {
		for _, v := range nodes {
			if !taken[v] && len(queue) < want {
				taken[v] = true
				queue = append(queue, v)
			}
		}
	}
	starts := g.ByDegree()
	for next := 0; len(queue) < want; {
		if next == len(queue) {
			take(starts[:1])
			starts = starts[1:]
			continue
		}
		take(g.out.Of(queue[next]))
		take(g.in.Of(queue[next]))
		next++
	}
	return g.part(ctx, taken, fmt.Sprintf("%.4g%%", 100*share),
		fmt.Sprintf("the first %d of %d nodes, breadth-first from the largest hub", want, g.Nodes()))
}

// SubgraphOf returns the named nodes with the arcs among them.
func (g *Graph) SubgraphOf(ctx context.Context, names []string) (*Graph, error) {
	if len(names) == 0 {
		return nil, errors.New("the list of a subgraph's nodes is empty; name at least one")
	}
	taken := make([]bool, g.Nodes())
	count := 0
	for _, name := range names {
		v, err := g.Node(name)
		if err != nil {
			return nil, err
		}
		if !taken[v] {
			count++
		}
		taken[v] = true
	}
	return g.part(ctx, taken, fmt.Sprintf("(%d nodes)", count), fmt.Sprintf("a list of %d of the %d nodes", count, g.Nodes()))
}

// part builds the graph on the taken nodes. It keeps the probabilities that are stored with the arcs.
func (g *Graph) part(ctx context.Context, taken []bool, nameSuffix, note string) (*Graph, error) {
	kept := g.rule
	if kept.perArc() {
		kept = rule{Kind: Column}
	}
	part, err := g.induce(ctx, taken, kept)
	if err != nil {
		return nil, err
	}
	part.info.Name = strings.TrimSpace(g.info.Name + " " + nameSuffix)
	part.info.Undirected = g.info.Undirected
	part.info.StandIn = g.info.StandIn
	part.info.Notes = append(part.info.Notes, note)
	return part.WithLearnedWarnings(g.LearnedWarnings()), nil
}

// IsDerived reports whether a pointer is to what a graph computes on first use.
// Whoever stores a graph field by field leaves that out, as its zero value serves.
func IsDerived(pointer any) bool {
	_, is := pointer.(*derived)
	return is
}

// induce builds the graph on the taken nodes under the given rule.
func (g *Graph) induce(ctx context.Context, taken []bool, r rule) (*Graph, error) {
	var kept []string
	number := make([]uint32, g.Nodes())
	for v := range int32(g.Nodes()) {
		if taken[v] {
			number[v] = uint32(len(kept))
			kept = append(kept, g.Name(v))
		}
	}
	var pairs []Pair
	var weights []float64
	if r.usesWeights() {
		weights = []float64{}
	}
	for tail := range int32(g.Nodes()) {
		for at := g.out.Start[tail]; taken[tail] && at < g.out.Start[tail+1]; at++ {
			if head := g.out.Other[at]; taken[head] {
				pairs = append(pairs, Pair{number[tail], number[head]})
				if weights != nil {
					weights = append(weights, g.OutChance(at))
				}
			}
		}
	}
	return assemble(ctx, packNames(kept), [][]Pair{pairs}, weights, Options{Probability: r.String()})
}

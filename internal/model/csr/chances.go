package csr

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// OutChances returns the probability of every arc, by its position in Out.
func (g *Graph) OutChances() []float64 {
	chances := make([]float64, len(g.out.Other))
	for position := range chances {
		chances[position] = g.OutChance(int64(position))
	}
	return chances
}

// MeanChance returns the mean probability of the arcs, or 0 if there are none.
func (g *Graph) MeanChance() float64 {
	if g.rule.Kind == constant {
		return g.rule.Constant
	}
	total := 0.0
	for position := range g.out.Other {
		total += g.OutChance(int64(position))
	}
	return total / float64(max(1, len(g.out.Other)))
}

// WithChances returns the same arcs with the given probabilities, which are by position in Out.
func (g *Graph) WithChances(ctx context.Context, chances []float64) (*Graph, error) {
	pairs := make([]Pair, 0, len(chances))
	for tail := range int32(g.Nodes()) {
		for _, head := range g.out.Of(tail) {
			if p := chances[len(pairs)]; !isProbability(p) {
				return nil, fmt.Errorf("the arc %q → %q is given %v; give a probability from 0 to 1",
					g.Name(tail), g.Name(head), p)
			}
			pairs = append(pairs, Pair{uint32(tail), uint32(head)})
		}
	}
	changed, err := assemble(ctx, g.names, [][]Pair{pairs}, chances, Options{Probability: Column})
	if err != nil {
		return nil, err
	}
	changed.inherit(g)
	return changed, nil
}

// Scaled returns the same arcs with every probability times factor, up to 1.
func (g *Graph) Scaled(ctx context.Context, factor float64) (*Graph, error) {
	var scaled *Graph
	var err error
	if g.rule.Kind == constant {
		scaled, err = g.WithProbability(ctx, rule{constant, min(1, factor*g.rule.Constant)}.String())
	} else {
		chances := g.OutChances()
		for position, p := range chances {
			chances[position] = min(1, factor*p)
		}
		scaled, err = g.WithChances(ctx, chances)
	}
	if err != nil {
		return nil, err
	}
	scaled = scaled.WithLearnedWarnings(g.LearnedWarnings())
	return scaled.WithOrigin(fmt.Sprintf("%v times %s, up to 1", factor, g.origin())), nil
}

// WithOrigin returns the same graph with a note that its probabilities are as described.
func (g *Graph) WithOrigin(description string) *Graph {
	noted := *g
	noted.info = g.Info()
	noted.info.Notes = append(slices.DeleteFunc(noted.info.Notes, isProbabilityNote), probabilityNote+description)
	return &noted
}

// origin returns what the graph's note says that its probabilities are.
func (g *Graph) origin() string {
	note := g.rule.note("")
	if at := slices.IndexFunc(g.info.Notes, isProbabilityNote); at >= 0 {
		note, _, _ = strings.Cut(g.info.Notes[at], ", as ")
	}
	return strings.TrimPrefix(note, probabilityNote)
}

func isProbabilityNote(note string) bool { return strings.HasPrefix(note, probabilityNote) }

// inherit gives g the description of a graph with the same arcs, but for its probabilities.
func (g *Graph) inherit(from *Graph) {
	g.info = from.Info()
	g.info.Probability = g.rule.String()
	g.info.Notes = append(slices.DeleteFunc(g.info.Notes, isProbabilityNote), g.rule.note(""))
	g.info.Warnings = slices.DeleteFunc(g.info.Warnings, IsLearnedWarning)
}

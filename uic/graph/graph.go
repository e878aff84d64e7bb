// Package graph holds a social network: named nodes, and arcs along which an
// item passes with some probability.
//
// Build one from arcs with [New] or from gonum with [FromGonum], or read one
// from a file with package datasets. A [View] reads it by numbered nodes.
package graph

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/model/csr"
)

// Graph is an immutable network, safe for concurrent use. Its nodes are in
// name order, shorter names first, so results do not depend on the order in
// which its arcs were listed.
type Graph csr.Graph

func (g *Graph) rows() *csr.Graph { return (*csr.Graph)(g) }

// Info says what a graph holds and every choice made in building it.
type Info struct {
	Name  string
	Nodes int
	// Arcs counts an undirected edge twice.
	Arcs       int64
	Undirected bool
	// Probability is the rule in force; it is never Auto.
	Probability string
	// SelfLoops and Repeats count the listed arcs that were dropped.
	SelfLoops, Repeats int64
	// Isolated counts the nodes without arcs.
	Isolated int
	// Checksum is the SHA-256 of the source file, if there is one.
	Checksum string
	// Notes are the choices made, and Warnings the doubts that remain.
	Notes, Warnings []string
	// StandIn is set on built-in data to the command that gets the real data.
	StandIn string
}

// Info describes the graph.
func (g *Graph) Info() Info { return Info(g.rows().Info()) }

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return g.rows().Nodes() }

// Arcs returns the number of arcs. An undirected edge is two.
func (g *Graph) Arcs() int64 { return g.Info().Arcs }

// Names returns the names of all nodes.
func (g *Graph) Names() []string { return slices.Collect(g.rows().Names()) }

// Has reports whether the graph has a node of that name.
func (g *Graph) Has(name string) bool {
	_, found := g.rows().Find(name)
	return found
}

// Out returns the arcs that leave a node, most probable first, with their
// probabilities as weights. An unknown node has none.
func (g *Graph) Out(name string) []Arc {
	rows := g.rows()
	v, found := rows.Find(name)
	if !found {
		return nil
	}
	out := rows.Out()
	arcs := make([]Arc, 0, out.Degree(v))
	for at := out.Start[v]; at < out.Start[v+1]; at++ {
		arcs = append(arcs, Arc{From: name, To: rows.Name(out.Other[at]), Weight: rows.OutChance(at)})
	}
	return arcs
}

var errEmpty = errors.New("there is no graph; make one with graph.New or datasets.Graph")

// WithProbability returns the same arcs under another rule. Weighted and
// Column need the source's weights, so they must be chosen when building.
func (g *Graph) WithProbability(p Probability) (*Graph, error) {
	if g.Nodes() == 0 {
		return nil, errEmpty
	}
	changed, err := g.rows().WithProbability(context.Background(), string(p))
	return (*Graph)(changed), err
}

// Scaled returns the same arcs with every probability times factor, up to 1.
func (g *Graph) Scaled(factor float64) (*Graph, error) {
	if g.Nodes() == 0 {
		return nil, errEmpty
	}
	if !(factor >= 0) || math.IsInf(factor, 1) {
		return nil, fmt.Errorf("the factor on the probabilities is %v; give a finite number, 0 or more", factor)
	}
	scaled, err := g.rows().Scaled(context.Background(), factor)
	return (*Graph)(scaled), err
}

// WithArcProbabilities returns the same arcs with the probabilities that a
// function gives them. It sees each arc once, with its present probability as the Weight.
func (g *Graph) WithArcProbabilities(probability func(Arc) float64) (*Graph, error) {
	if g.Nodes() == 0 {
		return nil, errEmpty
	}
	if probability == nil {
		return nil, errors.New("the function is nil; give one that returns an arc's probability")
	}
	chances := make([]float64, 0, g.Arcs())
	for name := range g.rows().Names() {
		for _, arc := range g.Out(name) {
			chances = append(chances, probability(arc))
		}
	}
	changed, err := g.rows().WithChances(context.Background(), chances)
	return (*Graph)(changed), err
}

// MeanProbability returns the mean probability of the arcs, or 0 if there are none.
func (g *Graph) MeanProbability() float64 {
	if g.Nodes() == 0 {
		return 0
	}
	return g.rows().MeanChance()
}

// Subgraph returns a share of the nodes, in (0, 1], with the arcs among them.
// Nodes are taken breadth-first from the largest hub, ignoring direction.
// WeightedCascade follows the new in-degrees; other probabilities stay.
func (g *Graph) Subgraph(share float64) (*Graph, error) {
	if g.Nodes() == 0 {
		return nil, errEmpty
	}
	part, err := g.rows().Subgraph(context.Background(), share)
	return (*Graph)(part), err
}

// SubgraphOf returns the named nodes with the arcs among them. An unknown name is an
// error. WeightedCascade follows the new in-degrees; other probabilities stay.
func (g *Graph) SubgraphOf(names []string) (*Graph, error) {
	if g.Nodes() == 0 {
		return nil, errEmpty
	}
	part, err := g.rows().SubgraphOf(context.Background(), names)
	return (*Graph)(part), err
}

func (g *Graph) String() string {
	return fmt.Sprintf("graph of %d nodes and %d arcs", g.Nodes(), g.Arcs())
}

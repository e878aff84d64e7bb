package graph

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/welmax/welmax/internal/model/csr"
)

// Arc says that From can influence To.
type Arc struct {
	From, To string
	// Weight is a weight or a probability, as the Probability rule reads it.
	// When it is zero on all arcs they carry no values.
	Weight float64
}

// Options says how arcs become a graph. Nil means the zero value.
type Options struct {
	// Undirected adds each arc in both directions.
	Undirected bool
	// Reverse turns each arc around, as a list of "A follows B" needs.
	Reverse bool
	// Probability is the rule for the arcs' probabilities. Zero means Auto.
	Probability Probability
	// Nodes adds nodes that may have no arcs.
	Nodes []string
	// Name labels the graph in tables and figures.
	Name string
}

// New builds a graph. Self-loops and all but the first of repeated arcs are
// dropped, and counted in its Info. Under [Weighted] their weights add up.
func New(arcs []Arc, options *Options) (*Graph, error) {
	if options == nil {
		options = &Options{}
	}
	var builder csr.Builder
	for _, name := range options.Nodes {
		builder.Node(name)
	}
	valued := options.Probability == Column || slices.ContainsFunc(arcs, func(arc Arc) bool { return arc.Weight != 0 })
	for _, arc := range arcs {
		if from, to := builder.Node(arc.From), builder.Node(arc.To); valued {
			builder.WeightedArc(from, to, arc.Weight)
		} else {
			builder.Arc(from, to)
		}
	}
	built, err := builder.Build(context.Background(), csr.Options{
		Undirected: options.Undirected, Reverse: options.Reverse, Probability: string(options.Probability),
	})
	if bad, ok := errors.AsType[*csr.WeightError](err); ok {
		return nil, fmt.Errorf("arc %q → %q: %w", arcs[bad.Arc].From, arcs[bad.Arc].To, err)
	} else if err != nil {
		return nil, err
	}
	built.Describe(func(info *csr.Info) { info.Name = options.Name })
	return (*Graph)(built), nil
}

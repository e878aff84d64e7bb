package csr

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// MaxNodes is the most nodes that a graph can hold.
const MaxNodes = math.MaxInt32 - 1

// Options says how arcs become a graph. The zero value gives a directed graph
// with automatic probabilities, built on every core.
type Options struct {
	Undirected, Reverse bool
	// Probability is auto, wc, weighted, column, trivalency or a number.
	Probability string
	Workers     int
}

// Pair is an arc between numbered nodes.
type Pair struct{ From, To uint32 }

// Builder collects named nodes and arcs. Its zero value is ready.
type Builder struct {
	numbers map[string]int32
	names   []string
	pairs   []Pair
	weights []float64
}

// Node returns the builder's number for name, adding the node if it is new.
func (b *Builder) Node(name string) int32 {
	v, known := b.numbers[name]
	if !known {
		if b.numbers == nil {
			b.numbers = map[string]int32{}
		}
		v = int32(len(b.names))
		b.numbers[name] = v
		b.names = append(b.names, name)
	}
	return v
}

// Arc adds an arc without a value.
func (b *Builder) Arc(from, to int32) {
	b.pairs = append(b.pairs, Pair{uint32(from), uint32(to)})
}

// WeightedArc adds an arc with a weight or probability. Either every arc has
// one or none does.
func (b *Builder) WeightedArc(from, to int32, weight float64) {
	b.Arc(from, to)
	b.weights = append(b.weights, weight)
}

// Build makes the graph and empties the builder. An unusable weight gives a
// *WeightError.
func (b *Builder) Build(ctx context.Context, options Options) (*Graph, error) {
	added := *b
	*b = Builder{}
	if added.weights != nil && len(added.weights) != len(added.pairs) {
		return nil, fmt.Errorf("%d of %d arcs have a value; give one to all or to none",
			len(added.weights), len(added.pairs))
	}
	if _, unnamed := added.numbers[""]; unnamed {
		return nil, errors.New("a node has an empty name; name every node")
	}
	slices.SortFunc(added.names, compareNames)
	renumbered := make([]uint32, len(added.names))
	for v, name := range added.names {
		renumbered[added.numbers[name]] = uint32(v)
	}
	for i, pair := range added.pairs {
		added.pairs[i] = Pair{renumbered[pair.From], renumbered[pair.To]}
	}
	return assemble(ctx, packNames(added.names), [][]Pair{added.pairs}, added.weights, options)
}

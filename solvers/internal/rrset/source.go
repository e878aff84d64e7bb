// Package rrset draws reverse reachable (RR) sets and picks the nodes that cover them.
//
// An RR set is a random root with the nodes that reach it along live arcs.
// Seeds meet an RR set as often as they reach a random node, so the roots' total
// weight times the share of sets that they cover is an unbiased estimate of their
// spread (Borgs, Brautbar, Chayes and Lucier, SODA 2014).
package rrset

import (
	"math"
	"math/big"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
)

// Source is all that RR sets are drawn from, and that says which nodes may cover them.
type Source struct {
	diffusion.Model
	Resources
	Roots *Roots
	// Worth multiplies each node's gain when nodes are compared: zero bars a node,
	// and the inverse of its cost ranks by gain for cost. Nil means 1 for all.
	Worth []int32
}

// NewSource returns a Source whose roots follow the model's weights. It has
// fewer workers than asked for if the memory does not hold their scratch space.
func NewSource(model diffusion.Model, resources Resources) Source {
	s := Source{Model: model, Resources: resources, Roots: NewRoots(model.Graph.Nodes(), model.Weights)}
	s.Workers = min(s.Workers, s.mostWorkers())
	return s
}

// WorthOf returns a node's Worth.
func (s Source) WorthOf(v int32) int64 {
	if s.Worth == nil {
		return 1
	}
	return int64(s.Worth[v])
}

// Roots is a distribution of roots, in proportion to their weight.
type Roots struct {
	// Mass is the total weight.
	Mass  float64
	nodes int
	// step is that of Sweep.
	step uint64
	// table is Walker's alias table, or nil if every node weighs 1.
	table []aliasEntry
}

type aliasEntry struct {
	keep        uint64
	node, alias int32
}

// NewRoots returns the distribution for some weights. Nil means 1 for every node.
func NewRoots(nodes int, weights []float64) *Roots {
	if weights == nil {
		return &Roots{Mass: float64(nodes), nodes: nodes, step: goldenStep(nodes)}
	}
	r := &Roots{}
	for v, weight := range weights {
		if weight > 0 {
			r.Mass += weight
			r.table = append(r.table, aliasEntry{keep: rng.FixedProb(1), node: int32(v)})
		}
	}
	r.nodes = len(r.table)
	r.step = goldenStep(r.nodes)

	// Vose's construction: each entry below the mean is filled up by one above it.
	shares := make([]float64, r.nodes)
	var small, large []int
	file := func(k int) {
		if shares[k] < 1 {
			small = append(small, k)
		} else {
			large = append(large, k)
		}
	}
	for k, entry := range r.table {
		shares[k] = weights[entry.node] / r.Mass * float64(r.nodes)
		file(k)
	}
	for len(small) > 0 && len(large) > 0 {
		below, above := small[len(small)-1], large[len(large)-1]
		small, large = small[:len(small)-1], large[:len(large)-1]
		r.table[below].keep = rng.FixedProb(shares[below])
		r.table[below].alias = r.table[above].node
		shares[above] -= 1 - shares[below]
		file(above)
	}
	return r
}

// goldenStep returns a step near nodes/φ that is coprime to nodes, so that any
// stretch of its multiples is evenly spread.
func goldenStep(nodes int) uint64 {
	step := big.NewInt(int64(float64(nodes) / math.Phi))
	one := big.NewInt(1)
	for new(big.Int).GCD(nil, nil, step, big.NewInt(int64(nodes))).Cmp(one) != 0 {
		step.Add(step, one)
	}
	return step.Uint64()
}

// Draw fills roots with independent ones.
func (r *Roots) Draw(random *rng.Stream, roots []int32) {
	for lane := range roots {
		roots[lane] = r.resolve(random, random.Below(r.nodes))
	}
}

// Sweep fills roots with those from position first on, of a sequence that visits
// all nodes before it repeats one. That stratifies the roots, and so takes the
// noise out of what a node gains by covering itself. The RR sets are then not
// identically distributed, so no proof may rest on them.
func (r *Roots) Sweep(random *rng.Stream, first uint64, roots []int32) {
	nodes, step := uint64(r.nodes), r.step
	position := first % nodes * step % nodes
	for lane := range roots {
		roots[lane] = r.resolve(random, int(position))
		position += step
		if position >= nodes {
			position -= nodes
		}
	}
}

func (r *Roots) resolve(random *rng.Stream, position int) int32 {
	if r.table == nil {
		return int32(position)
	}
	entry := r.table[position]
	if rng.Hit(random.Uint64(), entry.keep) == 1 {
		return entry.node
	}
	return entry.alias
}

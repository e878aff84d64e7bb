// Package prima ranks seeds so that the prefix for each of several budgets is
// near-optimal in spread.
//
// There are two ways. The paper's PRIMA+ draws enough RR sets for any choice to
// be safe (imm.go). That is best where no node expects more than one live in-arc,
// as under weighted cascade and linear threshold. Under any other probabilities
// RR sets may be huge, so the ranking is made by whatever is cheap (staged.go) and
// proved afterwards on fresh samples (verify.go). docs/certificate.md has the proof.
package prima

import (
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// GreedyRatio is the share of the optimum that greedy coverage is sure to reach.
const GreedyRatio = 1 - 1/math.E

// maxIMMNodes is the largest graph on which PRIMA+'s own RR sets, at some 400
// bytes a node, are worth their memory.
const maxIMMNodes = 1 << 22

// Goal says what a ranking must achieve: with probability 1 − n^−Ell, the prefix
// for each budget, together with the placed seeds, reaches 1 − 1/e − Epsilon of
// the most that it could.
type Goal struct {
	// Budgets are positive, in any order.
	Budgets      []int
	Epsilon, Ell float64
	// Samples, if positive, replaces the number of RR sets that Epsilon and Ell demand.
	Samples int
	// OptLowerBound is a value that the best seeds, with the placed ones, surely
	// reach. Zero means that none is known.
	OptLowerBound float64
}

// Method names a way to rank nodes.
type Method string

// The methods.
const (
	ByIMM       Method = "PRIMA+"
	ByRRSets    Method = "staged RR sets"
	BySnapshots Method = "staged RR sets and snapshots"
)

// Outcome is a ranking with the work behind it.
type Outcome struct {
	Method Method
	// Nodes are in greedy order, and Gains is the spread that each adds.
	Nodes []int32
	Gains []float64
	// Base is the spread of the placed seeds alone.
	Base float64
	// Drawn counts all RR sets, and Worlds the live-edge snapshots that gains were measured in.
	Drawn, Worlds int
	// Proofs holds what was proved of each budget's prefix, if the ranking was checked on fresh
	// samples. Its Gains then have no guarantee of their own.
	Proofs map[int]Proof
	// Unproved is set if the optimum is too small to measure, so the goal may be missed.
	Unproved bool
}

// Proof bounds the spread of a prefix from below, and that of any as many nodes from above.
type Proof struct{ Lower, Upper float64 }

// Total returns the spread that the first k nodes add.
func (o Outcome) Total(k int) (total float64) {
	for _, gain := range o.Gains[:min(k, len(o.Gains))] {
		total += gain
	}
	return total
}

// Saturated reports whether the nodes add next to nothing to the placed seeds.
func (o Outcome) Saturated() bool { return o.Total(len(o.Gains)) <= negligible*o.Base }

// negligible is the share of the placed seeds' spread under which a gain is not worth measuring.
const negligible = 0.01

// Rank orders nodes by the spread that they add to the placed seeds, up to the
// largest budget or as far as they gain. The ranking and its proof draw on
// different streams.
func Rank(ctx context.Context, source rrset.Source, placed []diffusion.Offer, ranking, proof rng.Stream, goal Goal) (Outcome, error) {
	rule := rrset.Marginal(placed)
	plain := source.Weights == nil && source.Graph.Nodes() <= maxIMMNodes
	if source.Live.Subcritical() && (plain || goal.Samples > 0) {
		return RankByIMM(ctx, source, rule, ranking, goal)
	}
	outcome, err := Staged(ctx, source, placed, ranking, Length{Seeds: slices.Max(goal.Budgets)}, goal)
	if err != nil || goal.Samples > 0 || goal.Epsilon >= GreedyRatio {
		return outcome, err
	}
	// The proof, and PRIMA+ should that fail, each get half of the risk.
	goal.Ell += 1 / math.Log2(float64(max(source.Graph.Nodes(), 2)))
	proofs, drawn, err := verify(ctx, source, placed, outcome.Nodes, proof.Sub(0), goal)
	outcome.Drawn += drawn
	outcome.Proofs = proofs
	if err != nil || proofs != nil {
		return outcome, err
	}
	fallback, err := RankByIMM(ctx, source, rule, proof.Sub(1), goal)
	fallback.Drawn += outcome.Drawn
	return fallback, err
}

// logRisk returns ln(1/δ) for the goal's risk δ.
func (g Goal) logRisk(nodes int) float64 { return g.Ell * math.Log(float64(max(nodes, 2))) }

func square(x float64) float64 { return x * x }

func nodesOf(seeds []diffusion.Offer) []int32 {
	nodes := make([]int32, len(seeds))
	for k, seed := range seeds {
		nodes[k] = seed.Node
	}
	return nodes
}

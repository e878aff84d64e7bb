package graph

import (
	"strconv"

	"github.com/welmax/welmax/internal/model/csr"
)

// Probability is a rule that gives each arc its probability: one of the
// constants, or a number from [Constant]. The zero value means Auto.
type Probability string

// The named rules.
const (
	// Auto is Column when the arcs' values all lie in [0, 1] and are not all
	// 0 or 1, and otherwise WeightedCascade. The graph's Info says which.
	Auto Probability = "auto"
	// WeightedCascade is 1/in-degree of the arc's head, as in the paper.
	WeightedCascade Probability = "wc"
	// Weighted is the arc's weight over the total weight into its head.
	Weighted Probability = "weighted"
	// Column takes the arcs' values as probabilities.
	Column Probability = "column"
	// Trivalency is 0.1, 0.01 or 0.001, by a draw that is fixed for a graph.
	Trivalency Probability = "trivalency"
)

// Constant gives every arc the probability p.
func Constant(p float64) Probability {
	return Probability(strconv.FormatFloat(p, 'g', -1, 64))
}

// ParseProbability checks that text is a rule's name or a number from 0 to 1.
func ParseProbability(text string) (Probability, error) {
	return Probability(text), csr.CheckProbability(text)
}

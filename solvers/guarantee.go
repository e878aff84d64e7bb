package solvers

import (
	"fmt"
	"math"
	"slices"

	"github.com/welmax/welmax/solvers/internal/prima"
)

// greedyGuarantee returns the guarantee factor·(1 − 1/e − ε), if the settings and the ranking back it.
func (in *instance) greedyGuarantee(ranking prima.Outcome, factor float64, formula string) Guarantee {
	switch {
	case in.Tastes != nil:
		return Guarantee{Reason: "it takes no account of tastes, and its proof needs the same utilities for all nodes; search does both"}
	case in.Samples > 0:
		return Guarantee{Reason: "the number of samples was set by hand rather than derived from ε"}
	case ranking.Unproved:
		return Guarantee{Reason: "the best seeds reach less than an average node's weight, which is too little to measure"}
	case in.Epsilon >= prima.GreedyRatio:
		return Guarantee{Reason: fmt.Sprintf("ε = %g is not below 1 − 1/e", in.Epsilon)}
	}
	return Guarantee{
		Ratio:      factor * (prima.GreedyRatio - in.Epsilon),
		Confidence: 1 - math.Pow(float64(max(in.Graph.Nodes(), 2)), -in.Ell),
		Reason:     formula,
	}
}

// spreadGuarantee holds for any allocation that seeds all of PRIMA+'s nodes:
// each node that they reach gains at least u_min, and none gains over u_max.
func (in *instance) spreadGuarantee(ranking prima.Outcome) Guarantee {
	truncated := in.Catalog.Truncated()
	least := slices.Min(truncated)
	if least <= 0 {
		return Guarantee{Reason: fmt.Sprintf("u_min is 0, as %q alone never has a positive utility", in.ItemName(slices.Index(truncated, least)))}
	}
	return in.greedyGuarantee(ranking, least/in.Catalog.ExpectedBest(), "(u_min/u_max)(1 − 1/e − ε)")
}

// singleItemGuarantee holds for the best single item on PRIMA+'s nodes.
func (in *instance) singleItemGuarantee(ranking prima.Outcome) Guarantee {
	switch {
	case len(in.Fixed) > 0:
		return Guarantee{Reason: "the bound of 1/m needs an empty fixed allocation"}
	case !in.Catalog.Subadditive():
		return Guarantee{Reason: "the bound of 1/m fails where a bundle is worth more than its items apart"}
	}
	return in.greedyGuarantee(ranking, 1/float64(len(in.ItemOrder)), fmt.Sprintf("(1/m)(1 − 1/e − ε) with m = %d", len(in.ItemOrder)))
}

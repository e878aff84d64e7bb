package solvers

import (
	"fmt"
	"math"
	"time"

	"github.com/welmax/welmax/uic"
)

// Result is what a solver found.
type Result struct {
	// Solver is the name that [Named] knows it by.
	Solver string
	// Items are the items' names in listed order.
	Items []string
	// Allocation has a list for every item: its fixed seeds, then the new ones.
	Allocation uic.Allocation
	// Spent is what the new seeds cost. Without costs, that is their number.
	Spent float64
	// Guarantee is what the algorithm promises for this problem.
	Guarantee Guarantee
	// Certificate is what was proved of this allocation, or nil.
	Certificate *Certificate
	// Floors says how the problem's floors fared, or is nil if it has none.
	Floors *FloorReport
	// Fairness is set by [Search] for a problem with maximin, group floors or group budgets.
	Fairness *FairnessReport
	// Ranking says how nodes were ranked: "PRIMA+", "staged RR sets" or "staged RR sets and
	// snapshots". It is empty if the solver ranks none by spread.
	Ranking string
	// Samples and Simulations count the reverse samples and diffusions used.
	Samples, Simulations int
	Elapsed              time.Duration
	// Warnings each state a cause and its cure.
	Warnings []string
}

// Guarantee promises, before any sampling, a share of the highest welfare that
// the budgets allow.
type Guarantee struct {
	// Ratio is that share, or zero if nothing is promised.
	Ratio float64 `json:"ratio"`
	// Confidence is the probability that the promise is kept.
	Confidence float64 `json:"confidence"`
	// Reason is the formula behind Ratio, or else the condition that fails.
	Reason string `json:"reason"`
}

func (g Guarantee) String() string {
	switch {
	case g.Ratio > 0:
		return claim(g.Ratio, g.Confidence) + ": " + g.Reason
	case g.Reason != "":
		return "none: " + g.Reason
	}
	return "none"
}

// Certificate bounds the welfare of one allocation from below, and that of
// every allocation within the budgets from above.
type Certificate struct {
	// Ratio is Lower/Upper, or 1 if there is no welfare to be had.
	Ratio float64 `json:"ratio"`
	Lower float64 `json:"lower"`
	Upper float64 `json:"upper"`
	// Confidence is the probability that both bounds hold.
	Confidence float64 `json:"confidence"`
	// Margin is the part of the gap, 1 − Ratio, that the two bounds give away to hold with
	// that confidence. A smaller Epsilon shrinks it, and may tighten the upper bound further.
	Margin float64 `json:"margin,omitempty"`
	// Bound names the argument that gave Upper: "joint", "layered", "by group", or "every node" if
	// neither improved on giving every node its best option. docs/certificate.md proves them.
	Bound string `json:"bound,omitempty"`
	// Warning gives the reason for a Ratio below 0.8, or for one that the memory limit lowered.
	Warning string `json:"warning,omitempty"`
	// Objective is uic.Maximin if both bounds are on the least group's utility instead of the welfare, and else empty.
	Objective uic.Objective `json:"objective,omitempty"`
}

func (c Certificate) String() string { return claim(c.Ratio, c.Confidence) }

// claim rounds down, so that it never says more than is known.
func claim(ratio, confidence float64) string {
	down := func(share, steps float64) float64 { return math.Floor(share*steps+1e-9) / (steps / 100) }
	return fmt.Sprintf("at least %g%% of the best possible, with confidence %g%%", down(ratio, 1e3), down(confidence, 1e5))
}

// FloorReport says whether floors on adopters were met, and at what price.
type FloorReport struct {
	// Met reports whether the estimated adopters reach every floor, those of groups included.
	Met      bool                    `json:"met"`
	Floors   map[string]float64      `json:"floors"`
	Adopters map[string]uic.Estimate `json:"adopters"`
	// Cost is the welfare given up against the best allocation found without floors.
	Cost uic.Estimate `json:"cost"`
}

// seedCount counts a node once for each item that it is given.
func seedCount(allocation uic.Allocation) (seeds int) {
	for _, nodes := range allocation {
		seeds += len(nodes)
	}
	return seeds
}

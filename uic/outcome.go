package uic

import (
	"fmt"
	"math"
)

// Estimate is a mean with its standard error, which is zero when it is exact.
//
// The error of a simulated mean is that of the simulation alone: it takes the seeds,
// the probabilities and the utilities as given. The true expectation lies within two
// standard errors of the mean about 95% of the time.
type Estimate struct {
	Mean   float64 `json:"mean"`
	StdErr float64 `json:"stderr"`
}

// String gives the mean to the second digit of its standard error.
func (e Estimate) String() string {
	if !(e.StdErr > 1e-12*math.Abs(e.Mean)) {
		return fmt.Sprintf("%.10g", e.Mean)
	}
	if e.StdErr < 1e-15 || e.StdErr > 1e15 {
		return fmt.Sprintf("%.6g ± %.2g", e.Mean, e.StdErr)
	}
	decimals := max(0, 1-int(math.Floor(math.Log10(e.StdErr))))
	return fmt.Sprintf("%.*f ± %.*f", decimals, e.Mean, decimals, e.StdErr)
}

// Outcome is what an allocation achieves.
type Outcome struct {
	// Items are the items' names in listed order.
	Items []string
	// Welfare is the expected total utility of all nodes, each times its weight.
	Welfare Estimate
	// Adopters is the expected number of nodes that end up holding each item.
	Adopters map[string]Estimate
	// Simulations is the number of diffusions run, or zero if all is exact.
	Simulations int
	// Steps follows the adopters from the seeds' step to the last of any diffusion.
	Steps []Step
	// Groups is nil unless the problem has groups.
	Groups GroupOutcomes
	// ByNode is nil unless the simulation's settings ask for it.
	ByNode *NodeAdoption
	// Warnings each state a cause and its cure.
	Warnings []string
}

// Step holds the expected adopters of each item by the end of a time step.
type Step struct {
	// Time is 1 for the seeds' own step.
	Time     int
	Adopters map[string]Estimate
}

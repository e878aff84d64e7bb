package search

import (
	"fmt"

	"github.com/welmax/welmax/solvers/internal/job"
)

// checkScale refuses utilities and weights whose squares, in a variance, would leave the range of a float64.
func checkScale(j *job.Job) error {
	const least, most = 1e-120, 1e120
	utility := j.Catalog.ExpectedBest()
	weight := j.Source.Roots.Mass / float64(j.Graph.Nodes())
	for _, amount := range []float64{utility, weight, utility * weight} {
		if utility != 0 && !(least <= amount && amount <= most) {
			return fmt.Errorf("the best utility is %.3g and the mean weight of a node %.3g; both, and their product, must lie between "+
				"%.0g and %.0g for sampling errors to be computed, so give them in other units, which changes no plan", utility, weight, least, most)
		}
	}
	return nil
}

package experiment

import (
	"cmp"
	"math"

	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/uic"
)

// splitSeed gives each split of a log random numbers of its own. The stride keeps those of nearby seeds apart.
func splitSeed(seed, split uint64) uint64 { return cmp.Or(seed, 1) + split<<32 }

// shareSimulations divides the usual number of simulations among the splits, since their errors average out.
func (s *scenarioScorer) shareSimulations(splits int) {
	const leastForEach = 500
	s.simulations = max(leastForEach, diffusion.DefaultSimulations/splits)
}

// average returns the mean of a figure over the splits, with its standard error between logs.
//
// The splits share one log, so more of them do not remove its sampling error. Suppose that a figure
// is a mean over one part of the log, and that sizeRatio is the size of that part over the size of
// the other. Then the variance of its average over J splits is sizeRatio + 1/J times its variance
// between splits (Nadeau and Bengio, "Inference for the Generalization Error", Machine Learning 2003).
// The simulation's part of that variance is independent between splits, and is only divided by J.
func average[T any](trials []T, sizeRatio float64, figure func(T) uic.Estimate) uic.Estimate {
	var means, simulationErrors stats.Sum
	for _, t := range trials {
		means.Add(figure(t).Mean)
		simulationErrors.Add(figure(t).StdErr)
	}
	splits := float64(len(trials))
	estimate := uic.Estimate{Mean: means.Mean(), StdErr: simulationErrors.Mean() / math.Sqrt(splits)}
	if splits > 1 {
		ofMean := means.StdErr() * means.StdErr()
		ofLog := sizeRatio * splits * max(0, ofMean-estimate.StdErr*estimate.StdErr)
		corrected := math.Sqrt(ofMean + ofLog)
		estimate.StdErr = max(estimate.StdErr, stats.StudentFactor(splits-1)*corrected)
	}
	return estimate
}

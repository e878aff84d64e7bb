package hazard

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// shrink sets each factor to its estimate under a Gamma(shape, shape) prior,
// given its credit and the credit that a factor of 1 would expect. It then
// divides the factors by their mean, which it returns for the caller to move
// into their common scale. That leaves the likelihood as it is, raises the prior,
// and saves EM the many iterations that it would take to do the same.
func shrink(factors, credit, exposure []float64, shape float64) (mean float64) {
	for i := range factors {
		factors[i] = (credit[i] + shape) / (max(0, exposure[i]) + shape)
	}
	return normalise(factors)
}

// fitWithoutPrior is shrink without a prior. It leaves the factors as they are if none has any credit.
func fitWithoutPrior(factors, credit, exposure []float64) (mean float64) {
	if floats.Sum(credit) == 0 {
		return 1
	}
	for i := range factors {
		factors[i] = 0
		if exposure[i] > 0 {
			factors[i] = credit[i] / exposure[i]
		}
	}
	return normalise(factors)
}

// normalise divides the factors by their mean, and returns it.
func normalise(factors []float64) (mean float64) {
	mean = floats.Sum(factors) / float64(len(factors))
	floats.Scale(1/mean, factors)
	return mean
}

// logGamma returns the log density of the factors' logarithms under a
// Gamma(shape, shape) prior, less that at its mode.
func logGamma(factors []float64, shape float64) float64 {
	var total logProduct
	for _, factor := range factors {
		total.multiply(factor)
		total.log += 1 - factor
	}
	return shape * total.value()
}

// logProduct sums logarithms while taking few of them. Its zero value is the empty sum.
type logProduct struct {
	log float64
	// pending is a product whose logarithm is not yet in log, or 0 for none.
	pending float64
}

func (p *logProduct) multiply(x float64) {
	// Within these bounds, one more factor cannot leave the range of a float.
	const low, high = 1e-150, 1e150
	if p.pending != 0 {
		x *= p.pending
	}
	p.pending = x
	if x < low || x > high {
		p.log += math.Log(x)
		p.pending = 0
	}
}

func (p *logProduct) value() float64 {
	if p.pending == 0 {
		return p.log
	}
	return p.log + math.Log(p.pending)
}

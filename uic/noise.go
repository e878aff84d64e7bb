package uic

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Noise is the distribution of the random term in an item's utility, given by
// its quantile function on [0, 1]. Quantile(0) and Quantile(1) are its bounds,
// and may be infinite. The model takes its mean to be zero.
//
// Any type with this method will do, gonum's distuv distributions included. It
// is called from several goroutines.
type Noise = interface {
	Quantile(p float64) float64
}

// Normal is Gaussian noise with standard deviation Sigma.
type Normal struct{ Sigma float64 }

// Quantile implements [Noise].
func (n Normal) Quantile(p float64) float64 {
	if n.Sigma == 0 {
		return 0
	}
	return n.Sigma * math.Sqrt2 * math.Erfinv(2*p-1)
}

// Uniform is noise spread evenly over [−HalfWidth, HalfWidth].
type Uniform struct{ HalfWidth float64 }

// Quantile implements [Noise].
func (u Uniform) Quantile(p float64) float64 { return u.HalfWidth * (2*p - 1) }

// TruncatedNormal is Gaussian noise with standard deviation Sigma, conditioned
// on lying within [−Bound, Bound].
type TruncatedNormal struct{ Sigma, Bound float64 }

// Quantile implements [Noise].
func (t TruncatedNormal) Quantile(p float64) float64 {
	if t.Sigma == 0 {
		return 0
	}
	cut := distuv.UnitNormal.CDF(-t.Bound / t.Sigma)
	return max(-t.Bound, min(t.Bound, Normal{t.Sigma}.Quantile(min(1, cut+p*(1-2*cut)))))
}

// Discrete is noise that takes each of the listed values, in rising order,
// with equal probability. It is the only noise that [Exact] can enumerate.
type Discrete []float64

// Quantile implements [Noise].
func (d Discrete) Quantile(p float64) float64 {
	if len(d) == 0 {
		return math.NaN()
	}
	return d[max(0, min(int(p*float64(len(d))), len(d)-1))]
}

// Values returns the possible values.
func (d Discrete) Values() []float64 { return d }

// checkNoise probes the quantile function, and returns noise that the caller
// can no longer change.
func checkNoise(noise Noise) (checked Noise, err error) {
	switch n := noise.(type) {
	case nil:
		return nil, nil
	case Discrete:
		if len(n) == 0 {
			return nil, errors.New("discrete noise has no values; list some, or leave the noise out")
		}
		noise = Discrete(slices.Sorted(slices.Values(n)))
	case TruncatedNormal:
		if !(n.Bound > 0 && n.Sigma >= 0) {
			return nil, fmt.Errorf("truncated normal noise has sigma %v and bound %v; make both positive", n.Sigma, n.Bound)
		}
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the noise's Quantile panicked (%v); it must accept every p from 0 to 1", cause)
		}
	}()
	previous := math.Inf(-1)
	for _, p := range []float64{0, 0x1p-53, 0.001, 0.25, 0.5, 0.75, 0.999, 1 - 0x1p-53, 1} {
		value := noise.Quantile(p)
		if !(value >= previous) || (p > 0 && p < 1 && !isModerate(value)) {
			return nil, fmt.Errorf("the noise %+v has the quantile %v at %v; quantiles must be finite and rise, so a spread cannot be negative", noise, value, p)
		}
		previous = value
	}
	return noise, nil
}

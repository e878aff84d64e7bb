// Package stats accumulates a mean and its uncertainty from a stream of
// observations, in parts that can be merged.
package stats

import "math"

// Sum holds the moments of the observations so far, by Welford's method. Its zero value is empty.
type Sum struct {
	count, mean float64
	// squares and cubes add up powers of the deviations from the mean, each deviation
	// times scale. That keeps them from overflowing or vanishing for observations as
	// extreme as 1e200 or 1e-200. The scale is a power of two, so it changes no digit.
	squares, cubes, scale float64
}

// SumOf returns the Sum of count observations with the given total and total of squares.
// It knows nothing of their skewness.
func SumOf(count int, total, squares float64) Sum {
	if count == 0 {
		return Sum{}
	}
	mean := total / float64(count)
	return Sum{count: float64(count), mean: mean, squares: max(0, squares-total*mean), scale: 1}
}

// Add records one observation.
func (s *Sum) Add(x float64) {
	delta := x - s.mean
	if s.scale == 0 || math.Abs(delta)*s.scale > 1 {
		s.rescale(scaleFor(delta))
	}
	s.count++
	shift := delta / s.count
	s.mean += shift
	square := (delta * s.scale) * ((x - s.mean) * s.scale)
	s.cubes += shift * s.scale * (square*(s.count-2) - 3*s.squares)
	s.squares += square
}

// Merge records other's observations (Chan, Golub and LeVeque's update, with Pébay's for the cubes).
// Merging in a fixed order keeps the bits the same for any number of workers.
func (s *Sum) Merge(other Sum) {
	if other.count == 0 {
		return
	}
	total := s.count + other.count
	delta := other.mean - s.mean
	s.rescale(min(other.scale, scaleFor(delta)))
	other.rescale(s.scale)
	d := delta * s.scale
	s.cubes += other.cubes + d*d*d*s.count*other.count*(s.count-other.count)/(total*total) +
		3*d*(s.count*other.squares-other.count*s.squares)/total
	s.squares += other.squares + d*d*s.count*other.count/total
	s.mean += delta * (other.count / total)
	s.count = total
}

// scaleFor returns a power of two that brings a deviation to at most 1.
func scaleFor(deviation float64) float64 {
	_, exponent := math.Frexp(max(math.Abs(deviation), 0x1p-1000))
	return math.Ldexp(1, -exponent)
}

// rescale lowers the scale to the given one, unless it is lower already.
func (s *Sum) rescale(scale float64) {
	switch {
	case s.scale == 0:
		s.scale = scale
	case scale < s.scale:
		factor := scale / s.scale
		s.squares *= factor * factor
		s.cubes *= factor * factor * factor
		s.scale = scale
	}
}

// Shifted returns the Sum that the observations would have if each were larger by an amount.
func (s Sum) Shifted(amount float64) Sum {
	s.mean += amount
	return s
}

// Count returns the number of observations.
func (s Sum) Count() int { return int(s.count) }

// Mean returns the mean of the observations.
func (s Sum) Mean() float64 { return s.mean }

// StdErr returns the standard error of the mean. It needs two observations.
func (s Sum) StdErr() float64 {
	if s.squares == 0 {
		return 0
	}
	return math.Sqrt(s.squares/max(s.count-1, 1)/max(s.count, 1)) / s.scale
}

// TailDeviation returns the size of the third central moment over the second. It is near
// zero for a symmetric sample. Where a few outliers on one side make up the
// variance, it is how far they lie from the rest.
func (s Sum) TailDeviation() float64 {
	if s.squares == 0 {
		return 0
	}
	return math.Abs(s.cubes) / s.squares / s.scale
}

// BernsteinMargin bounds how far the mean of independent observations within a range of
// the given width lies to one side of its expectation, except with probability
// delta: the empirical Bernstein bound of Maurer and Pontil (COLT 2009).
func (s Sum) BernsteinMargin(width, delta float64) float64 {
	if s.count < 2 {
		return width
	}
	confidence := math.Log(2 / delta)
	return s.StdErr()*math.Sqrt(2*confidence) + 7*width*confidence/(3*(s.count-1))
}

// ChernoffUpper bounds the expectation of a sum of independent terms in [0, c] from its
// observed value, except with probability δ, where a = c·ln(1/δ). It is Chernoff's
// bound for the lower tail, solved for the expectation.
func ChernoffUpper(observed, a float64) float64 {
	root := math.Sqrt(observed+a/2) + math.Sqrt(a/2)
	return root * root
}

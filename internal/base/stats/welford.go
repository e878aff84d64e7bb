// Package stats accumulates a mean and its uncertainty from a stream of
// observations, in parts that can be merged.
package stats

import "math"

// Sum holds the moments of the observations so far, by Welford's method. Its zero value is empty.
type Sum struct {
	count, mean, squares float64
}

// Add records one observation.
func (s *Sum) Add(x float64) {
	s.count++
	delta := x - s.mean
	s.mean += delta / s.count
	s.squares += delta * (x - s.mean)
}

// Merge records other's observations (Chan, Golub and LeVeque's update).
// Merging in a fixed order keeps the bits the same for any number of workers.
func (s *Sum) Merge(other Sum) {
	if other.count == 0 {
		return
	}
	total, delta := s.count+other.count, other.mean-s.mean
	s.squares += other.squares + delta*delta*s.count*other.count/total
	s.mean += delta * (other.count / total)
	s.count = total
}

// Mean returns the mean of the observations.
func (s Sum) Mean() float64 { return s.mean }

// StdErr returns the standard error of the mean. It needs two observations.
func (s Sum) StdErr() float64 { return math.Sqrt(s.squares / max(s.count-1, 1) / max(s.count, 1)) }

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

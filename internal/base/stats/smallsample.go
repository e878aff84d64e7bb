package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// upperLevel is the upper end of a 95% interval.
const upperLevel = 0.975

// StudentQuantile returns how many standard errors a 95% interval reaches, if the error has so many degrees of freedom.
func StudentQuantile(degrees float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: max(1, degrees)}.Quantile(upperLevel)
}

// StudentFactor returns the ratio of Student's 97.5% quantile to the normal one. A
// standard error that has so many degrees of freedom is multiplied by it, so that
// the estimate ± 1.96 such errors is a 95% interval.
func StudentFactor(degrees float64) float64 {
	return StudentQuantile(degrees) / distuv.UnitNormal.Quantile(upperLevel)
}

// Residuals gathers independent terms of mean zero, to find the standard error of their sum.
type Residuals struct{ count, squares, fourths float64 }

// Add records one term.
func (r *Residuals) Add(x float64) {
	r.count++
	r.squares += x * x
	r.fourths += x * x * x * x
}

// StdErr returns the standard error of the sum, times its StudentFactor. The degrees of
// freedom are Satterthwaite's, and so are few where a few terms make up most of the variance.
func (r Residuals) StdErr() float64 {
	if r.count < 2 || r.squares == 0 {
		return 0
	}
	degrees := r.count - 1
	if excess := r.fourths - r.squares*r.squares/r.count; excess > 0 {
		degrees = min(degrees, 2*r.squares*r.squares/excess)
	}
	return StudentFactor(degrees) * math.Sqrt(r.squares*r.count/(r.count-1))
}

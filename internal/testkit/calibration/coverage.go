package calibration

import (
	"math"
	"testing"

	"github.com/welmax/welmax/uic"
)

// Coverage counts how often 95% intervals hold the truth. Its zero value is ready for use.
type Coverage struct{ trials, covered int }

// Add records whether one interval held the truth.
func (c *Coverage) Add(covered bool) {
	c.trials++
	if covered {
		c.covered++
	}
}

// AddEstimate records the interval of 1.96 standard errors on each side of an estimate.
func (c *Coverage) AddEstimate(estimate uic.Estimate, truth float64) {
	const rounding = 1e-9
	c.Add(math.Abs(estimate.Mean-truth) <= 1.96*estimate.StdErr+rounding*math.Abs(truth))
}

// Check fails the test if there were no intervals, or if under 90% of them held the truth.
// With too few to tell 90% from 95%, the limit is three standard errors below 95% instead.
func (c *Coverage) Check(t testing.TB, what string) {
	t.Helper()
	const stated, least = 0.95, 0.90
	limit := min(least, stated-3*math.Sqrt(stated*(1-stated)/float64(c.trials)))
	if c.trials == 0 || float64(c.covered) < limit*float64(c.trials) {
		t.Errorf("%s: only %d of %d intervals hold the truth", what, c.covered, c.trials)
		return
	}
	t.Logf("%s: %d of %d intervals hold the truth", what, c.covered, c.trials)
}

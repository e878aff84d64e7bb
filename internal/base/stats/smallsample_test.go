package stats

import (
	"math"
	"testing"
)

// The quantiles are from a printed table of Student's t.
func TestResidualsHaveFewerDegreesOfFreedomWithHeavyTails(t *testing.T) {
	var even, heavy Residuals
	for at := range 10 {
		even.Add(float64(1 - 2*(at%2)))
	}
	for _, x := range []float64{2, -2, 0, 0} {
		heavy.Add(x)
	}
	if got, want := even.StdErr(), 2.262/1.960*math.Sqrt(100.0/9); math.Abs(got/want-1) > 1e-3 {
		t.Errorf("ten equal terms give %v, want %v", got, want)
	}
	if got, want := heavy.StdErr(), 3.182/1.960*math.Sqrt(32.0/3); math.Abs(got/want-1) > 1e-3 {
		t.Errorf("four terms give %v, want %v", got, want)
	}
	// Among very many terms, two that carry all the variance leave 2·8²/32 = 4.
	for range 100_000 {
		heavy.Add(0)
	}
	if got, want := heavy.StdErr(), 2.776/1.960*math.Sqrt(8); math.Abs(got/want-1) > 1e-3 {
		t.Errorf("two large terms among many give %v, want %v", got, want)
	}
}

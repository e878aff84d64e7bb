package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestMomentsAgreeWithGonumAtAnyScale(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	values := make([]float64, 500)
	for k := range values {
		// Zeros come first, so that the scale must change on the way.
		values[k] = float64(min(k/7, 1)) * random.ExpFloat64()
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	want := []float64{mean, deviation / math.Sqrt(float64(len(values))), stat.Moment(3, values, nil) / stat.Moment(2, values, nil)}
	for _, unit := range []float64{1, 1e200, 1e-200} {
		var whole, merged Sum
		parts := make([]Sum, 1+len(values)/6)
		for k, value := range values {
			whole.Add(unit * value)
			parts[k/6].Add(unit * value)
		}
		for _, part := range parts {
			merged.Merge(part)
		}
		for _, sum := range []Sum{whole, merged} {
			for m, got := range []float64{sum.Mean(), sum.StdErr(), sum.TailDeviation()} {
				if !(math.Abs(got/unit/want[m]-1) < 1e-10) {
					t.Errorf("in units of %v, moment %d is %v, want %v", unit, m+1, got/unit, want[m])
				}
			}
		}
	}
}

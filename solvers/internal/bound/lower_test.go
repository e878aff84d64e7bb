package bound

import (
	"math"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
)

func TestLowerIsUnbiasedAndFailsNoMoreOftenThanDelta(t *testing.T) {
	const cases, repeats, delta = 40, 20, 0.1
	wrong := 0.0
	for seed := range uint64(cases) {
		problem := uictest.TinyCampaign(t, seed)
		nodes := problem.Graph.Names()
		problem.Fixed = uic.Allocation{"a": nodes[:2], "b": nodes[1:3]}
		welfare := uictest.Welfare(t, problem, nil)
		numbered := uictest.Must(compiled.New(problem))(t)
		var estimates stats.Sum
		for repeat := range uint64(repeats) {
			lower, _, err := Lower(t.Context(), numbered.Model, numbered.Fixed, rng.New(seed, "test").Sub(repeat), 1, delta, Precision{Margin: 0.1, Min: 100, Max: 100})
			if err != nil {
				t.Fatal(err)
			}
			estimates.Add(lower.Estimate)
			if lower.Proved > welfare*(1+1e-9) {
				wrong++
			}
		}
		uictest.Near(t, "the mean estimate", uic.Estimate{Mean: estimates.Mean(), StdErr: estimates.StdErr()}, welfare)
	}
	if trials := float64(cases * repeats); wrong > delta*trials+3*math.Sqrt(delta*(1-delta)*trials) {
		t.Errorf("%v of %v bounds are above the welfare", wrong, trials)
	}
}

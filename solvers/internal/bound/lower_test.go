package bound

import (
	"math"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
)

func TestLowerIsUnbiasedAndFailsNoMoreOftenThanDelta(t *testing.T) {
	const delta = 0.1
	t.Run("forward", func(t *testing.T) {
		checkLower(t, delta, func(p *compiled.Problem, random rng.Stream) (Bound, int, error) {
			return Lower(t.Context(), p.Model, p.Fixed, random, 1, delta, Precision{Margin: 0.1, Min: 100, Max: 100})
		})
	})
	t.Run("from roots", func(t *testing.T) {
		checkLower(t, delta, func(p *compiled.Problem, random rng.Stream) (Bound, int, error) {
			return LowerFromRoots(t.Context(), rrset.NewSource(p.Model, rrset.Resources{Workers: 1, Memory: 1 << 32}), p.Fixed, random, delta, 1000)
		})
	})
}

func checkLower(t *testing.T, delta float64, draw func(*compiled.Problem, rng.Stream) (Bound, int, error)) {
	const cases, repeats = 40, 20
	wrong := 0.0
	for seed := range uint64(cases) {
		problem := uictest.TinyCampaign(t, seed)
		nodes := problem.Graph.Names()
		problem.Fixed = uic.Allocation{"a": nodes[:2], "b": nodes[1:3]}
		welfare := uictest.Welfare(t, problem, nil)
		numbered := uictest.Must(compiled.New(problem))(t)
		var estimates stats.Sum
		for repeat := range uint64(repeats) {
			lower, _, err := draw(numbered, rng.New(seed, "test").Sub(repeat))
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

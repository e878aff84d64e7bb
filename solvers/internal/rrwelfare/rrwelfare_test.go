package rrwelfare_test

import (
	"fmt"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/solvers/internal/rrwelfare"
	"github.com/welmax/welmax/uic"
)

func TestRootsAgreeWithEnumeration(t *testing.T) {
	for seed := range uint64(120) {
		problem := uictest.TinyCampaign(t, seed)
		problem.Fixed = nil
		model := uictest.Model(t, problem)
		given := []uic.Allocation{{"a": {"0"}, "b": {"1", "2"}}, {"a": {"0", "3"}, "b": {"1", "3"}}}
		allocations := [][]diffusion.Offer{uictest.Must(model.Resolve(given[0]))(t), uictest.Must(model.Resolve(given[1]))(t)}
		source := rrset.NewSource(model, rrset.Resources{Workers: 2, Memory: 1 << 32})
		for a, sample := range uictest.Must(rrwelfare.Draw(t.Context(), source, allocations, rng.Stream(seed), 8000))(t) {
			var sum stats.Sum
			for _, value := range append(sample.Values, make([]float64, sample.Count-len(sample.Values))...) {
				sum.Add(value)
			}
			want := uictest.Enumerate(t, problem, given[a]).Welfare
			uictest.Near(t, fmt.Sprint("case ", seed), uic.Estimate{Mean: sample.Mean(), StdErr: sum.StdErr()}, want)
		}
	}
}

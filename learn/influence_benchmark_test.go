package learn_test

import (
	"fmt"
	"testing"

	"github.com/welmax/welmax/internal/testkit/adoptiontest"
	"github.com/welmax/welmax/learn"
)

// BenchmarkFitInfluence times the fit with all its checks, at about 0.1, 1 and 10 million adoptions.
func BenchmarkFitInfluence(b *testing.B) {
	truth := adoptiontest.WithUnevenSenders(adoptiontest.Network(50_000, 20, 0.01), 1)
	for _, items := range []int{3_300, 33_000, 330_000} {
		b.Run(fmt.Sprint("items=", items), func(b *testing.B) {
			log := adoptiontest.World{Items: items, Periods: 100, Outside: 24, MeanDelay: 4}.Log(truth, 1)
			var used learn.LogUse
			for b.Loop() {
				used = value(learn.FitInfluence(b.Context(), truth, log, nil)).Used
			}
			b.ReportMetric(float64(used.Adoptions), "adoptions")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(used.Exposures), "ns/exposure")
		})
	}
}

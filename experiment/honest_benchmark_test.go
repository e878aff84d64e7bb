package experiment_test

import (
	"fmt"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/testkit/adoptiontest"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// These benchmarks give the tables of docs/influence.md. Their metrics are results, not speeds.

func realNetwork(b *testing.B, name string) *graph.Graph {
	if name == "ciao" {
		trust := testenv.Data(b, "ciao/trust.txt.gz")
		return must(datasets.ReadGraph(b.Context(), trust, &datasets.GraphOptions{Reverse: true}))
	}
	b.Setenv("WELMAX_DATA", testenv.Data(b, "."))
	return must(datasets.Graph(name))
}

func fourGenres(g *graph.Graph) uic.Problem {
	return uic.Problem{Graph: g, Items: must(datasets.Items("lastfm")), Budgets: uic.Each(10)}
}

func BenchmarkInfluenceOnRealLogs(b *testing.B) {
	for _, c := range []struct {
		network, log string
		periods      int
	}{
		{"lastfm-friends", "hetrec2011-lastfm-2k/user_taggedartists.dat", 0},
		{"ciao", "ciao/rating.txt.gz", 72},
	} {
		for _, shrinkage := range []float64{0.5, 1, 2, 4, 8} {
			b.Run(fmt.Sprint(c.network, "/shrinkage=", shrinkage), func(b *testing.B) {
				problem := fourGenres(realNetwork(b, c.network))
				log := must(datasets.Adoptions(testenv.Data(b, c.log)))
				settings := &experiment.HonestSettings{
					Splits: 10, Solver: "seqgrd-nm",
					Fitting: learn.InfluenceSettings{Shrinkage: shrinkage, Periods: c.periods},
				}
				for b.Loop() {
					b.Log(must(experiment.HonestWelfare(b.Context(), problem, log, settings)))
				}
			})
		}
	}
}

func BenchmarkInfluenceOfAKnownConstant(b *testing.B) {
	for _, network := range []string{"lastfm-friends", "ciao", "nethept", "facebook"} {
		for _, c := range []struct{ truth, sharedTaste float64 }{{0.02, 0}, {0.005, 0}, {0, 0}, {0, 0.3}, {0, 0.7}} {
			b.Run(fmt.Sprint(network, "/p=", c.truth, "/taste=", c.sharedTaste), func(b *testing.B) {
				truth := must(realNetwork(b, network).WithProbability(graph.Constant(c.truth)))
				world := adoptiontest.World{Items: 2000, Periods: 60, Outside: 8, MeanDelay: 4, SharedTaste: c.sharedTaste}
				if network == "facebook" && c.truth == 0.02 {
					world.Items = 100 // Each reaches a large part of this dense network.
				}
				log := world.Log(truth, 1)
				var fit *learn.Influence
				for b.Loop() {
					fit = must(learn.FitInfluence(b.Context(), truth, log, nil))
				}
				b.ReportMetric(float64(fit.Used.Adoptions), "adoptions")
				b.Logf("%+v\n%+v", fit.Constant, *fit.Shuffle)
			})
		}
	}
}

func BenchmarkInfluenceOfUnevenSenders(b *testing.B) {
	for _, network := range []string{"lastfm-friends", "nethept"} {
		for _, items := range []int{300, 1000, 3000, 10_000, 30_000} {
			b.Run(fmt.Sprint(network, "/items=", items), func(b *testing.B) {
				constant := must(realNetwork(b, network).WithProbability(graph.Constant(0.02)))
				truth := fourGenres(adoptiontest.WithUnevenSenders(constant, 1))
				log := adoptiontest.World{Items: items, Periods: 60, Outside: 8, MeanDelay: 4}.Log(truth.Graph, 1)
				var fit *learn.Influence
				for b.Loop() {
					fit = must(learn.FitInfluence(b.Context(), truth.Graph, log, &learn.InfluenceSettings{NoChecks: true}))
				}
				best := trueWelfare(b, truth, truth.Graph).Mean
				assumed := must(truth.Graph.WithProbability(graph.WeightedCascade))
				b.ReportMetric(float64(fit.Used.Adoptions), "adoptions")
				b.ReportMetric(100*trueWelfare(b, truth, fit.Graph).Mean/best, "%learned")
				b.ReportMetric(100*trueWelfare(b, truth, assumed).Mean/best, "%in-degree")
			})
		}
	}
}

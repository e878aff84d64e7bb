package solvers_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// realNetwork reads a network of the registry from $WELMAX_DATA.
func realNetwork(t testing.TB, name string) *graph.Graph {
	t.Helper()
	for _, set := range datasets.Registry() {
		if set.Name == name {
			path := testenv.Data(t, set.Files[0].Name)
			t.Setenv("WELMAX_DATA", path[:len(path)-len(set.Files[0].Name)])
		}
	}
	t.Setenv("WELMAX_CACHE", t.TempDir())
	return uictest.Must(datasets.Graph(name))(t)
}

// The numbers of samples are those that SUBSIM draws at ε = 0.01.
func BenchmarkSampleAndSelect(b *testing.B) {
	for _, c := range []struct {
		network string
		samples int
	}{{"nethept", 145920}, {"slashdot", 22560}, {"power-law", 57920}} {
		for _, workers := range []int{1, 2} {
			b.Run(fmt.Sprintf("%s/workers=%d", c.network, workers), func(b *testing.B) {
				problem := uic.Problem{Graph: benchmarkNetwork(b, c.network), Items: rivals(b, []float64{1}), Budgets: uic.Each(50)}
				for b.Loop() {
					solve(b, "seqgrd-nm", problem, &solvers.Settings{Samples: c.samples, Workers: workers})
				}
			})
		}
	}
}

func BenchmarkSolvers(b *testing.B) {
	network := realNetwork(b, "nethept")
	for _, items := range []string{"lastfm", "c1", "c3", "three-item"} {
		for _, budget := range []int{10, 50} {
			problem := uic.Problem{Graph: network, Items: uictest.Must(datasets.Items(items))(b), Budgets: uic.Each(budget)}
			for _, name := range []string{"seqgrd-nm", "seqgrd", "maxgrd", "search"} {
				b.Run(fmt.Sprintf("%s/budget=%d/%s", items, budget, name), func(b *testing.B) {
					for b.Loop() {
						solve(b, name, problem, nil)
					}
				})
			}
		}
	}
}

// BenchmarkSimulation times diffusions on one core, of seeds that a solver chose.
func BenchmarkSimulation(b *testing.B) {
	for _, network := range []string{"nethept", "slashdot", "power-law"} {
		for _, items := range []string{"lastfm", "c1"} {
			b.Run(network+"/"+items, func(b *testing.B) {
				problem := uic.Problem{Graph: benchmarkNetwork(b, network), Items: uictest.Must(datasets.Items(items))(b), Budgets: uic.Each(10)}
				allocation := solve(b, "seqgrd-nm", problem, &solvers.Settings{Epsilon: 0.5}).Allocation
				runs := 20 + 1e8/int(problem.Graph.Arcs())
				perRun := func(b *testing.B) {
					b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*runs), "µs/diffusion")
				}
				b.Run("fast", func(b *testing.B) {
					for seed := uint64(1); b.Loop(); seed++ {
						uictest.Must(uic.Simulate(b.Context(), problem, allocation, &uic.Settings{Simulations: runs, Seed: seed, Workers: 1}))(b)
					}
					perRun(b)
				})
				b.Run("plain", func(b *testing.B) {
					plain, random := uictest.NewPlain(problem, allocation), rand.New(rand.NewPCG(1, 1))
					for b.Loop() {
						for range runs {
							plain.Run(random)
						}
					}
					perRun(b)
				})
			})
		}
	}
}

var powerLaw = sync.OnceValues(func() (*graph.Graph, error) { return datasets.PowerLaw(context.Background(), 1e6, 40e6, 1, nil) })

func benchmarkNetwork(b *testing.B, name string) *graph.Graph {
	if name == "power-law" {
		return uictest.Must(powerLaw())(b)
	}
	return realNetwork(b, name)
}

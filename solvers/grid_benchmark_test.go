package solvers_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/testkit/resident"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// These benchmarks give the tables of docs/performance.md. Run them with -benchtime 1x.

// gridNetworks lists, beside the common probabilities, finer ones around the
// point where each network's giant component appears.
var gridNetworks = []struct {
	name     string
	critical []string
}{
	{"nethept", []string{"0.03", "0.04", "0.06", "0.07", "0.085"}},
	{"facebook", []string{"0.006", "0.007", "0.0085", "0.0125", "0.015"}},
	{"wiki-vote", []string{"0.015", "0.0225", "0.025", "0.03", "0.04"}},
	{"lastfm-asia", []string{"0.025", "0.03", "0.035", "0.04", "0.07"}},
	{"slashdot", []string{"0.0075", "0.0085", "0.0125", "0.015"}},
}

var gridProbabilities = []string{"0.005", "0.01", "0.02", "0.05", "0.1", "0.2", "0.3", "trivalency"}

// measurement is one solver's run.
type measurement struct {
	*solvers.Result
	seconds, bytes float64
}

func measureSolver(b *testing.B, solver string, problem uic.Problem) measurement {
	var m measurement
	m.bytes = resident.Peak(b, func() {
		start := time.Now()
		m.Result = solve(b, solver, problem, nil)
		m.seconds = time.Since(start).Seconds()
	})
	return m
}

func (m measurement) report(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(m.seconds, "s")
	b.ReportMetric(m.bytes/1e6, "MB")
	if m.Certificate != nil {
		b.ReportMetric(m.Certificate.Ratio, "certificate")
		b.ReportMetric(m.Certificate.Margin, "margin")
	}
}

func withProbability(b *testing.B, problem uic.Problem, text string) uic.Problem {
	probability := uictest.Must(graph.ParseProbability(text))(b)
	problem.Graph = uictest.Must(problem.Graph.WithProbability(probability))(b)
	return problem
}

func forGrid(b *testing.B, each func(b *testing.B, cascade uic.Problem, probabilities []string)) {
	for _, network := range gridNetworks {
		b.Run(network.name, func(b *testing.B) {
			g := realNetwork(b, network.name)
			for _, items := range []string{"lastfm", "c1", "c3", "three-item"} {
				b.Run(items, func(b *testing.B) {
					cascade := uic.Problem{Graph: g, Items: uictest.Must(datasets.Items(items))(b), Budgets: uic.Each(20)}
					each(b, cascade, append(network.critical, gridProbabilities...))
				})
			}
		})
	}
}

// BenchmarkGrid compares search under other probabilities with search under weighted cascade.
func BenchmarkGrid(b *testing.B) {
	forGrid(b, func(b *testing.B, cascade uic.Problem, probabilities []string) {
		base := measureSolver(b, "search", cascade)
		b.Run("wc", base.report)
		for _, p := range probabilities {
			b.Run(p, func(b *testing.B) {
				problem := withProbability(b, cascade, p)
				for b.Loop() {
					m := measureSolver(b, "search", problem)
					m.report(b)
					b.ReportMetric(m.seconds/base.seconds, "×time")
					b.ReportMetric(m.bytes/base.bytes, "×memory")
				}
			})
		}
	})
}

// BenchmarkLeadOverStarts reports by how many per cent search beats SeqGRD-NM, which is one of its starts.
func BenchmarkLeadOverStarts(b *testing.B) {
	forGrid(b, func(b *testing.B, cascade uic.Problem, probabilities []string) {
		for _, p := range append(probabilities, "wc") {
			b.Run(p, func(b *testing.B) {
				problem := withProbability(b, cascade, p)
				welfares := func(solver string) []float64 {
					return batchWelfares(b, problem, solve(b, solver, problem, nil).Allocation, 100)
				}
				for b.Loop() {
					lead := leadInPercent(welfares("search"), welfares("seqgrd-nm"))
					b.ReportMetric(lead.Mean, "lead")
					b.ReportMetric(lead.StdErr, "stderr")
				}
				b.ReportMetric(0, "ns/op")
			})
		}
	})
}

func BenchmarkOneItemOnEpinions(b *testing.B) {
	options := &datasets.GraphOptions{Undirected: true, NoCache: true}
	g := uictest.Must(datasets.ReadGraph(b.Context(), testenv.Data(b, "epinions-undirected.txt.gz"), options))(b)
	cascade := uic.Problem{Graph: g, Items: rivals(b, []float64{1}), Budgets: uic.Each(100)}
	for _, p := range []string{"0.02", "0.1"} {
		problem := withProbability(b, cascade, p)
		for _, solver := range []string{"seqgrd-nm", "search"} {
			b.Run(p+"/"+solver, func(b *testing.B) {
				for b.Loop() {
					measureSolver(b, solver, problem).report(b)
				}
			})
		}
	}
}

// randomItems have utilities from 1 to 2. Noisy ones also come in twice as many pairs, each worth 2 to 3.2.
func randomItems(t testing.TB, count int, noisy bool) *uic.Items {
	random := rand.New(rand.NewPCG(1, uint64(count)))
	items := make([]uic.Item, count)
	for i := range items {
		items[i] = uic.Item{Name: fmt.Sprint("i", i), Utility: 1 + random.Float64()}
		if noisy {
			items[i].Noise = uic.Normal{Sigma: 1}
		}
	}
	var bundles []uic.Bundle
	for _, pair := range random.Perm(count * count) {
		i, j := pair/count, pair%count
		if noisy && i < j && len(bundles) < 2*count {
			bundles = append(bundles, uic.Bundle{Items: []string{items[i].Name, items[j].Name}, Utility: 2 + 1.2*random.Float64()})
		}
	}
	return uictest.Must(uic.NewItems(items, bundles))(t)
}

func BenchmarkManyItems(b *testing.B) {
	g := realNetwork(b, "nethept")
	run := func(name string, items *uic.Items) {
		for _, p := range []string{"wc", "0.1"} {
			b.Run(name+"/"+p, func(b *testing.B) {
				problem := withProbability(b, uic.Problem{Graph: g, Items: items, Budgets: uic.Each(5)}, p)
				for b.Loop() {
					m := measureSolver(b, "search", problem)
					m.report(b)
					b.ReportMetric(m.seconds/measureSolver(b, "seqgrd-nm", problem).seconds, "×seqgrd-nm")
				}
			})
		}
	}
	bakery := uictest.Must(datasets.Model("bakery"))(b)
	run("bakery", uictest.Must(bakery.Items(bakery.Names()...))(b))
	for _, count := range []int{4, 8, 16, 40, 64} {
		run(fmt.Sprint("rivals=", count), randomItems(b, count, false))
		run(fmt.Sprint("noisy=", count), randomItems(b, count, true))
	}
}

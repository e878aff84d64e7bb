package solvers_test

import (
	"fmt"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// BenchmarkExplain explains the seeds of weighted degree with the command's scoring, and reports the mean error of a seed's loss.
func BenchmarkExplain(b *testing.B) {
	for _, c := range []struct {
		file, network, items string
		seeds                int
	}{{"hep.txt", "nethept", "lastfm", 10}, {"hep.txt", "nethept", "c1", 10}, {"soc-Slashdot0902.txt.gz", "slashdot", "lastfm", 50}} {
		b.Run(fmt.Sprint(c.network, "/", c.items), func(b *testing.B) {
			testenv.Data(b, c.file)
			problem := uic.Problem{
				Graph: uictest.Must(datasets.Graph(c.network))(b), Items: uictest.Must(datasets.Items(c.items))(b), Budgets: uic.Each(c.seeds),
			}
			allocation := uictest.Must(solvers.WeightedDegree(b.Context(), problem, nil))(b).Allocation
			// Without its best seed it is not the baseline itself, which would spare the comparisons.
			first := problem.Items.Names()[0]
			allocation[first] = allocation[first][1:]
			for b.Loop() {
				e := uictest.Must(solvers.Explain(b.Context(), problem, allocation, &solvers.ExplainSettings{Scoring: uic.Settings{RelativeError: 0.001}}))(b)
				stdErr := 0.0
				for _, seed := range e.Seeds {
					stdErr += seed.Loss.StdErr / float64(len(e.Seeds))
				}
				b.ReportMetric(stdErr, "loss-stderr")
			}
		})
	}
}

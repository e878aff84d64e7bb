package solvers_test

import (
	"encoding/csv"
	"os"
	"strconv"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// fairCase is a network with groups, on which one item of utility 1 spreads.
type fairCase struct {
	name, edges, groups string
	undirected          bool
	probability         graph.Probability
	seeds               int
	// bestKnown is the highest least share that a separate program found, by Saturate (Krause
	// et al., JMLR 2008) followed by swaps and restarts. Ratio is the least certificate expected.
	bestKnown, ratio float64
}

var fairCases = []fairCase{
	{"ethnicities", "groups/antelope-0/edges.csv", "groups/antelope-0/groups-ethnicity.csv", false, graph.Constant(0.1), 15, 0.0734, 0.80},
	{"genders", "groups/antelope-0/edges.csv", "groups/antelope-0/groups-gender.csv", false, graph.Constant(0.1), 15, 0.0762, 0.80},
	{"regions", "groups/antelope-0/edges.csv", "groups/antelope-0/groups-region.csv", false, graph.Constant(0.1), 15, 0.0552, 0.65},
	{"dblp", "groups/dblp/edges.csv", "groups/dblp/groups-continent.csv", true, graph.Constant(0.1), 20, 0.0196, 0.80},
	{"rice", "groups/rice-all/edges.csv", "groups/rice-all/groups-age.csv", true, graph.Constant(0.01), 10, 0.0842, 0.80},
	{"lastfm-asia", "lastfm_asia_edges.csv", "lastfm_asia_target.csv", true, graph.WeightedCascade, 50, 0.2164, 0.80},
	{"email-eu", "groups/email-eu/edges.csv", "groups/email-eu/groups-department.csv", false, graph.Constant(0.01), 50, 0.0796, 0.65},
}

func (c fairCase) problem(t testing.TB) uic.Problem {
	options := &datasets.GraphOptions{Undirected: c.undirected, Probability: c.probability, NoCache: true}
	problem := uic.Problem{
		Graph:   uictest.Must(datasets.ReadGraph(t.Context(), testenv.Data(t, c.edges), options))(t),
		Items:   uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1}}, nil))(t),
		Budgets: uic.Each(c.seeds), Groups: map[string]string{}, Objective: uic.Maximin,
	}
	file := uictest.Must(os.Open(testenv.Data(t, c.groups)))(t)
	defer func() { _ = file.Close() }()
	for _, row := range uictest.Must(csv.NewReader(file).ReadAll())(t)[1:] {
		problem.Groups[row[0]] = row[1]
	}
	return problem
}

func TestFairPlansOnRealNetworks(t *testing.T) {
	testenv.Slow(t, "each of seven networks takes seconds")
	for _, c := range fairCases {
		t.Run(c.name, func(t *testing.T) {
			problem := c.problem(t)
			result := uictest.Must(solvers.Search(t.Context(), problem, nil))(t)
			uictest.CheckLimits(t, problem, result.Allocation)
			outcome := uictest.Must(uic.Simulate(t.Context(), problem, result.Allocation, &uic.Settings{Simulations: int(1e7 / result.Fairness.Plan.Welfare.Mean)}))(t)
			least := outcome.Groups.LeastReached().Share
			t.Logf("least share %v, %.1f%% of the best known; welfare %v; certificate %.3f", least, 100*least.Mean/c.bestKnown, outcome.Welfare, result.Certificate.Ratio)
			if least.Mean < 0.97*c.bestKnown || result.Certificate.Ratio < c.ratio || result.Certificate.Upper < c.bestKnown {
				t.Errorf("the least share is %v where %v is known, with the certificate %+v", least, c.bestKnown, *result.Certificate)
			}
		})
	}
}

func BenchmarkMaximin(b *testing.B) {
	for _, c := range fairCases {
		b.Run(c.name, func(b *testing.B) {
			problem := c.problem(b)
			for b.Loop() {
				uictest.Must(solvers.Search(b.Context(), problem, nil))(b)
			}
		})
	}
}

// Every plan for the one item is a plan for them all, so more items on offer must not cost more than noise.
func TestMaximinUnderCostsLosesLittleToMoreItems(t *testing.T) {
	testenv.Slow(t, "it solves two problems on a real network")
	problem := uic.Problem{
		Graph: realNetwork(t, "facebook"), Objective: uic.Maximin, Spend: 100,
		Costs: map[string]float64{}, Groups: map[string]string{},
	}
	for v, node := range problem.Graph.Names() {
		problem.Costs[node] = 1 + float64(len(problem.Graph.Out(node)))/10
		problem.Groups[node] = strconv.Itoa(v / 700)
	}
	leastUtility := func(items []uic.Item, bundles []uic.Bundle) float64 {
		problem.Items = uictest.Must(uic.NewItems(items, bundles))(t)
		result := uictest.Must(solvers.Search(t.Context(), problem, nil))(t)
		return uictest.Value(problem, uictest.Must(uic.Simulate(t.Context(), problem, result.Allocation, &uic.Settings{Simulations: 20_000}))(t))
	}
	items := []uic.Item{{Name: "cocoa", Utility: 1.2}, {Name: "tea", Utility: 1, Noise: uic.Normal{Sigma: 1}}, {Name: "cake", Utility: 0.9}}
	alone := leastUtility(items[:1], nil)
	together := leastUtility(items, []uic.Bundle{{Items: []string{"tea", "cake"}, Utility: 2.2}})
	t.Logf("the least utility is %.4f with three items, and %.4f with the first alone", together, alone)
	if together < 0.9*alone {
		t.Error("that is under 90%")
	}
}

package calibration_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/internal/testkit/calibration"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// figures keeps a Coverage for each kind of figure. It counts only figures with an
// error, since exact ones would flatter it, and demands that those without one are right.
type figures struct {
	t        *testing.T
	coverage map[string]*calibration.Coverage
}

func newFigures(t *testing.T) figures {
	f := figures{t, map[string]*calibration.Coverage{}}
	t.Cleanup(func() {
		for _, kind := range slices.Sorted(maps.Keys(f.coverage)) {
			f.coverage[kind].Check(t, kind)
		}
	})
	return f
}

func (f figures) add(kind string, estimate uic.Estimate, truth float64) {
	f.t.Helper()
	if estimate.StdErr == 0 {
		uictest.Near(f.t, kind+" without an error", estimate, truth)
		return
	}
	if f.coverage[kind] == nil {
		f.coverage[kind] = new(calibration.Coverage)
	}
	f.coverage[kind].AddEstimate(estimate, truth)
}

// repetitions is few in everyday runs, where Coverage then judges more leniently.
func repetitions(full int) uint64 {
	if testenv.Full() {
		return uint64(full)
	}
	return uint64(full / 20)
}

// stopping has few simulations, many, and a target in place of a number.
var stopping = []uic.Settings{{Simulations: 32}, {Simulations: 500}, {RelativeError: 0.02}}

func settingsFor(seed uint64) *uic.Settings {
	settings := stopping[seed%uint64(len(stopping))]
	settings.Seed = seed + 1
	settings.Workers = 1
	return &settings
}

func TestOutcomesAndComparisonsOfTinyCampaigns(t *testing.T) {
	f := newFigures(t)
	ours, theirs := uic.Allocation{"a": {"0"}, "b": {"1", "2"}}, uic.Allocation{"a": {"0"}, "b": {"1", "3"}}
	for seed := range repetitions(600) {
		problem := uictest.TinyCampaign(t, seed)
		problem.Groups = map[string]string{"0": "g", "3": "g"}
		truth := uictest.Enumerate(t, problem, ours)
		settings := settingsFor(seed)
		settings.ByNode = true
		outcome := uictest.Must(uic.Simulate(t.Context(), problem, ours, settings))(t)
		if outcome.Welfare != (uic.Estimate{}) || outcome.Warnings == nil {
			f.add("welfare", outcome.Welfare, truth.Welfare)
			f.add("a group's utility", outcome.Groups[0].Utility, truth.Utilities["g"])
		}
		f.add("adopters", outcome.Adopters["b"], truth.Adopters["b"])
		f.add("a group's share", outcome.Groups[0].Share, truth.Shares["g"])
		f.add("a node's adoption", uictest.Must(outcome.ByNode.Probability("3", "b"))(t), truth.Adoption["b"]["3"])
		if len(outcome.Steps) > 1 {
			cut := problem
			cut.Hops = 1
			f.add("adopters by step 2", outcome.Steps[1].Adopters["b"], uictest.Enumerate(t, cut, ours).Adopters["b"])
		}
		c := uictest.Must(uic.Compare(t.Context(), problem, ours, []uic.Alternative{{Allocation: theirs}}, settings))(t)
		if other := uictest.Enumerate(t, problem, theirs).Welfare; c.Warnings == nil {
			f.add("an alternative's welfare", c.Against[0].Welfare, other)
			f.add("a difference", c.Against[0].Difference, truth.Welfare-other)
		}
	}
}

// addExplanation takes the exact welfare of any allocation.
func (f figures) addExplanation(e *solvers.Explanation, exact func(uic.Allocation) float64) {
	f.t.Helper()
	allocationOf := func(parts ...solvers.SeedValues) uic.Allocation {
		allocation := uic.Allocation{}
		for _, seed := range slices.Concat(parts...) {
			allocation[seed.Item] = append(allocation[seed.Item], seed.Node)
		}
		return allocation
	}
	whole, none := exact(allocationOf(e.Seeds)), exact(nil)
	f.add("what new seeds add", e.Added, whole-none)
	for s, seed := range e.Seeds {
		f.add("a seed's loss", *seed.Loss, whole-exact(allocationOf(e.Seeds[:s], e.Seeds[s+1:])))
	}
	before := none
	for p, point := range e.Curve {
		welfare := exact(allocationOf(e.Seeds[:point.Seeds]))
		f.add("welfare on the curve", point.Welfare, welfare)
		if p > 0 {
			f.add("a return on the curve", point.Return, (welfare-before)/(point.Spent-e.Curve[p-1].Spent))
		}
		before = welfare
	}
	baseline := exact(e.Degree.Allocation)
	f.add("the baseline's welfare", e.Degree.Welfare, baseline)
	f.add("what the baseline adds", e.Degree.Added, baseline-none)
	f.add("the gain over the baseline", e.Degree.Gain, whole-baseline)
}

func TestExplanationsOfTinyCampaigns(t *testing.T) {
	testenv.Slow(t, "it takes hundreds of explanations to count a coverage")
	f := newFigures(t)
	for seed := range repetitions(300) {
		problem := uictest.TinyCampaign(t, seed)
		allocation := uictest.Must(solvers.Random(t.Context(), problem, nil))(t).Allocation
		settings := &solvers.ExplainSettings{Scoring: *settingsFor(seed), Effort: 0.05}
		e := uictest.Must(solvers.Explain(t.Context(), problem, allocation, settings))(t)
		if e.Outcome.Welfare.Mean == 0 && e.Outcome.Warnings != nil {
			continue
		}
		exact := func(allocation uic.Allocation) float64 { return uictest.Enumerate(t, problem, allocation).Welfare }
		f.addExplanation(e, exact)
		if len(e.Degree.Scenarios) > 0 {
			problem.Graph = uictest.Must(problem.Graph.Scaled(0.5))(t)
			half := e.Degree.Scenarios[0]
			f.add("what the baseline adds at half the probabilities", half.Added, exact(e.Degree.Allocation)-exact(nil))
			f.add("the gain at half the probabilities", half.Gain, exact(allocation)-exact(e.Degree.Allocation))
		}
	}
}

// gates is a network in which rare events matter. Each of the gates x, y and z opens on one
// crowd with its own probability, and has a few leaves that give every sample an ordinary spread.
type gates map[string]float64

const (
	crowd      = 200
	leavesEach = 6
)

func (g gates) problem(t *testing.T) uic.Problem {
	var arcs []graph.Arc
	for gate, probability := range g {
		// The way leads through a second node, so that the weak arc is not the seed's own.
		arcs = append(arcs, graph.Arc{From: gate, To: gate + " door", Weight: 1}, graph.Arc{From: gate + " door", To: "hub", Weight: probability})
		for leaf := range leavesEach {
			arcs = append(arcs, graph.Arc{From: gate, To: fmt.Sprint(gate, leaf), Weight: 0.5})
		}
	}
	for member := range crowd - 1 {
		arcs = append(arcs, graph.Arc{From: "hub", To: fmt.Sprint(member), Weight: 1})
	}
	return uic.Problem{
		Graph: uictest.Must(graph.New(arcs, &graph.Options{Probability: graph.Column}))(t),
		Items: uictest.Must(uic.NewItems([]uic.Item{{Name: "a", Utility: 1}}, nil))(t),
		Allow: slices.Collect(maps.Keys(g)),
	}
}

func (g gates) welfare(allocation uic.Allocation) float64 {
	allShut := 1.0
	for _, gate := range allocation["a"] {
		allShut *= 1 - g[gate]
	}
	return float64(len(allocation["a"]))*(2+leavesEach/2) + crowd*(1-allShut)
}

func TestRareGainsAndLosses(t *testing.T) {
	const simulations = 200
	ours, theirs := uic.Allocation{"a": {"x", "y"}}, uic.Allocation{"a": {"x", "z"}}
	// The rare event is expected that many times in a sample. Plain intervals cover least where that is about 1 or 2.
	for _, expected := range []float64{0.2, 1, 2, 4, 12} {
		if expected != 1 && !testenv.Full() {
			continue
		}
		rare := expected / simulations
		for name, g := range map[string]gates{
			"gain": {"x": rare / 2, "y": rare / 2, "z": 0},
			"loss": {"x": 1 - math.Sqrt(rare), "y": 1 - math.Sqrt(rare), "z": 1},
		} {
			t.Run(fmt.Sprint(name, " expected ", expected, " times"), func(t *testing.T) {
				f := newFigures(t)
				problem := g.problem(t)
				for seed := range repetitions(100) {
					settings := uic.Settings{Simulations: simulations, Seed: seed + 1, Workers: 1}
					c := uictest.Must(uic.Compare(t.Context(), problem, ours, []uic.Alternative{{Allocation: theirs}}, &settings))(t)
					f.add("a difference", c.Against[0].Difference, g.welfare(ours)-g.welfare(theirs))
					e := uictest.Must(solvers.Explain(t.Context(), problem, ours, &solvers.ExplainSettings{Scoring: settings}))(t)
					f.add("welfare", e.Outcome.Welfare, g.welfare(ours))
					f.add("adopters", e.Outcome.Adopters["a"], g.welfare(ours))
					f.addExplanation(e, g.welfare)
				}
			})
		}
	}
}

func TestScoringDoesNotStopOnLuck(t *testing.T) {
	g := gates{"x": 0.9, "y": 0.9}
	problem, seeds := g.problem(t), uic.Allocation{"a": {"x", "y"}}
	f := newFigures(t)
	for seed := range repetitions(100) {
		outcome := uictest.Must(uic.Simulate(t.Context(), problem, seeds, &uic.Settings{RelativeError: 0.004, Seed: seed + 1, Workers: 1}))(t)
		f.add("welfare", outcome.Welfare, g.welfare(seeds))
	}
}

// Under normal noise, a lone item of utility u gives each node that it reaches uΦ(u) + φ(u).
// Rivals that are seeded apart add up, while their rankings still make many strata.
func TestContinuousNoise(t *testing.T) {
	testenv.Slow(t, "it integrates over the noise a thousand times")
	normal := distuv.UnitNormal
	for _, c := range []struct {
		utilities   []float64
		probability float64
	}{{[]float64{1, 0.9}, 0.5}, {[]float64{1, 0.9}, 1}, {[]float64{-2.5}, 0.5}, {[]float64{6}, 1}, {[]float64{3, 2, 1, 0, 1, 2, 3}, 1}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			var items []uic.Item
			var arcs []graph.Arc
			seeds, welfare := uic.Allocation{}, 0.0
			for i, u := range c.utilities {
				name := fmt.Sprint("item", i)
				items = append(items, uic.Item{Name: name, Utility: u, Noise: uic.Normal{Sigma: 1}})
				arcs = append(arcs, graph.Arc{From: name, To: name + " follower"})
				seeds[name] = []string{name}
				welfare += (1 + c.probability) * (u*normal.CDF(u) + normal.Prob(u))
			}
			problem := uic.Problem{
				Graph: uictest.Must(graph.New(arcs, &graph.Options{Probability: graph.Constant(c.probability)}))(t),
				Items: uictest.Must(uic.NewItems(items, nil))(t),
			}
			f := newFigures(t)
			for seed := range repetitions(200) {
				outcome := uictest.Must(uic.Simulate(t.Context(), problem, seeds, settingsFor(seed)))(t)
				if outcome.Welfare.Mean > 0 || outcome.Warnings == nil {
					f.add("welfare", outcome.Welfare, welfare)
				}
				f.add("adopters", outcome.Adopters["item0"], (1+c.probability)*normal.CDF(c.utilities[0]))
			}
		})
	}
}

// Errors that are merely wide would cover too, so where nothing is rare they must match the scatter.
func TestOrdinaryErrorsAreNoWiderThanTheScatter(t *testing.T) {
	testenv.Slow(t, "it repeats a simulation 200 times")
	noise := uic.Normal{Sigma: 1}
	problem := uic.Problem{
		Graph: uictest.Skewed(t, 200, 900, graph.WeightedCascade),
		Items: uictest.Must(uic.NewItems([]uic.Item{{Name: "a", Utility: 1, Noise: noise}, {Name: "b", Utility: 0.9, Noise: noise}}, nil))(t),
	}
	const repeats = 200
	var means []float64
	stated := 0.0
	for seed := range uint64(repeats) {
		settings := &uic.Settings{Simulations: 1000, Seed: seed + 1, Workers: 1}
		welfare := uictest.Must(uic.Simulate(t.Context(), problem, uic.Allocation{"a": {"0", "2"}, "b": {"1", "3"}}, settings))(t).Welfare
		means = append(means, welfare.Mean)
		stated += welfare.StdErr / repeats
	}
	// A standard deviation from n values has the relative error 1/√(2n).
	if scatter := stat.StdDev(means, nil); math.Abs(stated/scatter-1) > 3/math.Sqrt(2*repeats) {
		t.Errorf("the welfare scatters by %v, but its standard error is %v", scatter, stated)
	}
}

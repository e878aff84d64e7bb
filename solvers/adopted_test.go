package solvers_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// whatRemains writes a later wave out as an ordinary problem, by the words of the manual.
func whatRemains(t *testing.T, problem uic.Problem, adopted []string) uic.Problem {
	var arcs []graph.Arc
	lost := map[string]float64{}
	for _, node := range problem.Graph.Names() {
		for _, arc := range problem.Graph.Out(node) {
			if slices.Contains(adopted, arc.From) {
				lost[arc.To] += arc.Weight
			} else if !slices.Contains(adopted, arc.To) {
				arcs = append(arcs, arc)
			}
		}
	}
	for a := 0; a < len(arcs) && problem.Model == uic.LinearThreshold; a++ {
		arcs[a].Weight = min(1, arcs[a].Weight/(1-lost[arcs[a].To]))
	}
	arcs = append(arcs, graph.Arc{From: adopted[0], To: "nobody"}) // A graph needs an arc, and this one is never live.
	problem.Graph = uictest.Must(graph.New(arcs, &graph.Options{Nodes: problem.Graph.Names(), Probability: graph.Column}))(t)
	problem.Exclude = slices.Concat(problem.Exclude, adopted, []string{"nobody"})
	return problem
}

func TestEverySolverAndTheCertificateServeALaterWave(t *testing.T) {
	served := map[string]map[uic.Model]bool{}
	// Fewer than 15 problems leave some solvers without one that they accept.
	for seed := range uint64(max(cases(60), 15)) {
		problem := uictest.TinyCampaign(t, 5000+seed)
		adopted := []string{fmt.Sprint(seed % 4)}
		// These might leave nothing to do once that node has gone.
		problem.Fixed, problem.Targets, problem.Allow, problem.Weights = nil, nil, nil, nil
		remains := whatRemains(t, problem, adopted)
		optimum := uictest.Optimum(t, remains)
		problem.Adopted = uic.Allocation{"*": adopted}
		settings := &solvers.Settings{Seed: seed + 1, Workers: 1, Epsilon: 0.3, Simulations: 200}
		for _, name := range solvers.Names() {
			result, err := uictest.Must(solvers.Named(name))(t)(t.Context(), problem, settings)
			if err != nil {
				if !mayRefuse(name, problem, err) && !strings.Contains(err.Error(), "buys no seed") {
					t.Errorf("problem %d: %s: %v", seed, name, err)
				}
				continue
			}
			served[name] = maps.Collect(maps.All(served[name]))
			served[name][problem.Model] = true
			uictest.CheckLimits(t, remains, result.Allocation)
			welfare := uictest.Enumerate(t, remains, result.Allocation).Welfare
			if welfare < result.Guarantee.Ratio*optimum-exactRounding {
				t.Errorf("problem %d: %s promises %v, but reaches %v of %v", seed, name, result.Guarantee, welfare, optimum)
			}
			if name == "search" || name == "random" {
				uictest.Near(t, "exact welfare", uic.Estimate{Mean: uictest.Welfare(t, problem, result.Allocation)}, welfare)
				uictest.Near(t, "simulated welfare", uictest.Must(uic.Simulate(t.Context(), problem, result.Allocation, nil))(t).Welfare, welfare)
				wantRightCertificate(t, seed, uictest.Must(solvers.Certify(t.Context(), problem, result.Allocation, settings))(t), welfare, optimum)
			}
		}
	}
	if len(served["search"]) != 2 || len(served["seqgrd"]) != 2 {
		t.Errorf("the models served are %v", served)
	}
}

// liveWorld draws the live arcs of a whole graph with plain coins.
func liveWorld(g *graph.Graph, model uic.Model, random *rand.Rand) map[string][]string {
	live, thresholds := map[string][]string{}, map[string]float64{}
	for _, node := range g.Names() {
		thresholds[node] = random.Float64()
	}
	for _, node := range g.Names() {
		for _, arc := range g.Out(node) {
			draw := random.Float64()
			if model == uic.LinearThreshold {
				draw = thresholds[arc.To]
				thresholds[arc.To] -= arc.Weight
			}
			if draw >= 0 && draw < arc.Weight {
				live[node] = append(live[node], arc.To)
			}
		}
	}
	return live
}

func reachedFrom(live map[string][]string, seeds ...string) []string {
	reached := slices.Clone(seeds)
	for next := 0; next < len(reached); next++ {
		for _, head := range live[reached[next]] {
			if !slices.Contains(reached, head) {
				reached = append(reached, head)
			}
		}
	}
	slices.Sort(reached)
	return slices.Compact(reached)
}

func TestASecondWaveIsForecastAsTheFirstWavesOwnWorldContinues(t *testing.T) {
	var arcs []graph.Arc
	for arc := range strings.FieldsSeq("a>b a>c a>d b>c b>e c>e f>b f>c f>d d>e e>f e>a") {
		arcs = append(arcs, graph.Arc{From: arc[:1], To: arc[2:]})
	}
	g := uictest.Must(graph.New(arcs, &graph.Options{Probability: graph.Constant(0.3)}))(t)
	for _, model := range []uic.Model{uic.IndependentCascade, uic.LinearThreshold} {
		// The first wave starts from a and the second from f. The worlds are sorted by what the first reached.
		added := map[string][]float64{}
		random := rand.New(rand.NewPCG(1, 1))
		for range 20_000 {
			live := liveWorld(g, model, random)
			first := reachedFrom(live, "a")
			key := strings.Join(first, " ")
			added[key] = append(added[key], float64(len(reachedFrom(live, "a", "f"))-len(first)))
		}
		compared := 0
		for first, values := range added {
			if len(values) < 200 || strings.Contains(first, "f") {
				continue
			}
			compared++
			problem := uic.Problem{Graph: g, Items: rivals(t, []float64{1}), Model: model, Adopted: uic.Allocation{"*": strings.Fields(first)}}
			mean, deviation := stat.MeanStdDev(values, nil)
			continued := uic.Estimate{Mean: mean, StdErr: stat.StdErr(deviation, float64(len(values)))}
			forecast := uictest.Welfare(t, problem, uic.Allocation{problem.Items.Names()[0]: {"f"}})
			uictest.Near(t, fmt.Sprintf("under %s after %s, the wave", model, first), continued, forecast)
		}
		if compared < 8 {
			t.Errorf("under %s only %d first waves were compared", model, compared)
		}
	}
}

func TestALaterWaveWarnsWhereItUnderstates(t *testing.T) {
	items := func(a, together float64) *uic.Items {
		bundles := []uic.Bundle{{Items: []string{"a", "b"}, Utility: together}}
		return uictest.Must(uic.NewItems([]uic.Item{{Name: "a", Utility: a}, {Name: "b", Utility: 1}}, bundles))(t)
	}
	both := uic.Allocation{"a": {"u"}, "b": {"u"}}
	for _, c := range []struct {
		items          *uic.Items
		adopted, fixed uic.Allocation
		want           string
	}{
		{items(1, 0.5), uic.Allocation{"*": {"u"}}, nil, ""},
		{items(1, 3), both, nil, ""},
		{items(1, 3), uic.Allocation{"a": {"u", "v"}, "b": {"u"}}, nil, "1 of the earlier adopters could still add an item"},
		{items(1, 3), uic.Allocation{"*": {"u", "v"}}, nil, "2 of the earlier adopters"},
		{items(-1, 3), both, nil, "forgets the offers"},
		{items(1, 3), both, uic.Allocation{"a": {"u"}}, `left out, as they add nothing (1, such as "u")`},
	} {
		problem := uic.Problem{Graph: uictest.Certain(t, "u>v w>u w>x"), Items: c.items, Budgets: uic.Each(1), Adopted: c.adopted, Fixed: c.fixed}
		result := solve(t, "degree", problem, nil)
		outcome := uictest.Must(uic.Simulate(t.Context(), problem, result.Allocation, nil))(t)
		for _, warnings := range [][]string{result.Warnings, outcome.Warnings} {
			if len(warnings) != min(len(c.want), 1) || !strings.Contains(strings.Join(warnings, ""), c.want) {
				t.Errorf("after %v: got %q, want %q", c.adopted, warnings, c.want)
			}
		}
	}
}

func TestBadAdoptersAreExplained(t *testing.T) {
	for want, adopted := range map[string]uic.Allocation{
		`earlier adopters: there is no item "k"`: {"k": {"u"}},
		`"nobody"`:                               {"*": {"nobody"}},
		"every node has adopted":                 {"*": {"u", "v"}},
		"widen the targets":                      {"*": {"v"}},
	} {
		problem := uic.Problem{Graph: uictest.Certain(t, "u>v"), Items: rivals(t, []float64{1}), Targets: []string{"v"}, Adopted: adopted}
		if _, err := uic.Simulate(t.Context(), problem, nil, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAnItemThatIsPassedOverForItsFixedSeedsIsNamedWithTheCure(t *testing.T) {
	items := uictest.Must(uic.NewItems([]uic.Item{{Name: "a", Utility: 1}, {Name: "b", Utility: 1}}, nil))(t)
	for _, c := range []struct {
		limits uic.Problem
		want   string
	}{
		{uic.Problem{Budgets: uic.Each(2)}, "such as a=2, or a=0"},
		{uic.Problem{Spend: 1.5}, "such as a=1.5, or a=0"},
		{uic.Problem{Budgets: uic.Budgets{"*": 2, "a": 0}}, ""},
		{uic.Problem{Budgets: uic.Budgets{"b": 2}}, ""},
		{uic.Problem{Spend: 2, SpendByItem: map[string]float64{"a": 1}}, ""},
	} {
		problem := c.limits
		problem.Graph, problem.Items, problem.Fixed = uictest.Certain(t, "u>v w>u w>x"), items, uic.Allocation{"a": {"u"}}
		if warnings := solve(t, "degree", problem, nil).Warnings; len(warnings) != min(len(c.want), 1) || !strings.Contains(strings.Join(warnings, ""), c.want) {
			t.Errorf("under %+v: got %q, want %q", c.limits, warnings, c.want)
		}
	}
}

func TestALaterWaveWarnsOfRefusalsThatTastesCause(t *testing.T) {
	items := []uic.Item{{Name: "a", Utility: 1}, {Name: "b", Utility: 1}}
	problem := uic.Problem{
		Graph:   uictest.Certain(t, "u>v w>u w>x"),
		Items:   uictest.Must(uic.NewItems(items, []uic.Bundle{{Items: []string{"a", "b"}, Utility: 4}}))(t),
		Budgets: uic.Each(1),
		Adopted: uic.Allocation{"a": {"u"}, "b": {"u"}},
	}
	for _, c := range []struct {
		node    string
		utility float64
		warns   bool
	}{{"v", -1, true}, {"v", -9, false}, {"u", -1, false}} {
		problem.Tastes = uictest.Must(uic.NewTastes([]string{c.node}, []string{"a"}, [][]float64{{c.utility}}))(t)
		got := strings.Join(solve(t, "degree", problem, nil).Warnings, "")
		if strings.Contains(got, "forgets the offers") != c.warns {
			t.Errorf("with the utility %v for %s, the warnings are %q", c.utility, c.node, got)
		}
	}
}

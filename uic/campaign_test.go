package uic_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func randomSeeds(problem uic.Problem, seed uint64) uic.Allocation {
	random := rand.New(rand.NewPCG(seed, 2))
	nodes := problem.Graph.Names()
	allocation := uic.Allocation{}
	for _, item := range problem.Items.Names() {
		for _, v := range random.Perm(len(nodes))[:1+random.IntN(2)] {
			allocation[item] = append(allocation[item], nodes[v])
		}
	}
	return allocation
}

func TestCampaignsAgreeWithAnIndependentEnumeration(t *testing.T) {
	const simulations = 2000
	for seed := range uint64(400) {
		problem := uictest.TinyCampaign(t, seed)
		allocation := randomSeeds(problem, seed)
		want := uictest.Enumerate(t, problem, allocation)

		exact := uictest.Must(uic.Exact(t.Context(), problem, allocation))(t)
		uictest.Near(t, fmt.Sprint("exact welfare of problem ", seed), exact.Welfare, want.Welfare)
		for _, item := range exact.Items {
			uictest.Near(t, fmt.Sprint("exact adopters of problem ", seed), exact.Adopters[item], want.Adopters[item])
		}

		settings := &uic.Settings{Simulations: simulations, Seed: seed + 1, Workers: 1}
		simulated := uictest.Must(uic.Simulate(t.Context(), problem, allocation, settings))(t).Welfare
		simulated.StdErr = math.Sqrt(want.Variance / simulations)
		uictest.Near(t, fmt.Sprint("simulated welfare of problem ", seed), simulated, want.Welfare)

		var plain stats.Sum
		simulator := uictest.NewPlain(problem, allocation)
		random := rand.New(rand.NewPCG(seed, 3))
		for range simulations / 4 {
			plain.Add(simulator.Run(random))
		}
		estimate := uic.Estimate{Mean: plain.Mean(), StdErr: 2 * simulated.StdErr}
		uictest.Near(t, fmt.Sprint("plain welfare of problem ", seed), estimate, want.Welfare)
	}
}

// thresholdSpread is one run of linear threshold as Kempe, Kleinberg and Tardos
// define it: a node turns active once its active in-neighbours outweigh its threshold.
func thresholdSpread(out map[string][]graph.Arc, seeds []string, hops int, random *rand.Rand) int {
	active := map[string]bool{}
	for _, seed := range seeds {
		active[seed] = true
	}
	missing := map[string]float64{}
	for hop, front := 1, seeds; len(front) > 0 && (hops == 0 || hop <= hops); hop++ {
		var next []string
		for _, tail := range front {
			for _, a := range out[tail] {
				if _, drawn := missing[a.To]; !drawn {
					missing[a.To] = random.Float64()
				}
				missing[a.To] -= a.Weight
				if missing[a.To] < 0 && !active[a.To] {
					active[a.To] = true
					next = append(next, a.To)
				}
			}
		}
		front = next
	}
	return len(active)
}

func oneItem(t *testing.T) *uic.Items {
	return uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: 1}}, nil))(t)
}

func TestLinearThresholdAgreesWithDrawnThresholds(t *testing.T) {
	for _, rule := range []graph.Probability{graph.WeightedCascade, graph.Weighted} {
		g := uictest.Skewed(t, 150, 700, rule)
		out := map[string][]graph.Arc{}
		for _, name := range g.Names() {
			out[name] = g.Out(name)
		}
		seeds := []string{"0", "1", "7"}
		for _, hops := range []int{0, 1, 3} {
			var want stats.Sum
			random := rand.New(rand.NewPCG(1, uint64(hops)))
			for range 2000 {
				want.Add(float64(thresholdSpread(out, seeds, hops, random)))
			}
			problem := uic.Problem{Graph: g, Items: oneItem(t), Model: uic.LinearThreshold, Hops: hops}
			got := uictest.Must(uic.Simulate(t.Context(), problem, uic.Allocation{"i": seeds}, nil))(t).Welfare
			got.StdErr = math.Hypot(got.StdErr, want.StdErr())
			uictest.Near(t, fmt.Sprintf("spread under %v within %d hops", rule, hops), got, want.Mean())
		}
	}
}

func TestTraceEndsAtTheLastHopAndWeighsNodes(t *testing.T) {
	problem := uic.Problem{
		Graph:   uictest.Certain(t, "a>b b>c c>d"),
		Items:   oneItem(t),
		Hops:    2,
		Weights: map[string]float64{"a": 100, "b": 10},
		Targets: []string{"b", "c", "d"},
	}
	run := uictest.Must(uic.Trace(problem, uic.Allocation{"i": {"a"}}, 1))(t)
	if len(run.Steps) != 3 || run.Welfare != 11 {
		t.Fatalf("steps %v and welfare %v, want 3 steps and 11", run.Steps, run.Welfare)
	}
	if reaches := run.Steps[1][0].Reaches; !slices.Equal(reaches, []string{"c"}) {
		t.Errorf("b reaches %v, want c", reaches)
	}
	if reaches := run.Steps[2][0].Reaches; reaches != nil {
		t.Errorf("c, of the last hop, reaches %v, want nobody", reaches)
	}
}

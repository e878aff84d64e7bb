package uictest

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// Must returns a function that gives the value, or fails the test on the error.
func Must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// Near fails the test unless an estimate lies within five standard errors of want.
func Near(t testing.TB, what string, got uic.Estimate, want float64) {
	t.Helper()
	if !(math.Abs(got.Mean-want) <= 5*got.StdErr+1e-9*max(1, math.Abs(want))) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// Certain returns a graph whose arcs, written like "u>v v>w", are always live.
func Certain(t testing.TB, arcs string) *graph.Graph {
	t.Helper()
	var list []graph.Arc
	for arc := range strings.FieldsSeq(arcs) {
		from, to, _ := strings.Cut(arc, ">")
		list = append(list, graph.Arc{From: from, To: to})
	}
	return Must(graph.New(list, &graph.Options{Probability: graph.Constant(1)}))(t)
}

// Skewed returns a random graph with a few large hubs. Its arcs have random
// weights, for the rules that read them.
func Skewed(t testing.TB, nodes, arcs int, probability graph.Probability) *graph.Graph {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(nodes), uint64(arcs)))
	pick := func() string { return strconv.Itoa(int(float64(nodes) * math.Pow(random.Float64(), 2.5))) }
	list := make([]graph.Arc, arcs)
	for a := range list {
		list[a] = graph.Arc{From: pick(), To: pick(), Weight: 0.3 * math.Pow(random.Float64(), 4)}
	}
	return Must(graph.New(list, &graph.Options{Probability: probability}))(t)
}

// Tiny returns a problem small enough for Optimum. Over the seeds it mixes pure
// and soft competition, complements, noise, fixed seeds and unequal budgets.
func Tiny(t testing.TB, seed uint64) uic.Problem {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	problem := uic.Problem{Graph: tinyGraph(t, random), Items: tinyItems(t, random), Budgets: uic.Budgets{}}
	names, nodes := problem.Items.Names(), problem.Graph.Names()
	for _, name := range names {
		problem.Budgets[name] = 1
	}
	if len(names) == 2 {
		problem.Budgets[names[random.IntN(2)]] += random.IntN(2)
	}
	if random.IntN(3) == 0 {
		name := names[random.IntN(len(names))]
		problem.Fixed = uic.Allocation{name: {nodes[random.IntN(len(nodes))]}}
		problem.Budgets[name] = random.IntN(2)
	}
	return problem
}

func tinyGraph(t testing.TB, random *rand.Rand) *graph.Graph {
	options := &graph.Options{Probability: []graph.Probability{graph.Column, graph.Column, graph.WeightedCascade, graph.Constant(0.6)}[random.IntN(4)]}
	for v := range 4 + random.IntN(3) {
		options.Nodes = append(options.Nodes, strconv.Itoa(v))
	}
	arcs := make([]graph.Arc, 5+random.IntN(4))
	for a := range arcs {
		ends := random.Perm(len(options.Nodes))
		arcs[a] = graph.Arc{From: options.Nodes[ends[0]], To: options.Nodes[ends[1]], Weight: min(0.2+1.2*random.Float64(), 1)}
	}
	return Must(graph.New(arcs, options))(t)
}

func tinyItems(t testing.TB, random *rand.Rand) *uic.Items {
	// Quarters add up exactly, and so make real ties.
	quarters := func(from, to int) float64 { return float64(from+random.IntN(to-from+1)) / 4 }
	items := make([]uic.Item, 2+random.IntN(2))
	noisy, pure := random.IntN(2) == 0, random.IntN(3) == 0
	for i := range items {
		items[i] = uic.Item{Name: string(rune('a' + i)), Utility: quarters(-1, 10)}
		if width := quarters(1, 6); noisy && i < 2 {
			items[i].Noise = uic.Discrete{-width, width}
		}
	}
	var bundles []uic.Bundle
	for set := uint(3); !pure && set < 1<<len(items); set++ {
		bundle := uic.Bundle{Utility: quarters(-6, 6)}
		for i, item := range items {
			if set>>i&1 != 0 {
				bundle.Items, bundle.Utility = append(bundle.Items, item.Name), bundle.Utility+item.Utility
			}
		}
		if bits.OnesCount(set) > 1 && random.IntN(4) > 0 {
			bundles = append(bundles, bundle)
		}
	}
	return Must(uic.NewItems(items, bundles))(t)
}

// Welfare returns the exact welfare of an allocation.
func Welfare(t testing.TB, problem uic.Problem, allocation uic.Allocation) float64 {
	t.Helper()
	return Must(uic.Exact(context.Background(), problem, allocation))(t).Welfare.Mean
}

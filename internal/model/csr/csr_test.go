package csr

import (
	"bytes"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type listedArc struct {
	from, to uint32
	weight   float64
}

// randomArcs has self-loops and repeats. Its node numbers are stride apart.
func randomArcs(seed uint64, stride uint32) []listedArc {
	random := rand.New(rand.NewPCG(seed, 0))
	arcs := make([]listedArc, 1+random.IntN(150))
	for at := range arcs {
		arcs[at] = listedArc{stride * random.Uint32N(25), stride * random.Uint32N(25), float64(1+random.IntN(7)) / 8}
	}
	return arcs
}

func nameOf(number uint32) string { return strconv.Itoa(int(number)) }

func build(t *testing.T, arcs []listedArc, options Options) *Graph {
	var b Builder
	for _, arc := range arcs {
		b.WeightedArc(b.Node(nameOf(arc.from)), b.Node(nameOf(arc.to)), arc.weight)
	}
	return must(b.Build(t.Context(), options))
}

type chances map[[2]string]float64

// plainChances applies a rule to a directed list with maps.
func plainChances(arcs []listedArc, probability string) chances {
	values, inDegree, inWeight := chances{}, map[string]float64{}, map[string]float64{}
	for _, arc := range arcs {
		if arc.from == arc.to {
			continue
		}
		ends := [2]string{nameOf(arc.from), nameOf(arc.to)}
		_, repeated := values[ends]
		if !repeated {
			inDegree[ends[1]]++
		}
		if !repeated || probability == Weighted {
			values[ends] += arc.weight
			inWeight[ends[1]] += arc.weight
		}
	}
	for ends, value := range values {
		values[ends] = map[string]float64{
			Column: value, Weighted: value / inWeight[ends[1]], WeightedCascade: 1 / inDegree[ends[1]], "0.3": 0.3,
		}[probability]
	}
	return values
}

// chancesOf also checks that both directions agree, and that each row has its most probable arcs first.
func chancesOf(t *testing.T, g *Graph) chances {
	t.Helper()
	out, in := chances{}, chances{}
	for v := range int32(g.Nodes()) {
		var leaving, entering []float64
		for at := g.out.Start[v]; at < g.out.Start[v+1]; at++ {
			out[[2]string{g.Name(v), g.Name(g.out.Other[at])}] = g.OutChance(at)
			leaving = append(leaving, -g.OutChance(at))
		}
		for at := g.in.Start[v]; at < g.in.Start[v+1]; at++ {
			p := g.HeadChance(g.in.Degree(v))
			if g.in.Chance != nil {
				p = g.in.Chance[at]
			}
			in[[2]string{g.Name(g.in.Other[at]), g.Name(v)}] = p
			entering = append(entering, -p)
		}
		if !slices.IsSorted(leaving) || !slices.IsSorted(entering) {
			t.Errorf("the arcs of %s are out of order: %v, %v", g.Name(v), leaving, entering)
		}
	}
	if !maps.Equal(in, out) || int64(len(out)) != g.Info().Arcs {
		t.Errorf("the %d arcs are %v by tail and %v by head", g.Info().Arcs, out, in)
	}
	return out
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-12 }

func TestRowsAgreeWithAPlainImplementation(t *testing.T) {
	for seed := range uint64(30) {
		arcs := randomArcs(seed, 1)
		loops := int64(len(slices.DeleteFunc(slices.Clone(arcs), func(arc listedArc) bool { return arc.from != arc.to })))
		for _, probability := range []string{Column, Weighted, WeightedCascade, "0.3"} {
			g := build(t, arcs, Options{Probability: probability})
			want := plainChances(arcs, probability)
			if got := chancesOf(t, g); !maps.EqualFunc(got, want, near) {
				t.Errorf("seed %d, %s: got %v, want %v", seed, probability, got, want)
			}
			if info := g.Info(); info.SelfLoops != loops || info.Repeats != int64(len(arcs)-len(want))-loops {
				t.Errorf("seed %d: got %+v", seed, info)
			}
		}
	}
}

func TestEveryRouteToANetworkGivesTheSameArrays(t *testing.T) {
	for seed := range uint64(12) {
		// The numbers are dense, gappy, or so scattered that they go through a table.
		arcs := randomArcs(seed, []uint32{1, 70, 100_000_000}[seed%3])
		var turned []listedArc
		var pairs []Pair
		for _, arc := range slices.Backward(arcs) {
			turned = append(turned, listedArc{arc.to, arc.from, arc.weight})
			pairs = append(pairs, Pair{arc.from, arc.to})
		}
		directed := build(t, arcs, Options{Probability: Trivalency})
		for route, pair := range map[string][2]*Graph{
			"reversed":   {directed, build(t, turned, Options{Probability: Trivalency, Reverse: true, Workers: 3})},
			"numbered":   {directed, must(FromNumbers(t.Context(), slices.Collect(slices.Chunk(pairs, 7)), Options{Probability: Trivalency}))},
			"rule":       {directed, must(build(t, arcs, Options{Probability: "0.3"}).WithProbability(t.Context(), Trivalency))},
			"undirected": {build(t, slices.Concat(arcs, turned), Options{Probability: "0.3"}), build(t, arcs, Options{Probability: "0.3", Undirected: true})},
		} {
			if !reflect.DeepEqual(pair[0].sections(), pair[1].sections()) {
				t.Errorf("seed %d: the %s graph differs", seed, route)
			}
		}
	}
}

func TestNamesAndDegreesHaveTheirOrder(t *testing.T) {
	g := build(t, []listedArc{{10, 9, 1}, {100, 9, 1}, {100, 10, 1}, {2, 9, 1}}, Options{})
	if names := slices.Collect(g.Names()); !slices.Equal(names, []string{"2", "9", "10", "100"}) || !slices.Equal(g.ByDegree(), []int32{3, 0, 2, 1}) {
		t.Errorf("the names are %q, and by degree %v", names, g.ByDegree())
	}
	g.SetIDs(map[string]string{"n1": "9"})
	for name, want := range map[string]int32{"100": 3, "10.0": 2, "1e+02": 3, "n1": 1, "010": -1, "": -1} {
		if v, found := g.Match(name); found != (want >= 0) || found && v != want {
			t.Errorf("%q matches %d, %v; want %d", name, v, found, want)
		}
	}
}

func TestScalingKeepsTheArcsAndStopsAtOne(t *testing.T) {
	arcs := randomArcs(3, 1)
	for _, probability := range []string{Column, WeightedCascade, "0.3"} {
		g := build(t, arcs, Options{Probability: probability})
		got := chancesOf(t, must(g.Scaled(t.Context(), 2)))
		if !maps.EqualFunc(got, plainChances(arcs, probability), func(scaled, p float64) bool { return near(scaled, min(1, 2*p)) }) {
			t.Errorf("%s: got %v", probability, got)
		}
	}
}

func TestAnUnusableWeightNamesItsArc(t *testing.T) {
	for probability, weight := range map[string]float64{Column: 1.5, Weighted: -1, Auto: math.NaN()} {
		var b Builder
		b.WeightedArc(b.Node("a"), b.Node("b"), 0.5)
		b.WeightedArc(b.Node("b"), b.Node("a"), weight)
		_, err := b.Build(t.Context(), Options{Probability: probability})
		if bad, is := errors.AsType[*WeightError](err); !is || bad.Arc != 1 {
			t.Errorf("%s: got %v", probability, err)
		}
	}
}

func TestASavedGraphOpensWholeOrNotAtAll(t *testing.T) {
	g := build(t, []listedArc{{1, 2, 0.5}, {2, 3, 0.25}, {3, 3, 1}}, Options{})
	var saved bytes.Buffer
	must(0, g.Save(&saved))
	path := filepath.Join(t.TempDir(), "graph")
	must(0, os.WriteFile(path, saved.Bytes(), 0o666))
	isSame := func(other *Graph) bool {
		return reflect.DeepEqual(other.sections(), g.sections()) && reflect.DeepEqual(other.Info(), g.Info()) && other.rule == g.rule
	}
	if !isSame(must(Open(path))) {
		t.Error("the graph changed on its way through a file")
	}
	for at := range saved.Len() {
		if _, err := view(saved.Bytes()[:at]); !errors.Is(err, ErrUnusable) {
			t.Fatalf("cut after %d bytes, it gave %v", at, err)
		}
		damaged := bytes.Clone(saved.Bytes())
		damaged[at] ^= 0x40
		if opened, err := view(damaged); err == nil && !isSame(opened) { // Only padding may change unnoticed.
			t.Fatalf("damage at byte %d went unnoticed", at)
		}
	}
}

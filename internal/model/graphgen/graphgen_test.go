package graphgen

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/welmax/welmax/internal/model/csr"
)

func sortedDegrees(g *csr.Graph) []float64 {
	degrees := make([]float64, g.Nodes())
	for v := range degrees {
		degrees[v] = float64(g.In().Degree(int32(v)))
	}
	slices.Sort(degrees)
	return degrees
}

func TestCollaborationResemblesNetHEPT(t *testing.T) {
	// Measured on NetHEPT: the degree at each quantile, and a deviation of 5.09.
	quantiles := map[float64]float64{0.25: 1, 0.5: 2, 0.75: 5, 0.9: 9, 0.99: 27, 1: 64}
	for seed := range uint64(20) {
		g, err := Collaboration(t.Context(), seed, csr.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if info := g.Info(); info.Nodes != 15233 || info.Arcs != 62752 || info.Repeats+info.SelfLoops != 0 {
			t.Fatalf("seed %d: %+v", seed, info)
		}
		degrees := sortedDegrees(g)
		if deviation := stat.StdDev(degrees, nil); math.Abs(deviation-5.09) > 0.5 {
			t.Errorf("seed %d: the degrees deviate by %.2f", seed, deviation)
		}
		for q, want := range quantiles {
			if got := stat.Quantile(q, stat.Empirical, degrees, nil); math.Abs(got-want) > max(1, want/4) {
				t.Errorf("seed %d: the degree at quantile %v is %v, want about %v", seed, q, got, want)
			}
		}
	}
}

func TestPowerLawHasTheAskedSize(t *testing.T) {
	for _, size := range [][2]int{{4, 1}, {10, 11}, {100, 3}, {100, 1237}, {475, 13289}, {20_000, 1_200_000}} {
		for directions := 1; directions <= 2; directions++ {
			options := csr.Options{Undirected: directions == 2}
			g, err := PowerLaw(t.Context(), size[0], int64(size[1]), 1, math.MaxInt64, options)
			if err != nil {
				t.Fatal(err)
			}
			if info := g.Info(); info.Nodes != size[0] || info.Arcs != int64(directions*size[1]) || info.Repeats != 0 ||
				info.SelfLoops != 0 {
				t.Errorf("asked for %v, got %+v", size, info)
			}
		}
	}
}

func TestPowerLawFollowsItsSeedAlone(t *testing.T) {
	fingerprint := func(seed uint64, workers int) string {
		g, err := PowerLaw(t.Context(), 50_000, 1_100_000, seed, math.MaxInt64, csr.Options{Workers: workers})
		if err != nil {
			t.Fatal(err)
		}
		return g.Fingerprint()
	}
	if one := fingerprint(1, 1); one != fingerprint(1, 8) || one == fingerprint(2, 1) {
		t.Error("the graph must change with the seed and not with the workers")
	}
}

func TestPowerLawExponent(t *testing.T) {
	g, err := PowerLaw(t.Context(), 100_000, 1_000_000, 1, math.MaxInt64, csr.Options{Undirected: true})
	if err != nil {
		t.Fatal(err)
	}
	// With an exponent of 2.5, a tenth as many nodes have 10^(2/3) times the degree.
	degrees := sortedDegrees(g)
	if exponent := 1 + 1/math.Log10(degrees[99_000]/degrees[90_000]); math.Abs(exponent-2.5) > 0.1 {
		t.Errorf("the exponent is %.2f", exponent)
	}
}

func TestPowerLawRefusesWhatItCannotMake(t *testing.T) {
	for _, size := range [][2]int64{{0, 1}, {10, 0}, {10, 12}, {1e6, 1e9}} {
		if _, err := PowerLaw(t.Context(), int(size[0]), size[1], 1, 1e9, csr.Options{}); err == nil {
			t.Errorf("%v was accepted", size)
		}
	}
}

package uic_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
)

func pair(t *testing.T, i, j float64, noise uic.Noise, together ...float64) *uic.Items {
	var bundles []uic.Bundle
	for _, utility := range together {
		bundles = append(bundles, uic.Bundle{Items: []string{"i", "j"}, Utility: utility})
	}
	return uictest.Must(uic.NewItems([]uic.Item{{Name: "i", Utility: i, Noise: noise}, {Name: "j", Utility: j, Noise: noise}}, bundles))(t)
}

func TestProperties(t *testing.T) {
	for name, c := range map[string]struct {
		items            *uic.Items
		pure, submodular bool
		superior         string
	}{
		"no bundle":               {pair(t, 2, 1, nil), true, true, "i"},
		"bundle below both":       {pair(t, 2, 3, nil, 1), true, true, "j"},
		"bundle above the weaker": {pair(t, 2, 1, nil, 1.5), false, true, "i"},
		"complements":             {pair(t, 1, 1, nil, 3), false, false, ""},
		"unbounded noise":         {pair(t, 1, 0.1, uic.Normal{Sigma: 1}, -2.9), false, true, ""},
		"narrow noise":            {pair(t, 1, 0.1, uic.Uniform{HalfWidth: 0.4}, -2.9), true, true, "i"},
		"overlapping noise":       {pair(t, 1, 0.1, uic.TruncatedNormal{Sigma: 1, Bound: 0.5}, -2.9), true, true, ""},
	} {
		superior, _ := c.items.Superior()
		if c.items.PureCompetition() != c.pure || c.items.Submodular() != c.submodular || superior != c.superior {
			t.Errorf("%s: pure %v, submodular %v, superior %q", name, c.items.PureCompetition(), c.items.Submodular(), superior)
		}
	}
}

func TestUMaxOfTwoNormals(t *testing.T) {
	// So far above zero, it is the mean of the larger of two normals: μ + 1/√π.
	want := 10 + 1/math.Sqrt(math.Pi)
	if got := pair(t, 10, 10, uic.Normal{Sigma: 1}).UMax(); math.Abs(got/want-1) > 1e-3 {
		t.Errorf("u_max = %v, want %v", got, want)
	}
}

func TestTruncatedUtilityUnderEachNoise(t *testing.T) {
	unit := distuv.UnitNormal
	for _, c := range []struct {
		noise uic.Noise
		want  float64
	}{
		{uic.Uniform{HalfWidth: 2}, 0.5},
		{uic.Discrete{-3, 1, 2}, 1},
		{uic.TruncatedNormal{Sigma: 1, Bound: 1}, (unit.Prob(0) - unit.Prob(1)) / (2*unit.CDF(1) - 1)},
		{distuv.Laplace{Scale: 3}, 1.5},
	} {
		if got := pair(t, 0, 0, c.noise).UMin(); math.Abs(got-c.want) > 1e-5 {
			t.Errorf("%#v: %v, want %v", c.noise, got, c.want)
		}
	}
}

func manyItems(count int) []uic.Item {
	items := make([]uic.Item, count)
	for i := range items {
		items[i] = uic.Item{Name: fmt.Sprint("item", i), Utility: float64(i + 1)}
	}
	return items
}

func TestSixtyFourItems(t *testing.T) {
	items := uictest.Must(uic.NewItems(manyItems(64), []uic.Bundle{{Items: []string{"item0", "item63"}, Utility: 100}}))(t)
	allocation := uic.Allocation{}
	for _, name := range items.Names() {
		allocation[name] = []string{"u"}
	}
	if got := uictest.Welfare(t, uic.Problem{Graph: uictest.Certain(t, "u>v"), Items: items}, allocation); got != 200 {
		t.Errorf("welfare %v, want 200", got)
	}
}

func TestBadItemsAreExplained(t *testing.T) {
	two := manyItems(2)
	for _, c := range []struct {
		items   []uic.Item
		bundles []uic.Bundle
		want    string
	}{
		{nil, nil, "item"},
		{manyItems(65), nil, "64"},
		{[]uic.Item{{Utility: 1}}, nil, "name"},
		{[]uic.Item{{Name: "a"}, {Name: "a"}}, nil, "rename"},
		{[]uic.Item{{Name: "a", Utility: math.NaN()}}, nil, "NaN"},
		{[]uic.Item{{Name: "a", Utility: 1, Value: 5, Price: 1}}, nil, "utility"},
		{[]uic.Item{{Name: "a", Noise: uic.Normal{Sigma: -1}}}, nil, "noise"},
		{[]uic.Item{{Name: "a", Noise: uic.Discrete{}}}, nil, "noise"},
		{two, []uic.Bundle{{Items: []string{"item0", "itme1"}}}, `"item1"`},
		{two, []uic.Bundle{{Items: []string{"item0"}}}, "two or more"},
		{two, []uic.Bundle{{Items: []string{"item0", "item1"}}, {Items: []string{"item1", "item0"}}}, "twice"},
	} {
		if _, err := uic.NewItems(c.items, c.bundles); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

package itemset

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/internal/base/rng"
)

func newCatalog(t *testing.T, items []Item, bundles ...Bundle) *Catalog {
	t.Helper()
	catalog, err := New(items, bundles)
	if err != nil {
		t.Fatal(err)
	}
	return catalog
}

// randomCatalog has three items and some of their bundles, with whole utilities so that ties are common.
func randomCatalog(t *testing.T, random *rand.Rand) *Catalog {
	utility := func() float64 { return float64(random.IntN(6) - 1) }
	items := []Item{{Name: "a", Utility: utility()}, {Name: "b", Utility: utility()}, {Name: "c", Utility: utility()}}
	var bundles []Bundle
	for _, names := range [][]string{{"a", "b"}, {"a", "c"}, {"b", "c"}, {"a", "b", "c"}} {
		if random.IntN(3) > 0 {
			bundles = append(bundles, Bundle{Items: names, Utility: utility()})
		}
	}
	return newCatalog(t, items, bundles...)
}

// plainChoice follows the model's definition, and looks at every set of items.
func plainChoice(c *Catalog, held, desired Set) Set {
	best := held
	bestUtility, _ := c.Utility(held)
	// Later sets win ties: the larger, and then those of the items listed first.
	for _, set := range []Set{0b100, 0b010, 0b001, 0b110, 0b101, 0b011, 0b111} {
		if utility, listed := c.Utility(set); listed && held.Within(set) && set.Within(desired) && utility >= bestUtility {
			best = set
			bestUtility = utility
		}
	}
	return best
}

func TestChoicesFollowTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		catalog := randomCatalog(t, random)
		world := catalog.Draw(nil, 0)
		for first := range catalog.All() + 1 {
			held := plainChoice(catalog, 0, first)
			if got := world.Best(first).Set; got != held {
				t.Fatalf("%v: offered %03b, a node takes %03b and not %03b", catalog.options, first, got, held)
			}
			for second := range catalog.All() + 1 {
				want := plainChoice(catalog, held, first|second)
				if got := world[world.Choose(held, first|second)].Set; got != want {
					t.Fatalf("%v: holding %03b and offered %03b, a node takes %03b and not %03b", catalog.options, held, second, got, want)
				}
			}
		}
	}
}

func TestIntegralsMatchClosedForms(t *testing.T) {
	normal := distuv.UnitNormal
	single := newCatalog(t, []Item{{Name: "a", Utility: 1, Noise: normal}})
	if got, want := single.Truncated()[0], normal.CDF(1)+normal.Prob(1); math.Abs(got-want) > 1e-6 {
		t.Errorf("E[max(0, 1 + Z)] = %v, want %v", got, want)
	}
	pair := newCatalog(t, []Item{{Name: "a", Utility: 10, Noise: normal}, {Name: "b", Utility: 10, Noise: normal}})
	if got, want := pair.ExpectedBest(), 10+1/math.SqrtPi; math.Abs(got-want) > 1e-3 {
		t.Errorf("the expected best of two is %v, want %v", got, want)
	}
}

// equallyLikely is noise with a few values.
type equallyLikely []float64

func (e equallyLikely) Values() []float64 { return e }

func (e equallyLikely) Quantile(p float64) float64 { return e[min(int(p*float64(len(e))), len(e)-1)] }

func TestFiniteNoiseIsEnumerated(t *testing.T) {
	catalog := newCatalog(t, []Item{
		{Name: "a", Utility: 10, Noise: equallyLikely{-1, 1}}, {Name: "b", Utility: 20, Noise: equallyLikely{-2, 0, 2}},
	}, Bundle{Items: []string{"a", "b"}, Utility: 40})
	var bundleUtilities []float64
	for world := range catalog.Worlds(6) {
		bundleUtilities = append(bundleUtilities, world[0].Utility)
	}
	slices.Sort(bundleUtilities)
	if want := []float64{37, 39, 39, 41, 41, 43}; !slices.Equal(bundleUtilities, want) {
		t.Errorf("the bundle is worth %v, want %v", bundleUtilities, want)
	}
}

func TestALatinHypercubeHasOneDrawInEachStratum(t *testing.T) {
	catalog := newCatalog(t, []Item{{Name: "a", Noise: distuv.Uniform{Max: MaxStrata}}})
	block := make([]World, MaxStrata)
	catalog.DrawStratified(block, rng.Stream(5))
	strata := map[int]bool{}
	for _, world := range block {
		strata[int(world[0].Utility)] = true
	}
	if len(strata) != MaxStrata {
		t.Errorf("the draws fall into the strata %v", strata)
	}
}

func TestPropertiesOfAPair(t *testing.T) {
	for _, c := range []struct {
		together                      float64
		pure, submodular, subadditive bool
	}{{0.5, true, true, true}, {2.5, false, true, true}, {4, false, false, false}} {
		catalog := newCatalog(t, []Item{{Name: "a", Utility: 1}, {Name: "b", Utility: 2}}, Bundle{Items: []string{"a", "b"}, Utility: c.together})
		if catalog.Pure() != c.pure || catalog.Submodular() != c.submodular || catalog.Subadditive() != c.subadditive {
			t.Errorf("a bundle worth %v: pure %v, submodular %v, subadditive %v", c.together, catalog.Pure(), catalog.Submodular(), catalog.Subadditive())
		}
		if item, exists := catalog.Superior(); !exists || item != 1 {
			t.Errorf("the superior item is %d, %v", item, exists)
		}
	}
}

package itemset

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/welmax/welmax/internal/base/rng"
)

func stratify(t *testing.T, catalog *Catalog, how Integration) *Strata {
	t.Helper()
	how.Workers = 2
	strata, err := catalog.Stratify(t.Context(), how)
	if err != nil {
		t.Fatal(err)
	}
	return strata
}

func TestStrataOfOneNormalItemMatchTheClosedForm(t *testing.T) {
	normal := distuv.UnitNormal
	catalog := newCatalog(t, []Item{{Name: "a", Utility: 1, Noise: normal}})
	strata := stratify(t, catalog, Integration{Points: 4096, SharedRanking: true})
	h, world := strata.Condition(catalog.Rank(nil, &[MaxItems]float64{5}))
	// The item is adopted if 1 + Z ≥ 0, and the mean of that truncated normal is 1 + φ(1)/Φ(1).
	if got, want := strata.List[h].Probability, normal.CDF(1); math.Abs(got-want) > 3e-4 {
		t.Errorf("the item is adopted with probability %v, want %v", got, want)
	}
	if got, want := world[0].Utility, 1+normal.Prob(1)/normal.CDF(1); math.Abs(got-want) > 1e-3 {
		t.Errorf("its mean utility is then %v, want %v", got, want)
	}
}

func TestWithoutASharedRankingEveryWorldKeepsItsUtilities(t *testing.T) {
	catalog := newCatalog(t, []Item{{Name: "a", Utility: 10, Noise: distuv.Uniform{Min: -1, Max: 1}}})
	strata := stratify(t, catalog, Integration{Points: 512})
	for k := range uint64(100) {
		drawn := catalog.Draw(nil, rng.Stream(0).Sub(k))
		h, world := strata.Condition(drawn)
		// Each stratum spans 2/32 of the utility.
		if stratum := strata.List[h]; world[0] != drawn[0] || math.Abs(stratum.Best-drawn[0].Utility) > 0.04 {
			t.Errorf("%v became %v, in a stratum of mean %v", drawn, world, stratum.Best)
		}
	}
}

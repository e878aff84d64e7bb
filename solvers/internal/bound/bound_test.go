package bound

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
)

func TestLowerMeanHoldsForAHeavyTail(t *testing.T) {
	const trials, delta = 1000, 0.05
	random, values := rand.New(rand.NewPCG(1, 1)), make([]float64, 200)
	truth, wrong, total := math.Exp(0.5), 0.0, 0.0
	for range trials {
		for k := range values {
			values[k] = math.Exp(random.NormFloat64())
		}
		lower := stats.BettingLower(values, 0.15, math.Log(1/delta))
		if total += lower; lower > truth {
			wrong++
		}
	}
	if wrong > trials*delta+3*math.Sqrt(trials*delta) || total/trials < 0.75*truth {
		t.Errorf("%v of %d bounds are wrong, and they average %v of %v", wrong, trials, total/trials, truth)
	}
}

// Whatever the prices, no set of items may beat the demand.
func TestDemandBoundsEverySet(t *testing.T) {
	for _, count := range []int{3, 9} {
		items := make([]uic.Item, count)
		for i := range items {
			items[i] = uic.Item{Name: fmt.Sprint(i), Utility: float64(i%3) / 2, Noise: uic.Normal{Sigma: 1}}
		}
		catalog := (*itemset.Catalog)(uictest.Must(uic.NewItems(items, []uic.Bundle{{Items: []string{"0", "1"}, Utility: 2}}))(t))
		source := rrset.Source{Model: diffusion.Model{Catalog: catalog}, Resources: rrset.Resources{Workers: 2}}
		request := Request{Samples: rrset.NewCollection(source, rrset.Rule{}, 0), Effort: effort.Effort{Scale: 1}}
		m := uictest.Must(newValueTable(t.Context(), request, catalog.All(), true, 1e-4))(t)
		const worlds = 4096
		values := make([]float64, catalog.All()+1)
		for world := range catalog.Worlds(worlds) {
			for set := range values {
				values[set] += world.Best(itemset.Set(set)).Utility / worlds
			}
		}
		random, prices := rand.New(rand.NewPCG(2, 2)), make([]float64, count)
		for trial := range 200 {
			for i := range prices {
				prices[i] = m.maxPrice[i] * min(random.Float64()*float64(trial)/50, 1)
			}
			_, surplus := m.demand(prices)
			for set, net := range values {
				for item := range itemset.Set(set).Items() {
					net -= prices[item]
				}
				if net > surplus {
					t.Fatalf("%d items: set %b nets %v, over %v", count, set, net, surplus)
				}
			}
		}
		if _, surplus := m.demand(m.maxPrice); surplus > 1e-12 || m.top.Proved > 1.05*values[catalog.All()] {
			t.Errorf("%d items: a surplus of %v at full prices, and a top of %v for %v", count, surplus, m.top.Proved, values[catalog.All()])
		}
	}
}

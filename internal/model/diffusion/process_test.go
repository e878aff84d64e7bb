package diffusion

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/welmax/welmax/internal/model/itemset"
)

// liveArcs lists the heads of each node's arcs.
type liveArcs [][]int32

func (arcs liveArcs) Propagate(senders []Offer) (offers []Offer) {
	for _, sender := range senders {
		for _, head := range arcs[sender.Node] {
			offers = append(offers, Offer{Node: head, Items: sender.Items})
		}
	}
	return offers
}

// worldOf ranks items and bundles, given their utilities by set.
func worldOf(t *testing.T, count int, utilities map[itemset.Set]float64) itemset.World {
	var items []itemset.Item
	for item := range count {
		items = append(items, itemset.Item{Name: fmt.Sprint(item), Utility: utilities[itemset.Only(item)]})
	}
	var bundles []itemset.Bundle
	for _, set := range slices.Sorted(maps.Keys(utilities)) {
		bundle := itemset.Bundle{Utility: utilities[set]}
		for item := range set.Items() {
			bundle.Items = append(bundle.Items, items[item].Name)
		}
		if set.Size() > 1 {
			bundles = append(bundles, bundle)
		}
	}
	catalog, err := itemset.New(items, bundles)
	if err != nil {
		t.Fatal(err)
	}
	return catalog.Draw(nil, 0)
}

func TestEachRuleOfAdoption(t *testing.T) {
	const i, j = itemset.Set(1), itemset.Set(2)
	// Node 0 leads to 2 in one step, and node 1 in two, by way of 4. Node 2 leads on to 3.
	arcs := liveArcs{{2}, {4}, {3}, nil, {2}}
	seeds := []Offer{{Node: 0, Items: j}, {Node: 1, Items: i}}
	for _, c := range []struct {
		rule      string
		utilities map[itemset.Set]float64
		hops      int
		want      float64
	}{
		{"the first to arrive blocks a better rival", map[itemset.Set]float64{i: 10, j: 1}, 0, 2*10 + 3*1},
		{"a holder adds an item, and passes both on", map[itemset.Set]float64{i: 10, j: 1, i | j: 4}, 0, 2*10 + 1 + 2*4},
		{"an item of negative utility goes nowhere", map[itemset.Set]float64{i: 10, j: -1, i | j: 40}, 0, 4 * 10},
		{"one hop reaches the seeds' neighbours", map[itemset.Set]float64{i: 10, j: 1, i | j: 4}, 1, 2*10 + 2*1},
	} {
		if got := NewProcess(len(arcs), c.hops).Run(seeds, worldOf(t, 2, c.utilities), arcs); got != c.want {
			t.Errorf("%s: the welfare is %v, want %v", c.rule, got, c.want)
		}
	}
}

// plainHoldings follows the model's definition, with every node deciding at every step.
func plainHoldings(arcs liveArcs, seeds []Offer, utilities map[itemset.Set]float64, hops int) []itemset.Set {
	desired, held := make([]itemset.Set, len(arcs)), make([]itemset.Set, len(arcs))
	for _, seed := range seeds {
		desired[seed.Node] |= seed.Items
	}
	for step := 0; step <= hops; step++ {
		for v, before := range slices.Clone(held) {
			for set, utility := range utilities {
				if before.Within(set) && set.Within(desired[v]) && utility > utilities[held[v]] {
					held[v] = set
				}
			}
		}
		for v, heads := range arcs {
			for _, head := range heads {
				desired[head] |= held[v]
			}
		}
	}
	return held
}

func TestRunAgreesWithTheDefinition(t *testing.T) {
	const nodes, items, manyHops = 12, 4, 12 * 4
	// One process serves all cases, so anything that a run leaves behind would show.
	process := NewProcess(nodes, 0)
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		arcs, weights := make(liveArcs, nodes), make([]float64, nodes)
		for v := range arcs {
			weights[v] = 1
			for range random.IntN(4) {
				arcs[v] = append(arcs[v], random.Int32N(nodes))
			}
		}
		utilities := map[itemset.Set]float64{}
		for set := itemset.Set(1); set < 1<<items; set++ {
			if set.Size() == 1 || random.IntN(2) == 0 {
				utilities[set] = 4*random.Float64() - 1
			}
		}
		var seeds []Offer
		for _, v := range random.Perm(nodes)[:4] {
			seeds = append(seeds, Offer{Node: int32(v), Items: itemset.Set(1 + random.IntN(1<<items-1))})
		}
		process.hops, process.weights = random.IntN(4), nil
		if seed%2 == 1 {
			for v := range weights {
				weights[v] = random.Float64()
			}
			process.weights = weights
		}
		hops := process.hops
		if hops == 0 {
			hops = manyHops
		}

		got := make([]itemset.Set, nodes)
		process.OnEnd = func(v int32, held itemset.Option) { got[v] = held.Set }
		welfare := process.Run(seeds, worldOf(t, items, utilities), arcs)
		want, wantWelfare := plainHoldings(arcs, seeds, utilities, hops), 0.0
		for v, set := range want {
			wantWelfare += weights[v] * utilities[set]
		}
		if !slices.Equal(got, want) || math.Abs(welfare-wantWelfare) > 1e-9 {
			t.Fatalf("case %d: %v with welfare %v, want %v with %v", seed, got, welfare, want, wantWelfare)
		}
	}
}

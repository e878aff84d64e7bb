package race

import (
	"fmt"
	"math"
	"testing"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/testkit/uictest"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

const mostWorlds = 20_000

// raceHubs races single seeds on stars of 20 leaves. The hub whose arcs have
// probability p has the expected welfare 1 + 20p.
func raceHubs(t *testing.T, seed uint64, ceiling float64, probabilities ...float64) (best, simulations int) {
	t.Helper()
	var arcs []graph.Arc
	for hub, p := range probabilities {
		for leaf := range 20 {
			arcs = append(arcs, graph.Arc{From: fmt.Sprint("hub", p), To: fmt.Sprint(hub, "-", leaf), Weight: p})
		}
	}
	model := uictest.Model(t, uic.Problem{Graph: uictest.Must(graph.New(arcs, &graph.Options{Probability: graph.Column}))(t)})
	var allocations [][]diffusion.Offer
	for _, p := range probabilities {
		allocations = append(allocations, uictest.Must(model.Resolve(uic.Allocation{"i": {fmt.Sprint("hub", p)}}))(t))
	}
	best, simulations, err := Best(t.Context(), diffusion.NewSimulator(model, rng.Stream(seed), 1), allocations, mostWorlds, ceiling)
	if err != nil {
		t.Fatal(err)
	}
	return best, simulations
}

func TestACloseRaceGoesToTheBest(t *testing.T) {
	// The lead of 0.2 is 9 standard errors at the most worlds, and under 1 after the first round.
	for seed := range uint64(20) {
		if best, _ := raceHubs(t, seed, math.Inf(1), 0.49, 0.1, 0.5); best != 2 {
			t.Errorf("seed %d: allocation %d won", seed, best)
		}
	}
}

func TestAClearRaceEndsAfterOneRound(t *testing.T) {
	if best, simulations := raceHubs(t, 1, math.Inf(1), 0.1, 0.9); best != 1 || simulations != 2*firstRound {
		t.Errorf("allocation %d won after %d simulations", best, simulations)
	}
}

func TestEqualAllocationsAreNotSimulated(t *testing.T) {
	if best, simulations := raceHubs(t, 1, math.Inf(1), 0.5, 0.5); best != 0 || simulations != 0 {
		t.Errorf("allocation %d won after %d simulations", best, simulations)
	}
}

func TestATieEndsEarlyAndACeilingEarlierStill(t *testing.T) {
	_, tied := raceHubs(t, 1, math.Inf(1), 1, 0.999999)
	_, atCeiling := raceHubs(t, 1, 21, 1, 0.999999)
	if tied != 2*enough || atCeiling != 2*firstRound {
		t.Errorf("%d simulations for a tie, and %d at the ceiling", tied, atCeiling)
	}
}

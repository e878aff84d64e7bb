package uic

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/model/diffusion"
)

const mostExactWorlds = 1 << 22

// Exact computes the outcome of an allocation by visiting every possible
// world. It serves tiny problems: noise must be absent or [Discrete], and the
// arcs that the seeds can reach, other than those of probability 0 or 1, may
// make up at most 2²² worlds together with it.
func Exact(ctx context.Context, problem Problem, allocation Allocation) (*Outcome, error) {
	model, seeds, err := problem.resolve(allocation)
	if err != nil {
		return nil, err
	}
	noiseWorlds := model.Catalog.CountWorlds()
	if math.IsInf(noiseWorlds, 1) {
		return nil, errors.New("exact welfare cannot enumerate continuous noise; use uic.Discrete noise, or uic.Simulate")
	}
	arcs := newArcWorlds(model.Graph, seeds)
	if math.Ldexp(noiseWorlds, len(arcs.chances)) > mostExactWorlds {
		return nil, fmt.Errorf("%d uncertain arcs and %.0f outcomes of the noise make over %d worlds, too many for exact welfare; use uic.Simulate",
			len(arcs.chances), noiseWorlds, mostExactWorlds)
	}
	outcome := &Outcome{Items: problem.Items.Names(), Adopters: map[string]Estimate{}}
	process, recorder := diffusion.NewProcess(model.Graph.Nodes()), diffusion.NewRecorder(len(outcome.Items))
	for world := range model.Catalog.Worlds(mostExactWorlds) {
		for arcs.live = 0; arcs.live < 1<<len(arcs.chances); arcs.live++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			weight := arcs.probability() / noiseWorlds
			outcome.Welfare.Mean += weight * recorder.Run(process, seeds, world, arcs, weight)
		}
	}
	outcome.Steps = steps(recorder.Timeline, outcome.Items, 0)
	for _, name := range outcome.Items {
		outcome.Adopters[name] = Estimate{}
		if last := len(outcome.Steps) - 1; last >= 0 {
			outcome.Adopters[name] = outcome.Steps[last].Adopters[name]
		}
	}
	return outcome, nil
}

// arcWorlds numbers the uncertain arcs that the seeds can reach. Bit k of live
// says whether the k-th of them is live.
type arcWorlds struct {
	out     map[int32][]possibleArc
	chances []float64
	live    uint64
	offers  []diffusion.Offer
}

type possibleArc struct {
	head int32
	// needs is the arc's bit in live, or zero if it is certain.
	needs uint64
}

func newArcWorlds(g *csr.Graph, seeds []diffusion.Offer) *arcWorlds {
	a := &arcWorlds{out: map[int32][]possibleArc{}}
	var queue []int32
	reach := func(v int32) {
		if _, seen := a.out[v]; !seen {
			a.out[v], queue = nil, append(queue, v)
		}
	}
	for _, seed := range seeds {
		reach(seed.Node)
	}
	for out := g.Out(); len(queue) > 0; queue = queue[1:] {
		tail := queue[0]
		for at := out.Start[tail]; at < out.Start[tail+1] && g.OutChance(at) > 0; at++ {
			arc := possibleArc{head: out.Other[at]}
			if chance := g.OutChance(at); chance < 1 {
				arc.needs, a.chances = 1<<len(a.chances), append(a.chances, chance)
			}
			a.out[tail] = append(a.out[tail], arc)
			reach(arc.head)
		}
	}
	return a
}

func (a *arcWorlds) probability() float64 {
	product := 1.0
	for k, chance := range a.chances {
		if a.live>>k&1 == 0 {
			chance = 1 - chance
		}
		product *= chance
	}
	return product
}

func (a *arcWorlds) Pass(senders []diffusion.Offer) []diffusion.Offer {
	a.offers = a.offers[:0]
	for _, sender := range senders {
		for _, arc := range a.out[sender.Node] {
			if arc.needs&^a.live == 0 {
				a.offers = append(a.offers, diffusion.Offer{Node: arc.head, Items: sender.Items})
			}
		}
	}
	return a.offers
}

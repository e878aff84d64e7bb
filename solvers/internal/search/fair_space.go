package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/groupbound"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/replay"
)

// fairSpace is a space whose pool is drawn by group.
type fairSpace struct {
	*space
	goal groupbound.Goal
	// restartSteps is the work for the restarts of one search.
	restartSteps int
	// rough is the same space with a smaller pool, on which restarts are cheaper. Only maximin has one.
	rough *fairSpace
}

// newSpace takes as candidates the promising nodes, the fixed seeds and those of a start.
func (f *fairSearch) newSpace(ctx context.Context, promising []int32, start plan.Plan) (*fairSpace, error) {
	const minHubs = 16
	nodes := slices.Concat(promising, f.anchors, f.Complete(nil, minHubs))
	slices.Sort(nodes)
	sp := &space{Job: f.Job, limits: f.effort.Pool, choices: replay.Choices{Limits: f.Limits, Nodes: slices.Compact(nodes)}}
	for _, v := range sp.choices.Nodes {
		sp.choices.Fixed = append(sp.choices.Fixed, f.FixedAt[v])
	}
	request := replay.Request{
		Source: f.Source, Candidates: sp.choices.Nodes, Anchors: f.poolAnchors(start), Watched: f.Floors.Items, Chances: f.rootChances(),
		Samples: cmp.Or(f.Samples, sp.limits.Samples), MaxEntries: sp.limits.Entries, MaxCost: sp.limits.SweepSteps,
		Random: f.Stream(rng.GroupSubgraphs).Sub(0),
	}
	whole, err := f.drawPool(ctx, *sp, request)
	if err != nil || !f.Maximin {
		return whole, err
	}
	request.Samples = whole.pool.Samples/effort.RoughPoolDivisor + 1
	request.Random = f.Stream(rng.GroupSubgraphs).Sub(1)
	whole.rough, err = f.drawPool(ctx, *sp, request)
	return whole, err
}

func (f *fairSearch) drawPool(ctx context.Context, sp space, request replay.Request) (*fairSpace, error) {
	var err error
	if sp.pool, err = replay.Draw(ctx, request); err != nil {
		return nil, err
	}
	f.work.Samples += sp.pool.Samples
	sp.choices.MoveSets = sp.moveSets()
	return &fairSpace{space: &sp, goal: f.goal, restartSteps: f.effort.RestartSteps}, nil
}

// poolAnchors returns the fixed seeds and a few hubs of a start. A wide sample ends at an anchor,
// which favours seeding it. A fair plan may drop most of the start, but keeps a way into a giant component.
func (f *fairSearch) poolAnchors(start plan.Plan) []int32 {
	const seedsPerAnchor = 16
	hubs := slices.Concat(f.withinLimits(start)...)
	out := f.Graph.Out()
	slices.SortStableFunc(hubs, func(a, b int32) int { return cmp.Compare(out.Degree(b), out.Degree(a)) })
	hubs = hubs[:min(1+len(hubs)/seedsPerAnchor, len(hubs))]
	for _, seed := range f.Fixed {
		hubs = append(hubs, seed.Node)
	}
	return hubs
}

// rootChances mixes the roots of the goal's measures. The objective and the floors share the
// samples equally, and so do the measures within each. A few samples go to all nodes alike,
// so that the welfare can be estimated whatever the goal.
func (f *fairSearch) rootChances() []float64 {
	const everyoneShare = 0.05
	shares := map[diffusion.Metric]float64{{Quantity: diffusion.AnyAdopters}: everyoneShare}
	for _, measure := range f.goal.Objective {
		shares[measure.Metric] += 1 / float64(len(f.goal.Objective))
	}
	for _, floor := range f.goal.Floors {
		shares[diffusion.Metric{Quantity: diffusion.AnyAdopters, Group: floor.Group}] += 1 / float64(len(f.goal.Floors))
	}
	everyone := diffusion.Group{Nodes: f.Graph.Nodes(), Weight: f.Source.Roots.Mass}
	// byHead and byWeight go by group number.
	var byHead, byWeight []float64
	for number, group := range append([]diffusion.Group{diffusion.Everyone: everyone}, f.Groups.List...) {
		byHead = append(byHead, shares[diffusion.Metric{Quantity: diffusion.AnyAdopters, Group: number}]/float64(group.Nodes))
		byWeight = append(byWeight, shares[diffusion.Metric{Group: number}]/cmp.Or(group.Weight, 1))
	}
	chances := make([]float64, f.Graph.Nodes())
	for v, group := range f.Groups.Of {
		weight := f.Weight(int32(v))
		chances[v] = byHead[diffusion.Everyone] + weight*byWeight[diffusion.Everyone]
		if group != diffusion.Everyone {
			chances[v] += byHead[group] + weight*byWeight[group]
		}
	}
	return chances
}

// onPool returns a measure's value in a payoff.
func (sp *fairSpace) onPool(payoff replay.Payoff, measure groupbound.Measure) float64 {
	return payoff[sp.pool.Position(measure.Metric)] * sp.pool.Unit() / measure.Size
}

// value returns the goal's objective in a payoff.
func (sp *fairSpace) value(payoff replay.Payoff) float64 {
	return sp.goal.Value(func(measure groupbound.Measure) float64 { return sp.onPool(payoff, measure) })
}

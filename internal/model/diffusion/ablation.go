package diffusion

import (
	"context"
	"math"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
)

// Losses returns the welfare of an allocation in the first worlds, and for each of
// the dropped seeds the welfare that is lost without it. The results are those of
// running each smaller allocation afresh, but all the seeds together usually cost
// only a few diffusions, since each needs only the nodes that it could affect.
func (s *Simulator) Losses(ctx context.Context, worlds int, whole, dropped []Offer) (Series, []Series, error) {
	return s.ablate(ctx, "valuing the seeds", worlds, whole, len(dropped), func(a *ablation, seed int) float64 { return a.loss(dropped[seed]) })
}

// Subsets returns the welfare of an allocation in the first worlds, and that of some
// subsets of it. It draws each world's live arcs once for all of them.
func (s *Simulator) Subsets(ctx context.Context, worlds int, whole []Offer, subsets [][]Offer) (Series, []Series, error) {
	return s.ablate(ctx, "trying fewer seeds", worlds, whole, len(subsets), func(a *ablation, subset int) float64 { return a.welfare(subsets[subset]) })
}

// AffordableLosses returns for how many of the dropped seeds, from the first, a loss can be
// measured within that much work for each world. It tries a few worlds, as their costs vary.
func (s *Simulator) AffordableLosses(ctx context.Context, whole, dropped []Offer, work float64) int {
	const trials = 4
	count := len(dropped)
	a := newAblation(s.model)
	for k := range trials {
		a.enter(s.enter(0, k), whole)
		spent := 0.0
		for seed := 0; seed < count && ctx.Err() == nil; seed++ {
			a.loss(dropped[seed])
			if spent += float64(len(a.region)); spent > work {
				count = seed
			}
		}
	}
	return count
}

func (s *Simulator) ablate(
	ctx context.Context, label string, worlds int, whole []Offer, count int, value func(*ablation, int) float64,
) (Series, []Series, error) {
	task := progress.Start(ctx, label, int64(worlds))
	defer task.Finish()
	welfare := make(Series, worlds)
	values := make([]Series, count)
	for v := range values {
		values[v] = make(Series, worlds)
	}
	ablations := parallel.NewLocal(s.workers, func() *ablation { return newAblation(s.model) })
	err := s.eachWorld(ctx, 0, worlds, func(worker, k int) {
		a := ablations.Get(worker)
		a.enter(s.enter(worker, k), whole)
		for v := 0; v < count && ctx.Err() == nil; v++ {
			values[v][k] = value(a, v)
		}
		welfare[k] = a.wholeWelfare()
		task.Add(1)
	})
	return welfare, values, err
}

// ablation runs parts of one allocation in one world, on the stored live arcs. It is one
// worker's scratch space. Unless said otherwise, nodes go by their positions in the live graph.
type ablation struct {
	model   Model
	graph   *liveGraph
	out, in adjacency
	process *Process
	world   itemset.World
	whole   []Offer

	// recorded says that the whole allocation has been run in this world, which gave total, histories and adoptions.
	recorded  bool
	total     float64
	histories []history
	adoptions []adoption

	// region lists the nodes that are being run again, and marks holds its stamp for each of them.
	// While the stamp is 0, every node is run.
	region      []int32
	marks       []int
	stamp, last int

	seeds, offers []Offer
	arrivals      [][]Offer
}

// history is what a node did under the whole allocation.
type history struct {
	seeded itemset.Set
	// welfare is what the node added, and again what it adds when it is run again.
	welfare, again float64
	// latest is its last adoption, or noAdoption.
	latest int32
	// settledAt is the step from which no offer could change what it holds, or never.
	settledAt int32
}

// adoption is one step in a node's history.
type adoption struct {
	held          itemset.Set
	step, earlier int32
}

const noAdoption, never = -1, math.MaxInt32

func newAblation(model Model) *ablation { return &ablation{model: model, graph: newLiveGraph(model)} }

// enter stores the live arcs that the whole allocation can use in a worker's world.
func (a *ablation) enter(r *scratch, whole []Offer) {
	a.process = r.process
	a.world = r.world
	a.whole = whole
	a.recorded = false
	a.graph.reset(whole, r.arcs)
	a.out.index(len(a.graph.nodes), a.graph.tails, a.graph.heads)
}

var _ liveedge.World = (*ablation)(nil)

// Propagate follows the stored arcs that stay within the region.
func (a *ablation) Propagate(senders []Offer) []Offer {
	a.offers = a.offers[:0]
	for _, sender := range senders {
		for _, head := range a.out.of(a.graph.position(sender.Node)) {
			if a.stamp == 0 || a.marks[head] == a.stamp {
				a.offers = append(a.offers, Offer{Node: a.graph.nodes[head], Items: sender.Items})
			}
		}
	}
	return a.offers
}

// welfare runs a subset of the whole allocation.
func (a *ablation) welfare(seeds []Offer) float64 {
	a.stamp = 0
	a.process.OnStep = nil
	a.process.OnEnd = nil
	return a.process.Run(seeds, a.world, a)
}

func (a *ablation) wholeWelfare() float64 {
	if a.recorded {
		return a.total
	}
	return a.welfare(a.whole)
}

// record runs the whole allocation, and keeps each node's history.
func (a *ablation) record() {
	nodes := len(a.graph.nodes)
	a.in.index(nodes, a.graph.heads, a.graph.tails)
	a.marks = memory.Extend(a.marks, nodes)
	a.histories = memory.Extend(a.histories, nodes)
	for v := range nodes {
		a.histories[v] = history{latest: noAdoption, settledAt: never}
	}
	for _, seed := range a.whole {
		a.historyOf(seed.Node).seeded = seed.Items
	}
	a.adoptions = a.adoptions[:0]
	a.process.OnStep = func(step int, adopted []Offer) {
		for _, holder := range adopted {
			h := a.historyOf(holder.Node)
			a.adoptions = append(a.adoptions, adoption{held: holder.Items, step: int32(step), earlier: h.latest})
			h.latest = int32(len(a.adoptions) - 1)
			if a.model.isSettled(holder, a.world) {
				h.settledAt = int32(step)
			}
		}
	}
	a.process.OnEnd = func(v int32, held itemset.Option) { a.historyOf(v).welfare = a.model.Weight(v) * held.Utility }
	a.stamp = 0
	a.total = a.process.Run(a.whole, a.world, a)
	a.recorded = true
}

// historyOf takes a node's number in the graph.
func (a *ablation) historyOf(v int32) *history { return &a.histories[a.graph.position(v)] }

// loss returns the welfare that the whole allocation loses without one of its seeds.
// It runs the seed's region again, while the nodes around that repeat their histories.
func (a *ablation) loss(dropped Offer) (loss float64) {
	if !a.recorded {
		a.record()
	}
	a.markRegion(a.graph.position(dropped.Node))
	a.gatherOffers(dropped)
	a.process.OnStep = nil
	a.process.OnEnd = func(v int32, held itemset.Option) { a.historyOf(v).again = a.model.Weight(v) * held.Utility }
	a.process.run(a.seeds, a.arrivals, a.world, a)
	for _, v := range a.region {
		loss += a.histories[v].welfare - a.histories[v].again
		a.histories[v].again = 0
	}
	return loss
}

// markRegion finds the nodes that a change at a seed could affect. A change travels one
// live arc in each step, and stops at a node that had settled before it could arrive.
func (a *ablation) markRegion(seed int32) {
	a.last++
	a.stamp = a.last
	a.marks[seed] = a.stamp
	a.region = append(a.region[:0], seed)
	for next, depth := 0, int32(0); next < len(a.region) && a.graph.passesOn(depth); depth++ {
		arrival := depth + 2
		for end := len(a.region); next < end; next++ {
			for _, v := range a.out.of(a.region[next]) {
				if a.marks[v] != a.stamp && a.histories[v].settledAt >= arrival {
					a.marks[v] = a.stamp
					a.region = append(a.region, v)
				}
			}
		}
	}
}

// gatherOffers lists the region's seeds, and the offers that enter it from outside in each step.
func (a *ablation) gatherOffers(dropped Offer) {
	a.seeds = a.seeds[:0]
	for step := range a.arrivals {
		a.arrivals[step] = a.arrivals[step][:0]
	}
	for _, v := range a.region {
		seed := Offer{Node: a.graph.nodes[v], Items: a.histories[v].seeded}
		if seed.Node == dropped.Node {
			seed.Items &^= dropped.Items
		}
		if seed.Items != 0 {
			a.seeds = append(a.seeds, seed)
		}
		for _, u := range a.in.of(v) {
			for e := a.histories[u].latest; e != noAdoption && a.marks[u] != a.stamp; e = a.adoptions[e].earlier {
				step := int(a.adoptions[e].step)
				a.arrivals = memory.Extend(a.arrivals, step+1)
				a.arrivals[step] = append(a.arrivals[step], Offer{Node: seed.Node, Items: a.adoptions[e].held})
			}
		}
	}
}

package diffusion

import (
	"context"
	"math"
	"slices"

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
	return s.ablate(ctx, "valuing the seeds", worlds, whole, len(dropped), func(a *ablation, seed int) float64 {
		return a.loss(dropped[seed : seed+1])
	})
}

// Removals is Losses for batches of seeds that are dropped for good, one batch after
// another. Each loss is that from the allocation which the batches before it have left.
func (s *Simulator) Removals(ctx context.Context, worlds int, whole []Offer, batches [][]Offer) (Series, []Series, error) {
	return s.ablate(ctx, "trying fewer seeds", worlds, whole, len(batches), func(a *ablation, batch int) float64 {
		return a.remove(batches[batch])
	})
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
			a.loss(dropped[seed : seed+1])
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
		welfare[k] = a.enter(s.enter(worker, k), whole)
		for v := 0; v < count && ctx.Err() == nil; v++ {
			values[v][k] = value(a, v)
		}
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
	// recordAgain is made once, as each of many small runs needs it.
	recordAgain func(int32, itemset.Option)
	world       itemset.World

	// histories and adoptions record the diffusion of the current allocation.
	histories []history
	adoptions []adoption

	// region lists the nodes that are being run again, and marks holds its stamp for each of them.
	region []int32
	marks  []int
	stamp  int
	// inRegion is false while every node is run.
	inRegion bool

	seeds, offers []Offer
	arrivals      [][]Offer
}

// history is what a node did under the current allocation.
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

func newAblation(model Model) *ablation {
	a := &ablation{model: model, graph: newLiveGraph(model)}
	a.recordAgain = func(v int32, held itemset.Option) { a.historyOf(v).again = model.Weight(v) * held.Utility }
	return a
}

// enter stores the live arcs that an allocation can use in a worker's world, records its diffusion, and returns its welfare.
func (a *ablation) enter(r *scratch, whole []Offer) float64 {
	a.process = r.process
	a.world = r.world
	a.graph.reset(whole, r.arcs)
	nodes := len(a.graph.nodes)
	a.out.index(nodes, a.graph.tails, a.graph.heads)
	a.in.index(nodes, a.graph.heads, a.graph.tails)
	a.marks = memory.Extend(a.marks, nodes)
	a.histories = memory.Extend(a.histories, nodes)
	for v := range nodes {
		a.histories[v] = history{latest: noAdoption, settledAt: never}
	}
	for _, seed := range whole {
		a.historyOf(seed.Node).seeded = seed.Items
	}
	a.adoptions = a.adoptions[:0]
	a.inRegion = false
	a.process.OnStep = a.recordStep
	a.process.OnEnd = func(v int32, held itemset.Option) { a.historyOf(v).welfare = a.model.Weight(v) * held.Utility }
	return a.process.Run(whole, a.world, a)
}

var _ liveedge.World = (*ablation)(nil)

// Propagate follows the stored arcs that stay within the region.
func (a *ablation) Propagate(senders []Offer) []Offer {
	a.offers = a.offers[:0]
	for _, sender := range senders {
		for _, head := range a.out.of(a.graph.position(sender.Node)) {
			if !a.inRegion || a.marks[head] == a.stamp {
				a.offers = append(a.offers, Offer{Node: a.graph.nodes[head], Items: sender.Items})
			}
		}
	}
	return a.offers
}

func (a *ablation) recordStep(step int, adopted []Offer) {
	for _, holder := range adopted {
		h := a.historyOf(holder.Node)
		a.adoptions = append(a.adoptions, adoption{held: holder.Items, step: int32(step), earlier: h.latest})
		h.latest = int32(len(a.adoptions) - 1)
		if a.model.isSettled(holder, a.world) {
			h.settledAt = int32(step)
		}
	}
}

// historyOf takes a node's number in the graph.
func (a *ablation) historyOf(v int32) *history { return &a.histories[a.graph.position(v)] }

// loss returns the welfare that the current allocation loses without some of its seeds.
func (a *ablation) loss(dropped []Offer) (loss float64) {
	a.prepare(dropped)
	a.runRegion(nil)
	for _, v := range a.region {
		h := &a.histories[v]
		loss += h.welfare - h.again
		h.again = 0
	}
	for _, seed := range dropped {
		a.historyOf(seed.Node).seeded |= seed.Items
	}
	return loss
}

// remove is loss, and makes the allocation without those seeds the current one.
func (a *ablation) remove(dropped []Offer) (loss float64) {
	a.prepare(dropped)
	for _, v := range a.region {
		a.histories[v].latest = noAdoption
		a.histories[v].settledAt = never
	}
	a.runRegion(a.recordStep)
	for _, v := range a.region {
		h := &a.histories[v]
		loss += h.welfare - h.again
		h.welfare = h.again
		h.again = 0
	}
	return loss
}

// prepare takes the seeds away, and finds their region and the offers that it gets.
func (a *ablation) prepare(dropped []Offer) {
	for _, seed := range dropped {
		a.historyOf(seed.Node).seeded &^= seed.Items
	}
	a.markRegion(dropped)
	a.gatherOffers()
}

// runRegion runs the region again, while the nodes around it repeat their histories.
func (a *ablation) runRegion(onStep func(int, []Offer)) {
	a.inRegion = true
	a.process.OnStep = onStep
	a.process.OnEnd = a.recordAgain
	a.process.run(a.seeds, a.arrivals, a.world, a)
}

// markRegion finds the nodes that a change at some seeds could affect. A change travels one
// live arc in each step, and stops at a node that had settled before it could arrive.
func (a *ablation) markRegion(changed []Offer) {
	a.stamp++
	a.region = a.region[:0]
	for _, seed := range changed {
		if v := a.graph.position(seed.Node); a.marks[v] != a.stamp {
			a.marks[v] = a.stamp
			a.region = append(a.region, v)
		}
	}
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
func (a *ablation) gatherOffers() {
	a.seeds = a.seeds[:0]
	a.arrivals = a.arrivals[:0]
	for _, v := range a.region {
		seed := Offer{Node: a.graph.nodes[v], Items: a.histories[v].seeded}
		if seed.Items != 0 {
			a.seeds = append(a.seeds, seed)
		}
		for _, u := range a.in.of(v) {
			for e := a.histories[u].latest; e != noAdoption && a.marks[u] != a.stamp; e = a.adoptions[e].earlier {
				a.arrive(int(a.adoptions[e].step), Offer{Node: seed.Node, Items: a.adoptions[e].held})
			}
		}
	}
}

// arrive adds an offer that follows from an adoption in the given step. It reuses the lists of earlier regions.
func (a *ablation) arrive(step int, offer Offer) {
	for len(a.arrivals) <= step {
		next := len(a.arrivals)
		a.arrivals = slices.Grow(a.arrivals, 1)[:next+1]
		a.arrivals[next] = a.arrivals[next][:0]
	}
	a.arrivals[step] = append(a.arrivals[step], offer)
}

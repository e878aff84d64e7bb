// Package rrwelfare estimates the welfare of given allocations from random roots.
//
// It draws a root in proportion to its weight, the live arcs that lead to it, and the
// noise, and runs the diffusion on just those arcs. The total weight times the root's
// utility has the welfare as its expectation, exactly. Where seeds reach much of a large
// graph, a forward diffusion visits all of that for one value, and a root only a few nodes.
// Samples are never cut, so it suits models without a giant component.
package rrwelfare

import (
	"context"
	"math/bits"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// Sample holds independent estimates of one allocation's welfare.
type Sample struct {
	// Values are those above zero, and Count is the number of all.
	Values []float64
	Count  int
}

// Mean returns the mean of all estimates.
func (s Sample) Mean() (mean float64) {
	for _, value := range s.Values {
		mean += value / float64(s.Count)
	}
	return mean
}

// Draw returns a sample of at least count roots for each allocation. All meet the
// same roots, arcs and noise, so their differences are precise.
func Draw(ctx context.Context, source rrset.Source, allocations [][]diffusion.Offer, random rng.Stream, count int) ([]Sample, error) {
	const batchesPerJob = 16
	jobs := (count + batchesPerJob*rrset.Lanes - 1) / (batchesPerJob * rrset.Lanes)
	task := progress.Start(ctx, "estimating welfare from roots", int64(jobs))
	defer task.Finish()
	seeds := newSeedTable(source.Graph.Nodes(), allocations)
	workers := parallel.NewLocal(source.Workers, func() *worker { return newWorker(source, seeds) })
	values := make([][][]float64, jobs)
	err := parallel.For(ctx, source.Workers, jobs, func(worker, job int) (err error) {
		values[job] = make([][]float64, len(allocations))
		for k := 0; k < batchesPerJob && err == nil; k++ {
			err = workers.Get(worker).drawBatch(ctx, random.Sub(uint64(job*batchesPerJob+k)), values[job])
		}
		task.Add(1)
		return err
	})
	if err != nil {
		return nil, err
	}
	samples := make([]Sample, len(allocations))
	for a := range samples {
		samples[a].Count = jobs * batchesPerJob * rrset.Lanes
		for _, ofJob := range values {
			samples[a].Values = append(samples[a].Values, ofJob[a]...)
		}
	}
	return samples, nil
}

// seedTable lists the nodes that any allocation seeds.
type seedTable struct {
	// number holds 1 + the position of each such node, and 0 for the others.
	number []int32
	// items goes by position and then by allocation.
	items [][]itemset.Set
}

func newSeedTable(nodes int, allocations [][]diffusion.Offer) seedTable {
	t := seedTable{number: memory.Make[int32](nodes)}
	for a, seeds := range allocations {
		for _, seed := range seeds {
			if t.number[seed.Node] == 0 {
				t.items = append(t.items, make([]itemset.Set, len(allocations)))
				t.number[seed.Node] = int32(len(t.items))
			}
			t.items[t.number[seed.Node]-1][a] = seed.Items
		}
	}
	return t
}

type worker struct {
	rrset.Source
	seeds   seedTable
	bfs     *rrset.BatchBFS
	process *diffusion.Process
	noise   itemset.World
	arcs    subgraph
	// seeded lists the seeded nodes of each lane, and laneArcs its live arcs.
	seeded   [rrset.Lanes][]int32
	laneArcs [rrset.Lanes][]arc

	root         int32
	rootUtility  float64
	offers, last []diffusion.Offer
	_            parallel.Pad
}

func newWorker(source rrset.Source, seeds seedTable) *worker {
	w := &worker{Source: source, seeds: seeds, bfs: rrset.NewBatchBFS(source.Model), process: source.NewProcess()}
	w.bfs.KeepArcs = true
	w.arcs.first = memory.Make[int32](source.Graph.Nodes())
	w.process.OnEnd = func(v int32, held itemset.Option) {
		if v == w.root {
			w.rootUtility = held.Utility
		}
	}
	return w
}

// drawBatch appends to each allocation's values those of one batch of roots.
func (w *worker) drawBatch(ctx context.Context, stream rng.Stream, values [][]float64) error {
	var roots [rrset.Lanes]int32
	random := stream.Sub(0)
	w.Roots.Draw(&random, roots[:])
	found, err := w.bfs.Search(ctx, random, roots[:], nil)
	if err != nil {
		return err
	}
	for rest := w.sortByLane(found); rest != 0; rest &= rest - 1 {
		lane := bits.TrailingZeros64(rest)
		w.root = roots[lane]
		w.noise = w.Catalog.Draw(w.noise, stream.Sub(uint64(1+lane)))
		w.arcs.enter(w.laneArcs[lane])
		for a := range values {
			w.diffuse(w.seeded[lane], a)
			if w.rootUtility > 0 {
				values[a] = append(values[a], w.Roots.Mass*w.rootUtility)
			}
		}
		w.arcs.leave()
	}
	return nil
}

// sortByLane fills seeded and laneArcs, and returns the lanes that hold a seed.
func (w *worker) sortByLane(found rrset.Entries) (lanes uint64) {
	for lane := range w.seeded {
		w.seeded[lane], w.laneArcs[lane] = w.seeded[lane][:0], w.laneArcs[lane][:0]
	}
	for e, v := range found.Nodes {
		if w.seeds.number[v] != 0 {
			lane := found.Lanes[e]
			w.seeded[lane] = append(w.seeded[lane], v)
			lanes |= 1 << lane
		}
	}
	for _, live := range w.bfs.Arcs {
		if lane := found.Lanes[live.Head]; lanes>>lane&1 != 0 {
			w.laneArcs[lane] = append(w.laneArcs[lane], arc{tail: live.Tail, head: found.Nodes[live.Head]})
		}
	}
	return lanes
}

// diffuse sets rootUtility for an allocation, which often agrees with the one before on these nodes.
func (w *worker) diffuse(seeded []int32, allocation int) {
	w.offers, w.last = w.last[:0], w.offers
	for _, v := range seeded {
		if items := w.seeds.items[w.seeds.number[v]-1][allocation]; items != 0 {
			w.offers = append(w.offers, diffusion.Offer{Node: v, Items: items})
		}
	}
	if allocation == 0 || !slices.Equal(w.offers, w.last) {
		w.rootUtility = 0
		w.process.Run(w.offers, w.noise, &w.arcs)
	}
}

package rrset

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
)

// MaxSamples is the most RR sets that a Collection can hold.
const MaxSamples = math.MaxInt32

// Collection is a growing list of RR sets under one rule. Batch k follows from
// the stream and k alone, whoever draws it.
type Collection struct {
	Source
	// MaxWidth, if positive, cuts later sets that grow wider: see Widths. They are
	// counted by Cut, and hold no node.
	MaxWidth float32
	// Stratified takes the roots of later sets from Roots.Sweep.
	Stratified bool

	rule    Rule
	random  rng.Stream
	workers *parallel.Local[worker]
	// marked has a bit for each placed seed and each sentinel. Nil means none.
	marked []uint64

	batches []batch
	samples int
	// stored counts the entries, and earlier is the most before any Restart, whose memory is kept.
	stored  atomic.Int64
	earlier int64
	// wideSearch is held by the worker whose search passes its share of the memory.
	wideSearch sync.Mutex
	// partials and scores are the scratch space of Gains and MaxCover.
	partials [][]int64
	scores   []int64
}

// NewCollection returns an empty collection.
func NewCollection(source Source, rule Rule, random rng.Stream) *Collection {
	c := &Collection{Source: source, rule: rule, random: random}
	c.workers = parallel.NewLocal(source.Workers, c.newWorker)
	c.StopAt(nil)
	return c
}

// Restart empties the collection, whose later sets come from another stream.
func (c *Collection) Restart(random rng.Stream) {
	c.random = random
	c.batches = c.batches[:0]
	c.samples = 0
	c.earlier = max(c.earlier, c.stored.Swap(0))
	for _, w := range c.workers.Made() {
		w.store.reset()
	}
}

// StopAt ends later sets where they meet one of the sentinels, which are nodes
// already chosen (Guo, Wang, Wei and Chen, SIGMOD 2020). Such sets are counted by
// Stopped, and hold no node.
func (c *Collection) StopAt(sentinels []int32) {
	c.marked = nil
	nodes := slices.Clone(sentinels)
	for _, seed := range c.rule.placed {
		nodes = append(nodes, seed.Node)
	}
	if len(nodes) > 0 {
		c.marked = make([]uint64, c.Nodes()/64+1)
	}
	for _, v := range nodes {
		c.marked[v>>6] |= 1 << (v & 63)
	}
}

// Nodes returns the number of nodes in the graph.
func (c *Collection) Nodes() int { return c.Graph.Nodes() }

// Len returns the number of sets.
func (c *Collection) Len() int { return c.samples }

func (c *Collection) sum(of func(*batch) int) int {
	total := 0
	for k := range c.batches {
		total += of(&c.batches[k])
	}
	return total
}

// Size returns the number of entries stored.
func (c *Collection) Size() int { return c.sum(func(b *batch) int { return len(b.Nodes) }) }

// Work returns the number of entries visited, stored or not.
func (c *Collection) Work() int { return c.sum(func(b *batch) int { return b.work }) }

// Cut returns the number of sets that were wider than MaxWidth.
func (c *Collection) Cut() int { return c.sum(func(b *batch) int { return bits.OnesCount64(b.cut) }) }

// Stopped returns the number of sets that met a sentinel and no placed seed.
func (c *Collection) Stopped() int {
	return c.sum(func(b *batch) int { return bits.OnesCount64(b.stopped) })
}

// Batches yields the sets; batch k holds those from k·Lanes on.
func (c *Collection) Batches() iter.Seq2[int, Entries] {
	return func(yield func(int, Entries) bool) {
		for k := range c.batches {
			if !yield(k, c.batches[k].Entries) {
				return
			}
		}
	}
}

// RootsOf returns the roots of batch k, which must not be Stratified, and a bit for each of its sets that was cut.
func (c *Collection) RootsOf(k int) (roots []int32, cut uint64) {
	roots = make([]int32, min(c.samples-k*Lanes, Lanes))
	random := c.searchStream(k)
	c.Roots.Draw(&random, roots)
	return roots, c.batches[k].cut
}

// searchStream draws the roots of batch k, and then its arcs.
func (c *Collection) searchStream(k int) rng.Stream { return c.random.Sub(uint64(k)).Sub(1) }

// Estimate turns a total weight of sets into what it stands for in the graph.
func (c *Collection) Estimate(weight int64) float64 {
	return float64(weight) / float64(max(c.rule.unit, 1)) / float64(max(c.samples, 1)) * c.Roots.Mass
}

// Base estimates what the placed seeds achieve alone.
func (c *Collection) Base() float64 {
	return c.Estimate(int64(c.sum(func(b *batch) int { return int(b.base) })))
}

// Bytes returns the memory in use, the graph's and the program's included.
func (c *Collection) Bytes() float64 {
	return c.bytesWithoutEntries() + float64(bytesPerEntry*max(c.stored.Load(), c.earlier))
}

func (c *Collection) bytesWithoutEntries() float64 {
	return c.Reserved() + float64(int(unsafe.Sizeof(batch{}))*cap(c.batches))
}

// BytesPerStoredEntry is the memory of an entry with its share of MaxCover's index.
const BytesPerStoredEntry = bytesPerEntry + indexShare*4

// Room returns the memory that is still free.
func (c *Collection) Room() float64 { return float64(c.Memory) - c.Bytes() }

const fewerSamples = "raise epsilon, lower the budgets or set a number of samples"

// Grow draws until there are at least that many sets. After a first few it
// foresees their memory, so a job that is too large stops early.
func (c *Collection) Grow(ctx context.Context, samples float64) error {
	const firstFew = 32 * Lanes
	if err := c.Memory.Check("sampling", c.Bytes(), "use a smaller graph"); err != nil {
		return err
	}
	if err := c.fill(ctx, int(min(samples, firstFew))); err != nil || float64(c.samples) >= samples {
		return err
	}
	perSample := float64(c.Size())/float64(c.samples)*BytesPerStoredEntry + 2
	if c.rule.unit != 0 {
		perSample += 4
	}
	need := c.bytesWithoutEntries() + samples*perSample
	if err := c.Memory.Check(fmt.Sprintf("%.0f reverse samples (RR sets)", samples), need, fewerSamples); err != nil {
		return err
	}
	if samples > MaxSamples {
		return fmt.Errorf("%.3g reverse samples (RR sets) are needed, over the limit of %d; %s", samples, MaxSamples, fewerSamples)
	}
	return c.fill(ctx, int(math.Ceil(samples)))
}

// GrowWithin draws until there are that many sets, or until Work reaches about
// work. The number of sets then depends on what they hold, so no proof may rest
// on them.
func (c *Collection) GrowWithin(ctx context.Context, samples, work float64) error {
	// On a larger graph, one whole batch in a giant component could fill the memory.
	const largeGraph, firstOnLargeGraph = 1 << 20, 8
	const maxGrowth = 4
	samples = min(samples, MaxSamples)
	next := float64(max(2*c.samples, Lanes))
	if c.samples == 0 && c.Nodes() > largeGraph {
		next = firstOnLargeGraph
	}
	for done := float64(c.Work()); float64(c.samples) < samples && done < work; {
		before := c.samples
		if err := c.fill(ctx, int(math.Ceil(min(next, samples)))); err != nil {
			return err
		}
		now := float64(c.Work())
		perSample := max((now-done)/float64(c.samples-before), 1)
		done = now
		next = min(float64(c.samples)+(work-done)/perSample+Lanes, maxGrowth*float64(c.samples))
	}
	return nil
}

func (c *Collection) fill(ctx context.Context, samples int) error {
	if samples <= c.samples {
		return nil
	}
	// A last batch that was not full is drawn again.
	first := c.samples / Lanes
	end := (samples + Lanes - 1) / Lanes
	c.batches = slices.Grow(c.batches, end-len(c.batches))[:end]
	task := progress.Start(ctx, "sampling RR sets", int64(end-first))
	defer task.Finish()

	// A search holds its entries twice while its arrays grow, and once more to store them.
	const searchBytesPerEntry = 4 * bytesPerEntry
	room := c.Room()
	// Half of the room is for the one search that may pass its share.
	maxEntries := int(max(room/2/searchBytesPerEntry, 1))
	const jobsPerWorker, maxBatchesPerJob = 16, 32
	perJob := min(max((end-first)/(jobsPerWorker*c.Workers), 1), maxBatchesPerJob)
	err := parallel.For(ctx, c.Workers, (end-first+perJob-1)/perJob, func(worker, job int) error {
		from := first + job*perJob
		to := min(from+perJob, end)
		w := c.workers.Get(worker)
		var err error
		entries := 0
		for k := from; k < to && err == nil && ctx.Err() == nil; k++ {
			c.batches[k], err = w.drawWithin(ctx, k, min(samples-k*Lanes, Lanes), maxEntries)
			entries += len(c.batches[k].Nodes)
		}
		c.stored.Add(int64(entries))
		task.Add(int64(to - from))
		need := c.Bytes()
		if errors.Is(err, errOverflow) {
			need = max(need, float64(c.Memory)) + room + 1
		} else if err != nil {
			return err
		}
		return c.Memory.Check("the reverse samples (RR sets)", need, fewerSamples)
	})
	c.samples = samples
	return err
}

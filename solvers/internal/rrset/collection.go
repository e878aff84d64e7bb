package rrset

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync/atomic"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
)

// MostSamples is the most samples that a Collection can hold.
const MostSamples = math.MaxInt32

// Resources are what sampling may use.
type Resources struct {
	Workers int
	Memory  memory.Limit
}

// Collection is a growing list of samples under one rule. Batch k follows from
// the stream and k alone, whoever draws it.
type Collection struct {
	model     diffusion.Model
	rule      Rule
	resources Resources
	random    rng.Stream
	drawers   *parallel.Local[drawer]
	// marked has a bit for each placed seed and the sentinel. Nil means none.
	marked   []uint64
	sentinel int32

	batches []batch
	samples int
	stored  atomic.Int64
	// partials are the scratch space of Gains.
	partials [][]int64
}

// NewCollection returns an empty collection.
func NewCollection(model diffusion.Model, rule Rule, random rng.Stream, resources Resources) *Collection {
	c := &Collection{model: model, rule: rule, resources: resources, random: random}
	c.drawers = parallel.NewLocal(resources.Workers, c.newDrawer)
	c.setSentinel(noSentinel)
	return c
}

// Restart empties the collection, whose later samples come from another stream.
func (c *Collection) Restart(random rng.Stream) {
	c.random, c.batches, c.samples = random, c.batches[:0], 0
	for _, d := range c.drawers.Made() {
		d.store.reset()
	}
}

// Nodes returns the number of nodes in the graph.
func (c *Collection) Nodes() int { return c.model.Graph.Nodes() }

// HasPlaced reports whether its rule has seeds that are already placed.
func (c *Collection) HasPlaced() bool { return len(c.rule.placed) > 0 }

// Len returns the number of samples.
func (c *Collection) Len() int { return c.samples }

// Size returns the number of entries in all samples.
func (c *Collection) Size() int {
	size := 0
	for _, b := range c.batches {
		size += len(b.Nodes)
	}
	return size
}

// Batches yields the samples; batch k holds those from k·Lanes on.
func (c *Collection) Batches() iter.Seq2[int, Entries] {
	return func(yield func(int, Entries) bool) {
		for k, b := range c.batches {
			if !yield(k, b.Entries) {
				return
			}
		}
	}
}

// Estimate turns a total weight of samples into what it stands for in the graph.
func (c *Collection) Estimate(weight int64) float64 {
	return float64(weight) / float64(max(c.rule.unit, 1)) / float64(max(c.samples, 1)) * float64(c.Nodes())
}

// Base estimates what the placed seeds achieve alone.
func (c *Collection) Base() float64 {
	var base int64
	for _, b := range c.batches {
		base += b.base
	}
	return c.Estimate(base)
}

// Bytes returns the memory in use, the graph's included.
func (c *Collection) Bytes() float64 {
	const perBatch = 72
	perNode := BytesPerNode*c.resources.Workers + 8*(c.parts()+2)
	return float64(c.model.Graph.Bytes()+c.model.Live.Bytes()+c.stored.Load()) + float64(perNode*c.Nodes()+perBatch*cap(c.batches))
}

const fewerSamples = "raise epsilon, lower the budgets or set a number of samples"

// Grow draws samples until there are at least that many. After a first few it
// foresees their memory, so a job that is too large stops early.
func (c *Collection) Grow(ctx context.Context, samples float64) error {
	const firstFew = 32 * Lanes
	if err := c.resources.Memory.Check("sampling", c.Bytes(), "use fewer workers or a smaller graph"); err != nil {
		return err
	}
	if err := c.fill(ctx, int(min(samples, firstFew))); err != nil || float64(c.samples) >= samples {
		return err
	}
	// Selection indexes up to all entries again, at 4 bytes each.
	perSample := float64(c.Size())/float64(c.samples)*(bytesPerEntry+indexShare*4) + 2
	if c.rule.unit != 0 {
		perSample += 4
	}
	need := c.Bytes() - float64(c.stored.Load()) + samples*perSample
	if err := c.resources.Memory.Check(fmt.Sprintf("%.0f reverse samples", samples), need, fewerSamples); err != nil {
		return err
	}
	if samples > MostSamples {
		return fmt.Errorf("%.3g reverse samples are needed, over the limit of %d; %s", samples, MostSamples, fewerSamples)
	}
	return c.fill(ctx, int(math.Ceil(samples)))
}

func (c *Collection) fill(ctx context.Context, samples int) error {
	if samples <= c.samples {
		return nil
	}
	// A last batch that was not full is drawn again.
	first, end := c.samples/Lanes, (samples+Lanes-1)/Lanes
	c.batches = slices.Grow(c.batches, end-len(c.batches))[:end]
	task := progress.Start(ctx, "sampling", int64(end-first))
	defer task.Finish()

	// A search holds its entries twice while its arrays grow, and once more to store them.
	const searchBytesPerEntry = 4 * bytesPerEntry
	room := float64(c.resources.Memory) - c.Bytes()
	mostEntries := int(max(room/searchBytesPerEntry/float64(c.resources.Workers), 1))
	perJob := min(max((end-first)/(16*c.resources.Workers), 1), 32)
	err := parallel.For(ctx, c.resources.Workers, (end-first+perJob-1)/perJob, func(worker, job int) (err error) {
		d := c.drawers.Get(worker)
		d.searcher.MostEntries = mostEntries
		from, to := first+job*perJob, min(first+(job+1)*perJob, end)
		for k := from; k < to && err == nil; k++ {
			if c.batches[k], err = d.draw(ctx, c.random.Sub(uint64(k)), min(samples-k*Lanes, Lanes)); err == nil {
				err = ctx.Err()
			}
		}
		task.Add(int64(to - from))
		need := c.Bytes()
		if errors.Is(err, ErrOverflow) {
			need = max(need, float64(c.resources.Memory)) + room + 1
		} else if err != nil {
			return err
		}
		return c.resources.Memory.Check("the reverse samples", need, fewerSamples)
	})
	c.samples = samples
	return err
}

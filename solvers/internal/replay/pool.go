// Package replay estimates the welfare of many allocations on one set of samples.
//
// A sample is a random root, the live subgraph that reaches it, and a noise
// world. Replaying the diffusion inside it gives the root's utility, so n times the
// mean over samples estimates welfare. Seeds are confined to a list of candidates,
// which lets most of each sample be dropped.
//
// The estimate is unbiased unless samples are wide, as in a giant component. A wide
// sample keeps only its nearest seeds and their distances, and its root is taken to get
// each seed's own choice unchanged. No proof rests on a pool, so this can cost welfare
// but never makes a certificate wrong.
package replay

import (
	"context"
	"math"
	"slices"
	"unsafe"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/solvers/internal/worlds"
)

// Request describes a pool.
type Request struct {
	rrset.Source
	Candidates []int32
	// Anchors are candidates that nearly every good allocation seeds. Wide samples end at them.
	Anchors []int32
	// Watched lists the items whose adopters are counted.
	Watched []int
	// Chances, if set, draws the pool by group: payoffs then have a block for each of the
	// model's groups. Each node is a root in proportion to its chance. Worlds must be zero.
	Chances []float64
	// Drawing ends after Samples samples, or sooner once they have had
	// MaxEntries entries or the pool has reached MaxCost.
	Samples, MaxEntries, MaxCost int
	// Worlds, if positive, is the number of live-edge snapshots in which to measure what
	// each candidate alone reaches. That resolves gains too small for the samples. Tastes rule it out.
	Worlds int
	Random rng.Stream
}

// Pool holds samples, reduced to what seeds on the candidates can change.
type Pool struct {
	// Samples counts all that were drawn.
	Samples int
	// Cost is about the work of trying one change at every candidate.
	Cost int

	nodes, hops int
	// watched holds the sets of items whose adopters are counted, and blocks the number of blocks in a payoff.
	watched []itemset.Set
	blocks  int
	worlds  []world
	// averages holds averageBest for every set, or is nil if there are too many.
	averages []Payoff

	// alone adds up the samples that hold a candidate and no other, by candidate and then by group.
	alone []mass
	// shared lists the distinct samples with several, and holding those of each candidate.
	shared  []sample
	holding [][]place
	// maxNodes is the size of the largest subgraph.
	maxNodes int
	// nearestDecide is set if a root's payoff never depends on any but its nearest seeds.
	nearestDecide bool
	// tastes is nil if all nodes have the same utilities.
	tastes *itemset.Tastes
}

// place is where a candidate stands in a shared sample.
type place struct{ sample, depth int32 }

// Unit returns the nodes that one sample stands for.
func (p *Pool) Unit() float64 { return float64(p.nodes) / float64(p.Samples) }

// drawing is what all workers share while a pool is drawn.
type drawing struct {
	Request
	worlds []world
	// numbers holds 1 + the position of each candidate, and 0 for other nodes.
	numbers []int32
	// isAnchor is nil if no giant component can form.
	isAnchor []uint8
	// uniform is set if half of the roots must ignore the weights, to count heads.
	uniform *rrset.Roots
	// even is set if the pool is drawn by group.
	even *evenRoots
}

func newDrawing(r Request) *drawing {
	nodes := r.Graph.Nodes()
	d := &drawing{Request: r, worlds: newWorlds(r.Catalog), numbers: memory.Make[int32](nodes)}
	for c, v := range r.Candidates {
		d.numbers[v] = int32(c + 1)
	}
	if !r.Live.Subcritical() {
		d.isAnchor = make([]uint8, nodes)
		for _, v := range r.Anchors {
			d.isAnchor[v] = 1
		}
	}
	if r.Chances != nil {
		d.even = newEvenRoots(r.Chances, uint64(r.Random))
	} else if r.Weights != nil && len(r.Watched) > 0 {
		d.uniform = rrset.NewRoots(nodes, nil)
	}
	return d
}

func (d *drawing) drawRoots(batch int, random *rng.Stream, roots *[rrset.Lanes]int32) {
	if d.even != nil {
		d.even.fill(batch*rrset.Lanes, roots[:])
		return
	}
	if d.uniform == nil {
		d.Roots.Draw(random, roots[:])
		return
	}
	d.Roots.Draw(random, roots[:rrset.Lanes/2])
	d.uniform.Draw(random, roots[rrset.Lanes/2:])
}

// groupOf returns the block of a payoff that a root counts in.
func (d *drawing) groupOf(root int32) int32 {
	if d.even == nil {
		return diffusion.Everyone
	}
	return d.Groups.Of[root]
}

// massOf returns a root's importance weights.
func (d *drawing) massOf(root int32) mass {
	if d.even != nil {
		density := d.even.density(root)
		return mass{weight: d.Weight(root) / density, heads: 1 / density}
	}
	meanWeight := d.Roots.Mass / float64(len(d.numbers))
	if d.uniform == nil {
		return mass{weight: meanWeight, heads: 1}
	}
	density := (1 + d.Weights[root]/meanWeight) / 2
	return mass{weight: d.Weights[root] / density, heads: 1 / density}
}

// Draw makes a pool.
func Draw(ctx context.Context, r Request) (*Pool, error) {
	d := newDrawing(r)
	p := &Pool{
		nodes: r.Graph.Nodes(), hops: r.Hops, blocks: 1, worlds: d.worlds, holding: make([][]place, len(r.Candidates)),
		nearestDecide: r.Tastes == nil && !r.Catalog.Noisy() && d.worlds[0].rivals,
	}
	if r.Tastes != nil {
		p.tastes = r.Tastes.Tastes
	}
	for _, item := range r.Watched {
		p.watched = append(p.watched, itemset.Only(item))
	}
	if r.Chances != nil {
		p.watched = append(p.watched, r.Catalog.All())
		p.blocks += len(r.Groups.List)
	}
	p.alone = make([]mass, len(r.Candidates)*p.blocks)
	if r.Catalog.Len() <= tabledItems {
		for offered := range r.Catalog.All() + 1 {
			p.averages = append(p.averages, p.averageBest(offered))
		}
	}
	if err := p.fill(ctx, d); err != nil || r.Worlds == 0 || r.Tastes != nil {
		return p, err
	}
	// No batch has this number.
	random := r.Random.Sub(math.MaxUint64 - 1)
	audiences, err := worlds.Exclusive(ctx, r.Source, random, r.Worlds, r.Candidates)
	for c, audience := range audiences {
		p.alone[c] = mass{audience.Weight / p.Unit(), audience.Heads / p.Unit()}
	}
	return p, err
}

// fill draws in waves that are merged in order, so the pool ends at the same
// sample for any number of workers. They start small, as samples may be huge.
func (p *Pool) fill(ctx context.Context, d *drawing) error {
	const minJobs, maxJobs, maxBatchesPerJob = 2, 32, 64
	// A wave adds at most this share to the pool, which bounds how far it overshoots a limit.
	const growth = 0.25
	reducers := parallel.NewLocal(d.Workers, d.newReducer)
	task := progress.Start(ctx, "sampling subgraphs", int64(d.Samples))
	defer task.Finish()
	known := make([]map[string]int32, p.blocks)
	for group := range known {
		known[group] = map[string]int32{}
	}
	results := make([]batchResult, maxJobs)
	for batches, entries := 0, 0; p.Samples < d.Samples && entries < d.MaxEntries && p.Cost < d.MaxCost; {
		wave := int(growth * float64(batches))
		jobs := min(max(wave, minJobs), maxJobs)
		perJob := min(wave/maxJobs+1, maxBatchesPerJob)
		err := parallel.For(ctx, d.Workers, jobs, func(worker, job int) (err error) {
			results[job], err = reducers.Get(worker).reduce(ctx, batches+job*perJob, perJob, results[job])
			return err
		})
		if err != nil {
			return err
		}
		for _, result := range results[:jobs] {
			p.merge(d, result, known)
			entries += result.entries
		}
		batches += jobs * perJob
		task.Add(int64(batches*rrset.Lanes - p.Samples))
		p.Samples = batches * rrset.Lanes
	}
	return nil
}

// merge adds some samples. Known has the position of each code so far, by the group of its roots.
func (p *Pool) merge(d *drawing, result batchResult, known []map[string]int32) {
	for _, lone := range result.alone {
		roots := &p.aloneOf(lone.candidate)[d.groupOf(lone.root)]
		*roots = roots.plus(d.massOf(lone.root))
	}
	rest := result.codes
	for _, root := range result.roots {
		code := rest[1:][:rest[0]]
		rest = rest[1+len(code):]
		group := d.groupOf(root)
		at, repeated := known[group][string(memory.Bytes(code))]
		if !repeated {
			at = p.insert(slices.Clone(code), known[group])
			p.shared[at].group = group
		}
		p.shared[at].mass = p.shared[at].mass.plus(d.massOf(root))
	}
}

// insert adds a new sample, whose code it keeps, and returns its position.
func (p *Pool) insert(code []int32, known map[string]int32) int32 {
	at := int32(len(p.shared))
	// The code never changes, so the key can share its memory.
	bytes := memory.Bytes(code)
	known[unsafe.String(&bytes[0], len(bytes))] = at
	s := decode(code)
	for _, m := range s.members {
		p.holding[m.candidate] = append(p.holding[m.candidate], place{at, m.depth})
	}
	p.shared = append(p.shared, s)
	p.maxNodes = max(p.maxNodes, len(s.start))
	// Each member's changes read all the members, and may replay the arcs.
	const membersPerStep, arcsPerStep = 16, 2
	arcs := len(s.heads)
	if p.tastes != nil && p.worlds[s.world].rivals {
		// Those replays are quicker, end early, and pass over the far members.
		const speedUp = 8
		arcs /= speedUp
	}
	p.Cost += len(s.members) * (1 + p.worlds[s.world].scanWork() + len(s.members)/membersPerStep + arcs/arcsPerStep)
	return at
}

// Package replay estimates the welfare of many allocations on one set of samples.
//
// A sample is a random root, the live subgraph that reaches it, and a noise
// world. Replaying the diffusion inside it gives the root's utility exactly, so
// n times the mean over samples is an unbiased estimate of welfare. Seeds are
// confined to a list of candidates, which lets most of each sample be dropped.
package replay

import (
	"context"
	"errors"
	"slices"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// Request describes a pool.
type Request struct {
	diffusion.Model
	Candidates []int32
	// Watched lists the items whose adopters are counted.
	Watched []int
	// Drawing ends after Samples samples, or sooner once they have had
	// MostEntries entries or the pool has reached MostCost.
	Samples, MostEntries, MostCost int
	Random                         rng.Stream
	Workers                        int
}

// Pool holds samples, reduced to what seeds on the candidates can change.
type Pool struct {
	// Samples counts all that were drawn.
	Samples int
	// Cost is about the work of trying one change at every candidate.
	Cost int

	nodes   int
	watched []int
	worlds  []world
	// averages holds averageBest for every set, or is nil if there are too many.
	averages []Payoff

	// alone counts the samples that hold a candidate and no other.
	alone []float64
	// shared lists the distinct samples with several, and holding those of each candidate.
	shared  []sample
	holding [][]int32
	// mostNodes is the size of the largest subgraph.
	mostNodes int
}

// ErrTooLarge reports samples so large that too few of them could be kept.
var ErrTooLarge = errors.New("the samples are too large to replay")

// Draw makes a pool.
func Draw(ctx context.Context, r Request) (*Pool, error) {
	p := &Pool{
		nodes: r.Graph.Nodes(), watched: r.Watched, worlds: newWorlds(r.Catalog),
		alone: make([]float64, len(r.Candidates)), holding: make([][]int32, len(r.Candidates)),
	}
	if r.Catalog.Len() <= tabledItems {
		for offered := range r.Catalog.All() + 1 {
			p.averages = append(p.averages, p.averageBest(offered))
		}
	}
	numbers := memory.Make[int32](p.nodes)
	for c, v := range r.Candidates {
		numbers[v] = int32(c + 1)
	}
	reducers := parallel.NewLocal(r.Workers, func() *reducer { return newReducer(r.Model, p.worlds, numbers) })
	task := progress.Start(ctx, "sampling subgraphs", int64(r.Samples))
	defer task.Finish()

	// Waves of a fixed size are merged in order, so the pool ends at the same
	// sample for any number of workers.
	const jobsPerWave = 32
	known, harvests := map[string]int32{}, make([]harvest, jobsPerWave)
	for batches, entries := 0, 0; p.Samples < r.Samples && entries < r.MostEntries && p.Cost < r.MostCost; {
		perJob := min(batches/(4*jobsPerWave)+1, 64)
		err := parallel.For(ctx, r.Workers, jobsPerWave, func(worker, job int) (err error) {
			harvests[job], err = reducers.Get(worker).reduce(ctx, r.Random, batches+job*perJob, perJob, harvests[job])
			return err
		})
		if errors.Is(err, rrset.ErrOverflow) {
			return nil, ErrTooLarge
		} else if err != nil {
			return nil, err
		}
		for _, h := range harvests {
			p.merge(h, known)
			entries += h.entries
		}
		batches += jobsPerWave * perJob
		task.Add(int64(batches*rrset.Lanes - p.Samples))
		p.Samples = batches * rrset.Lanes
	}
	return p, nil
}

func (p *Pool) merge(h harvest, known map[string]int32) {
	for _, c := range h.alone {
		p.alone[c]++
	}
	for rest := h.codes; len(rest) > 0; {
		code := rest[1:][:rest[0]]
		rest = rest[1+len(code):]
		if s, repeated := known[string(memory.Bytes(code))]; repeated {
			p.shared[s].count++
			continue
		}
		known[string(memory.Bytes(code))] = int32(len(p.shared))
		s := decode(slices.Clone(code))
		for _, m := range s.members {
			p.holding[m.candidate] = append(p.holding[m.candidate], int32(len(p.shared)))
		}
		p.shared = append(p.shared, s)
		p.mostNodes = max(p.mostNodes, len(s.start))
		p.Cost += len(s.members) * (1 + len(s.heads)/2)
	}
}

// Unit returns the nodes that one sample stands for.
func (p *Pool) Unit() float64 { return float64(p.nodes) / float64(p.Samples) }

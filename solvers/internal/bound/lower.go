package bound

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/base/stats"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/internal/model/liveedge"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/solvers/internal/rrwelfare"
)

// Precision says how long to simulate for a lower bound.
type Precision struct {
	// Margin is the share of the welfare that the bound should give away.
	Margin float64
	// Min and Max limit the number of diffusions; Max has the last word.
	Min, Max int
}

const (
	// maxPilot diffusions tell the variance well enough to set a stake.
	maxPilot = 128
	// maxStake keeps one world without welfare from taking all the capital.
	maxStake = 0.9
)

// Lower returns a welfare that the seeds reach, except with probability delta
// (step 7), and the number of diffusions run. The stream must have had no part in
// choosing the seeds.
func Lower(ctx context.Context, model diffusion.Model, seeds []diffusion.Offer, random rng.Stream, workers int, delta float64, precision Precision) (Bound, int, error) {
	sampler := newWelfareSampler(model, seeds, workers)
	// A pilot, whose worlds are not used again, sets N and the stake.
	pilot, err := sampler.draw(ctx, random.Sub(0), min(maxPilot, precision.Max/8+2))
	if err != nil {
		return Bound{}, 0, err
	}
	mean, variance := stat.MeanVariance(pilot, nil)
	relativeVariance := 1.0
	if mean > 0 {
		relativeVariance = variance / (mean * mean)
	}
	logRisk := math.Log(1 / delta)
	wanted := 2 * logRisk * relativeVariance / (precision.Margin * precision.Margin)
	count := min(max(wanted, float64(precision.Min)), float64(precision.Max))
	stake := min(math.Sqrt(2*logRisk/(relativeVariance*count)), maxStake)

	values, err := sampler.draw(ctx, random.Sub(1), int(count))
	if err != nil {
		return Bound{}, 0, err
	}
	return Bound{Proved: stats.BettingLower(values, stake, logRisk), Estimate: stat.Mean(values, nil)}, len(pilot) + len(values), nil
}

// LowerFromRoots is Lower with each X taken from one random root, of which it draws about
// count. It returns their number.
func LowerFromRoots(ctx context.Context, source rrset.Source, seeds []diffusion.Offer, random rng.Stream, delta float64, count int) (Bound, int, error) {
	allocations := [][]diffusion.Offer{seeds}
	pilot, err := rrwelfare.Draw(ctx, source, allocations, random.Sub(0), max(int(pilotShare*float64(count)), 1))
	if err != nil {
		return Bound{}, 0, err
	}
	// A pilot may have missed rare outcomes, so the relative variance is not taken to be below 1/4.
	mean, relativeVariance := pilot[0].Mean(), -1.0
	for _, value := range pilot[0].Values {
		relativeVariance += (value / mean) * (value / mean) / float64(pilot[0].Count)
	}
	logRisk := math.Log(1 / delta)
	stake := min(math.Sqrt(2*logRisk/(max(relativeVariance, 0.25)*float64(count))), maxStake)

	samples, err := rrwelfare.Draw(ctx, source, allocations, random.Sub(1), count)
	if err != nil {
		return Bound{}, 0, err
	}
	s := samples[0]
	proved := stats.SparseBettingLower(s.Values, s.Count-len(s.Values), stake, logRisk)
	return Bound{Proved: proved, Estimate: s.Mean()}, pilot[0].Count + s.Count, nil
}

// welfareSampler draws the X of step 7: independent values, not negative, whose
// expectation is the welfare. Noise is most of the variance of a diffusion, and is
// cheap to draw. So each X takes a stratified block of noise worlds, simulates one
// of them with a chance in proportion to a guess g of its welfare, and is that
// welfare times mean(g)/g.
type welfareSampler struct {
	model diffusion.Model
	seeds []diffusion.Offer
	// shares gives each distinct set of seeded items a weight in the guess.
	shares  []itemset.Option
	workers int
	scratch *parallel.Local[samplerScratch]
}

type samplerScratch struct {
	process *diffusion.Process
	arcs    liveedge.Forward
	block   [itemset.MaxStrata]itemset.World
}

func newWelfareSampler(model diffusion.Model, seeds []diffusion.Offer, workers int) *welfareSampler {
	s := &welfareSampler{model: model, seeds: seeds, workers: workers}
	s.scratch = parallel.NewLocal(workers, func() *samplerScratch {
		return &samplerScratch{process: model.NewProcess(), arcs: model.Live.NewForward()}
	})
	// A seed counts by its degree, and all items together as much as all seeds apart.
	var all itemset.Option
	position := map[itemset.Set]int{}
	for _, seed := range seeds {
		if _, known := position[seed.Items]; !known {
			position[seed.Items] = len(s.shares)
			s.shares = append(s.shares, itemset.Option{Set: seed.Items})
		}
		weight := float64(1 + model.Graph.Out().Degree(seed.Node))
		s.shares[position[seed.Items]].Utility += weight
		all.Set |= seed.Items
		all.Utility += weight
	}
	s.shares = append(s.shares, all)
	return s
}

func (s *welfareSampler) draw(ctx context.Context, random rng.Stream, count int) ([]float64, error) {
	const worldsPerJob = 4
	task := progress.Start(ctx, "certifying", int64(count))
	defer task.Finish()
	values := make([]float64, count)
	return values, parallel.For(ctx, s.workers, (count+worldsPerJob-1)/worldsPerJob, func(worker, job int) error {
		scratch := s.scratch.Get(worker)
		for k := job * worldsPerJob; k < min((job+1)*worldsPerJob, count) && ctx.Err() == nil; k++ {
			stream := random.Sub(uint64(k))
			scratch.arcs.Enter(stream.Sub(0))
			world, weight := s.chooseNoise(scratch, stream.Sub(1))
			values[k] = weight * scratch.process.Run(s.seeds, world, scratch.arcs)
			task.Add(1)
		}
		return nil
	})
}

// chooseNoise returns a noise world and its importance weight.
func (s *welfareSampler) chooseNoise(scratch *samplerScratch, random rng.Stream) (itemset.World, float64) {
	catalog := s.model.Catalog
	if !catalog.Noisy() {
		scratch.block[0] = catalog.Draw(scratch.block[0], random)
		return scratch.block[0], 1
	}
	// Many options average their noise out by themselves, and are slow to draw.
	const optionsPerBlock, minStrata = 128, 2
	block := scratch.block[:min(max(optionsPerBlock/len(catalog.Options()), minStrata), itemset.MaxStrata)]
	catalog.DrawStratified(block, random.Sub(0))
	var guesses [itemset.MaxStrata]float64
	total := 0.0
	for k, world := range block {
		for _, share := range s.shares {
			guesses[k] += share.Utility * world.Best(share.Set).Utility
		}
		total += guesses[k]
	}
	// A guess is 0 only if no option of the seeded items has any utility, and the welfare is then 0 too.
	if total == 0 {
		return block[0], 0
	}
	chosen := 0
	for rest := random.Float() * total; chosen < len(block)-1 && rest >= guesses[chosen]; chosen++ {
		rest -= guesses[chosen]
	}
	if guesses[chosen] == 0 {
		return block[0], 0
	}
	return block[chosen], total / float64(len(block)) / guesses[chosen]
}

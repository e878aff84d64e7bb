package search

import (
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/itemset"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// fans returns for each item the nodes that reach most of those who value it. An item that only
// one community likes is best seeded there, which a ranking by plain spread does not see.
func fans(ctx context.Context, j *job.Job, s *survey) (nodes []int32, work job.Work, err error) {
	// A few outcomes of the noise are enough to tell who may like an item.
	const noiseWorlds = 8
	var worlds []itemset.World
	for world := range j.Catalog.Worlds(noiseWorlds) {
		worlds = append(worlds, slices.Clone(world))
	}
	goal := j.Goal(0)
	goal.Epsilon = effort.SharedEpsilon(j.Epsilon, len(j.ItemOrder))
	for _, item := range j.ItemOrder {
		source, liked := sourceOfFans(j, s.samples.Source, worlds, item)
		if !liked {
			continue
		}
		length := s.length
		length.Seeds = min(j.Budgets[item], j.Graph.Nodes())
		length.Spare = min(length.Spare, length.Seeds+1)
		length.Sum = min(length.Sum, j.ItemSpend[item])
		ranking, err := prima.Staged(ctx, source, nil, j.Stream(rng.Ranking).Sub(uint64(2+item)), length, goal)
		if err != nil {
			return nil, work, err
		}
		nodes = append(nodes, ranking.Nodes...)
		work.Samples += ranking.Drawn
	}
	return nodes, work, nil
}

// sourceOfFans weighs each root by its utility of the best option that holds an item, and
// bars the nodes that would never take it. It reports false if no root has any weight.
func sourceOfFans(j *job.Job, all rrset.Source, worlds []itemset.World, item int) (rrset.Source, bool) {
	model := j.Model
	model.Weights = make([]float64, j.Graph.Nodes())
	worth := make([]int32, j.Graph.Nodes())
	for v := range int32(len(worth)) {
		for _, world := range worlds {
			best := math.Inf(-1)
			for _, option := range world {
				if option.Set.Has(item) {
					best = max(best, j.Tastes.Value(j.Tastes.Of[v], option).Utility)
				}
			}
			if best >= 0 {
				model.Weights[v] += j.Weight(v) * best
				worth[v] = int32(all.WorthOf(v))
			}
		}
	}
	if slices.Max(model.Weights) == 0 {
		return all, false
	}
	source := rrset.NewSource(model, all.Resources)
	source.Worth = worth
	return source, true
}

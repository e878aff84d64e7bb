package search

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/localsearch"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/rrwelfare"
)

// choose returns the finalist with the highest welfare on samples that none was fitted to.
func choose(ctx context.Context, j *job.Job, s *survey, finalists []plan.Plan, ceiling float64) (plan.Plan, job.Work, error) {
	if s.scoring.Roots == 0 {
		winner, work, err := j.Race(ctx, finalists, s.scoring.MinSimulations, ceiling)
		return finalists[winner], work, err
	}
	var allocations [][]diffusion.Offer
	for _, p := range finalists {
		allocations = append(allocations, j.Seeds(p))
	}
	// Differences on the same roots vary much less than any one welfare does.
	const rootsPerCompared = 4
	samples, err := rrwelfare.Draw(ctx, j.Source, allocations, j.Stream(rng.Comparison), s.scoring.Roots/rootsPerCompared)
	if err != nil {
		return nil, job.Work{}, err
	}
	winner := 0
	for k, sample := range samples {
		if sample.Mean() > samples[winner].Mean() {
			winner = k
		}
	}
	return finalists[winner], job.Work{Samples: samples[0].Count}, nil
}

// seed is one item given to one node.
type seed struct {
	item int
	node int32
}

// dropUseless removes the seeds that add nothing on the pool, unless forward diffusions
// show a gain that is too small for the pool to see. It tests them in groups, and halves a
// group that adds something, until the work of two estimates is spent.
func (sp *space) dropUseless(ctx context.Context, s *survey, chosen plan.Plan) (plan.Plan, job.Work, error) {
	// Nearly every seed that adds anything shows it in the first few worlds.
	const firstWorlds, allWorlds = 8, 256
	groups := sp.uselessOnPool(ctx, chosen)
	evaluator := sp.Comparer.NewEvaluator(diffusion.Metrics{})
	kept := &diffusion.Payoff{Seeds: sp.Seeds(chosen)}
	var work job.Work
	for ; len(groups) > 0 && work.Simulations < 2*s.scoring.MinSimulations+allWorlds; groups = groups[1:] {
		group := groups[0]
		smaller := without(chosen, group)
		trial := &diffusion.Payoff{Seeds: sp.Seeds(smaller)}
		useless := true
		for worlds := firstWorlds; useless && len(trial.Welfare) < allWorlds; worlds = allWorlds {
			work.Simulations += worlds - len(trial.Welfare) + max(worlds-len(kept.Welfare), 0)
			if err := evaluator.Extend(ctx, worlds, kept, trial); err != nil {
				return nil, work, err
			}
			change, welfare := trial.Welfare.Minus(kept.Welfare).Moments(), kept.Welfare.Moments()
			useless = change.Mean() >= -rounding*welfare.Mean()
		}
		if useless {
			chosen, kept = smaller, trial
		} else if half := len(group) / 2; half > 0 {
			groups = append(groups, group[:half], group[half:])
		}
	}
	return chosen, work, nil
}

// rounding is a share of the welfare that cannot be told from none.
const rounding = 1e-12

// uselessOnPool lists by item the seeds that can all be dropped without loss on the pool.
func (sp *space) uselessOnPool(ctx context.Context, p plan.Plan) (groups [][]seed) {
	scorer := sp.scorer(p)
	localsearch.Improve(ctx, scorer, sp.choices, localsearch.Objective{}, 0)
	for item, nodes := range p {
		var group []seed
		for _, v := range nodes {
			if c, _ := slices.BinarySearch(sp.choices.Nodes, v); !scorer.Items[c].Has(item) {
				group = append(group, seed{item, v})
			}
		}
		if len(group) > 0 {
			groups = append(groups, group)
		}
	}
	return groups
}

func without(p plan.Plan, seeds []seed) plan.Plan {
	dropped := map[seed]bool{}
	for _, s := range seeds {
		dropped[s] = true
	}
	smaller := make(plan.Plan, len(p))
	for item, nodes := range p {
		smaller[item] = slices.DeleteFunc(slices.Clone(nodes), func(v int32) bool { return dropped[seed{item, v}] })
	}
	return smaller
}

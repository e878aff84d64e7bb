package solvers

import (
	"context"

	"github.com/welmax/welmax/solvers/internal/rrset"
)

// survey is what plain reverse samples say about the nodes.
type survey struct {
	samples *rrset.Collection
	// alone ranks nodes as if no seed were fixed, and beside ranks them by what
	// they add to the fixed ones, for longer than the budgets last.
	alone, beside rrset.Ranking
	// effort is the samples' total size, by which later work is measured out.
	effort int
	// reach is the spread of the fixed seeds with the budgets well spent.
	reach float64
}

func (in *instance) survey(ctx context.Context) (s survey, err error) {
	total := min(in.totalBudget(), in.Graph.Nodes())
	const spareNodes, leastEffort = 32, 1 << 20
	outcome, samples, err := in.rankAlone(ctx, total)
	if err != nil {
		return s, err
	}
	var fixed []int32
	for _, seed := range in.Fixed {
		fixed = append(fixed, seed.Node)
	}
	covered := samples.NewCover()
	reached, err := samples.Add(ctx, covered, fixed...)
	if err != nil {
		return s, err
	}
	s = survey{samples: samples, alone: outcome.Ranking, effort: max(samples.Size(), leastEffort)}
	s.beside, err = samples.Greedy(ctx, covered, total+total/2+spareNodes)
	s.reach = samples.Estimate(reached + s.beside.Total(total))
	return s, err
}

// affordableSimulations keeps simulating to a few times the cost of sampling.
func (s survey) affordableSimulations() int {
	const effort, fewest, most = 4, 1000, 1 << 18
	return int(min(max(effort*float64(s.effort)/max(s.reach, 1), fewest), most))
}

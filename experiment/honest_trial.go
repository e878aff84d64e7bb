package experiment

import (
	"context"

	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// trial is what the seeds of one model achieve in one split of the log.
type trial struct {
	seeds    uic.Allocation
	inSample uic.Estimate
	// outOfSample has an entry for each evaluation model. Each compares the
	// seeds with the reference seeds, and then with the degree baselines.
	outOfSample []*uic.Comparisons
}

// try chooses seeds on one graph and scores them on others. A nil reference stands for those seeds themselves.
func (s *scenarioScorer) try(
	ctx context.Context, problem uic.Problem, trained *graph.Graph, evaluation []*graph.Graph, reference uic.Allocation,
) (t trial, err error) {
	if t.seeds, err = s.solve(ctx, problem, trained); err != nil {
		return t, err
	}
	if t.inSample, err = s.score(ctx, problem, trained, t.seeds); err != nil {
		return t, err
	}
	baselines, err := s.baselines(ctx, problem, trained)
	if err != nil {
		return t, err
	}
	if reference == nil {
		reference = t.seeds
	}
	alternatives := append([]uic.Alternative{{Name: "reference", Allocation: reference}}, baselines...)
	for _, g := range evaluation {
		scores, err := s.compare(ctx, problem, g, t.seeds, alternatives)
		if err != nil {
			return t, err
		}
		t.outOfSample = append(t.outOfSample, scores)
	}
	return t, nil
}

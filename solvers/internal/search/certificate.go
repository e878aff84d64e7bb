package search

import (
	"context"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/solvers/internal/bound"
	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/plan"
)

// Certificate bounds the welfare of a plan from below, and the optimum from above.
type Certificate struct {
	Lower, Upper bound.Bound
	// ShortOfMemory is set if the memory limit left the upper bound fewer RR sets than ε asks for.
	ShortOfMemory bool
}

// Certify returns the certificate of any plan within the job's limits.
func Certify(ctx context.Context, j *job.Job, given plan.Plan) (Certificate, error) {
	s, _, err := newSurvey(ctx, j)
	if err != nil {
		return Certificate{}, err
	}
	upper, err := upperBound(ctx, j, s)
	if err != nil {
		return Certificate{}, err
	}
	certificate, _, err := certify(ctx, j, s, given, upper)
	return certificate, err
}

// upperBound draws no samples of its own. It takes half of the job's risk δ.
func upperBound(ctx context.Context, j *job.Job, s *survey) (bound.Bound, error) {
	return bound.Upper(ctx, bound.Request{
		Samples: s.samples, Fixed: j.Fixed, Limits: j.Limits, MinScore: s.minScore(),
		Delta: j.Delta / 2, Effort: j.Effort, Random: j.Stream(rng.NoiseBound),
	})
}

// certify joins an upper bound to a lower one, from worlds that no other stage has seen.
func certify(ctx context.Context, j *job.Job, s *survey, chosen plan.Plan, upper bound.Bound) (Certificate, job.Work, error) {
	c := Certificate{Upper: upper, ShortOfMemory: s.shortOfMemory}
	var work job.Work
	var err error
	seeds, random := j.Seeds(chosen), j.Stream(rng.Certificate)
	if s.scoring.Roots > 0 {
		c.Lower, work.Samples, err = bound.LowerFromRoots(ctx, j.Source, seeds, random, j.Delta/2, s.scoring.Roots)
		return c, work, err
	}
	precision := bound.Precision{Margin: j.Effort.Margin, Min: s.scoring.MinSimulations, Max: s.scoring.MaxSimulations}
	c.Lower, work.Simulations, err = bound.Lower(ctx, j.Model, seeds, random, j.Source.Workers, j.Delta/2, precision)
	return c, work, err
}

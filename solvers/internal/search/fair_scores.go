package search

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/groupbound"
	"github.com/welmax/welmax/solvers/internal/plan"
)

// Scores is a plan's sample, from which estimates are made whose errors allow for rare outcomes.
type Scores struct {
	groupbound.Sample
	seeds     []diffusion.Offer
	hazards   *diffusion.Hazards
	estimator *diffusion.Estimator
	nodes     int
}

// score simulates a plan in worlds that had no part in choosing it.
func (f *fairSearch) score(ctx context.Context, p plan.Plan) (*Scores, error) {
	sample, err := f.simulate(ctx, p, rng.GroupCertificate)
	if err != nil {
		return nil, err
	}
	hazards, err := f.Comparer.FindHazards(ctx, f.Seeds(p))
	estimator := f.Comparer.NewEstimator(len(sample[groupbound.Welfare]))
	return &Scores{Sample: sample, seeds: f.Seeds(p), hazards: hazards, estimator: estimator, nodes: f.Graph.Nodes()}, err
}

// Estimate returns the mean of a measure and its standard error.
func (s *Scores) Estimate(measure groupbound.Measure) (mean, stdErr float64) {
	totals := slices.Clone(s.Sample[measure])
	for k := range totals {
		totals[k] *= measure.Size
	}
	var total diffusion.Estimate
	switch {
	case measure.Quantity == diffusion.Welfare:
		total = s.estimator.Welfare(totals, s.hazards)
	case measure.Group == diffusion.Everyone:
		total = s.estimator.Adopters(totals, float64(s.nodes), s.hazards)
	default:
		total = s.estimator.Adopters(totals, measure.Size, s.hazards)
	}
	return s.Mean(measure), total.StdErr() / measure.Size
}

// Lead returns how much more welfare the plan has than another in the same worlds, and the standard error.
func (s *Scores) Lead(other *Scores) (mean, stdErr float64) {
	differences := s.Sample[groupbound.Welfare].Minus(other.Sample[groupbound.Welfare])
	if slices.Equal(s.seeds, other.seeds) {
		return 0, 0
	}
	lead := s.estimator.Welfare(differences, s.hazards, other.hazards)
	return lead.Mean(), lead.StdErr()
}

package search

import (
	"context"

	"github.com/welmax/welmax/solvers/internal/bound"
	"github.com/welmax/welmax/solvers/internal/groupbound"
	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/plan"
)

// FairCertificate is a certificate for the objective of a problem with groups. If the plan meets
// the floors, its upper bound is over the allocations that meet them, and else over all.
type FairCertificate struct {
	Certificate
	// Scores holds the plan's welfare, each group's share and the goal's measures, in worlds
	// that had no part in choosing it.
	Scores *Scores
	// Floors are those of the goal, and Proved has a value that the plan reaches for each.
	Floors []groupbound.Floor
	Proved []float64
	// Met reports whether the estimates reach the floors, and Clearly whether by two standard errors.
	Met, Clearly bool
	// OutOfReach is set if it is proved that no allocation meets the floors.
	OutOfReach bool
}

// CertifyFair returns the certificate of any plan within the limits of a job with groups.
func CertifyFair(ctx context.Context, j *job.Job, given plan.Plan) (FairCertificate, error) {
	plain, err := withoutFairness(j)
	if err != nil {
		return FairCertificate{}, err
	}
	f, err := newFairSearch(ctx, j, given)
	if err != nil {
		return FairCertificate{}, err
	}
	if plain != nil {
		certificate, err := Certify(ctx, plain, given)
		if err != nil {
			return FairCertificate{}, err
		}
		f.plainUpper = &certificate.Upper
	}
	solution, err := f.relaxation.Solve(ctx, true)
	if err != nil {
		return FairCertificate{}, err
	}
	return f.certify(ctx, given, solution)
}

// certify takes the relaxation's solution under the floors. Of the job's risk δ, the bound without
// fairness has taken half and the relaxation a quarter. The objective and the floors share the rest.
func (f *fairSearch) certify(ctx context.Context, p plan.Plan, solution groupbound.Solution) (FairCertificate, error) {
	scores, err := f.score(ctx, p)
	if err != nil {
		return FairCertificate{}, err
	}
	sample, floors := scores.Sample, f.goal.Floors
	c := FairCertificate{Scores: scores, Floors: floors, OutOfReach: solution.OutOfReach}
	c.Met = !c.OutOfReach && shortfall(floors, sample, 0) == 0
	c.Clearly = c.Met && shortfall(floors, sample, safetyStdErrs) == 0
	risk := f.Delta / 8
	for _, floor := range floors {
		c.Proved = append(c.Proved, sample.Lower(floor.Measure, risk/float64(len(floors))))
	}
	// The least of these is too high only if that of the truly least measure is, so they need not share the risk.
	c.Lower.Proved = f.goal.Value(func(measure groupbound.Measure) float64 { return sample.Lower(measure, risk) })
	c.Lower.Estimate = f.goal.Value(sample.Mean)
	if !c.Met {
		if solution, err = f.relaxation.Solve(ctx, false); err != nil {
			return FairCertificate{}, err
		}
	}
	c.Upper = f.leastUpper(solution.Upper)
	c.ShortOfMemory = f.effort.ShortOfMemory
	return c, nil
}

// leastUpper compares an upper bound with that on the welfare without fairness. The least
// utility of some groups is at most their mean utility, so that bounds maximin too.
func (f *fairSearch) leastUpper(upper bound.Bound) bound.Bound {
	if f.plainUpper == nil {
		return upper
	}
	size := 0.0
	for _, measure := range f.goal.Objective {
		size += measure.Size
	}
	if plain := *f.plainUpper; plain.Proved/size < upper.Proved {
		return bound.Bound{Proved: plain.Proved / size, Estimate: plain.Estimate / size, Method: plain.Method}
	}
	return upper
}

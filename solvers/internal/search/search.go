// Package search optimises welfare itself, and proves how near to the optimum it came.
//
// [Run] is a sequence of stages. Each takes the job and the values of earlier stages,
// and returns its own value with the work that it did:
//
//	survey.go        rank the nodes by spread, and draw the RR sets of the bound
//	certificate.go   bound the optimum from above
//	space.go         choose candidate nodes and starting plans, and draw a pool of samples
//	improve.go       improve the best starts by local search on that pool
//	choose.go        choose among the finalists on fresh samples, and drop useless seeds
//	floors.go        if there are floors, trade welfare for adopters until they are met
//	certificate.go   bound the chosen plan's welfare from below
//
// Package effort says how much work each stage may do.
package search

import (
	"context"

	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/prima"
)

// Result is a plan with its certificate.
type Result struct {
	Plan        plan.Plan
	Certificate Certificate
	// Floors is nil if the problem has none.
	Floors *FloorCheck
	// Ranking is how the candidates were ranked.
	Ranking prima.Method
	Work    job.Work
}

// Run solves a job. It draws a few times as many RR sets as PRIMA+ would, and local
// search and simulation each get about as much time again.
func Run(ctx context.Context, j *job.Job) (Result, error) {
	s, total, err := newSurvey(ctx, j)
	if err != nil {
		return Result{}, err
	}
	upper, err := upperBound(ctx, j, s)
	if err != nil {
		return Result{}, err
	}
	sp, work, err := newSpace(ctx, j, s)
	if err != nil {
		return Result{}, err
	}
	total.Add(work)
	finalists, err := sp.finalists(ctx, upper.Proved)
	if err != nil {
		return Result{}, err
	}
	chosen, work, err := choose(ctx, j, s, finalists, upper.Proved)
	if err != nil {
		return Result{}, err
	}
	total.Add(work)
	result := Result{Ranking: s.ranking.Method}
	result.Plan, work, err = sp.dropUseless(ctx, s, chosen)
	if err != nil {
		return Result{}, err
	}
	total.Add(work)
	if len(j.Floors.Items) > 0 {
		result.Plan, result.Floors, work, err = keepFloors(ctx, sp, result.Plan)
		if err != nil {
			return Result{}, err
		}
		total.Add(work)
	}
	result.Certificate, work, err = certify(ctx, j, s, result.Plan, upper)
	total.Add(work)
	result.Work = total
	return result, err
}

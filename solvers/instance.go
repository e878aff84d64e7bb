package solvers

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/rrset"
	"github.com/welmax/welmax/uic"
)

// instance is one run of a solver: the job, and what the solver has to report besides its plan.
type instance struct {
	*job.Job
	settings Settings

	work        job.Work
	ranking     prima.Method
	certificate *Certificate
	floors      *FloorReport
	fairness    *FairnessReport
	warnings    []string
}

// method is the part of a solver that differs from the others.
type method func(context.Context, *instance) (plan.Plan, Guarantee, error)

// solve runs a method that keeps only the budgets of items.
func solve(ctx context.Context, name string, problem uic.Problem, settings *Settings, choose method) (*Result, error) {
	if problem.Spend != 0 || len(problem.SpendByItem) > 0 {
		return nil, fmt.Errorf("%s counts seeds and cannot keep to a sum to spend; use search, or give budgets instead", name)
	}
	if len(problem.GroupBudgets) > 0 {
		return nil, fmt.Errorf("%s cannot keep group budgets; use search, or drop the group budgets", name)
	}
	return solveWithCosts(ctx, name, problem, settings, choose)
}

// solveWithCosts runs a method that also keeps sums and group budgets, but no floors and no other objective.
func solveWithCosts(ctx context.Context, name string, problem uic.Problem, settings *Settings, choose method) (*Result, error) {
	if len(problem.Floors) > 0 {
		return nil, fmt.Errorf("%s cannot keep floors on adopters; use search, or drop the floors", name)
	}
	if len(problem.GroupFloors) > 0 {
		return nil, fmt.Errorf("%s cannot keep group floors; use search, or drop the group floors", name)
	}
	if problem.Objective == uic.Maximin {
		return nil, fmt.Errorf("%s cannot pursue the objective maximin; use search, or the objective welfare", name)
	}
	return run(ctx, name, problem, settings, choose)
}

func run(ctx context.Context, name string, problem uic.Problem, settings *Settings, choose method) (*Result, error) {
	started := time.Now()
	defer progress.Start(ctx, name, 0).Finish()
	in, err := newInstance(problem, settings)
	if err != nil {
		return nil, err
	}
	defer in.Source.Memory.Hold()()
	chosen := in.Empty()
	guarantee := Guarantee{Ratio: 1, Confidence: 1, Reason: "there is nothing to choose"}
	if len(in.ItemOrder) == 0 && !in.PassesOver {
		if in.GroupBudgets != nil && !in.anyEligible() {
			in.warn("the group budgets leave no node that may be a seed, so none was added; give a positive budget to a group with eligible members")
		} else {
			in.warn("every budget is 0, so no seed was added; give an item a positive budget")
		}
	}
	if len(in.ItemOrder) > 0 || len(problem.Floors)+len(problem.GroupFloors) > 0 {
		chosen, guarantee, err = choose(ctx, in)
	}
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	return &Result{
		Solver: name, Items: problem.Items.Names(), Allocation: in.Allocation(chosen), Spent: in.Spent(chosen),
		Guarantee: guarantee, Certificate: in.certificate, Floors: in.floors, Fairness: in.fairness, Ranking: string(in.ranking),
		Samples: in.work.Samples, Simulations: in.work.Simulations, Elapsed: time.Since(started), Warnings: in.warnings,
	}, nil
}

func newInstance(problem uic.Problem, settings *Settings) (*instance, error) {
	s, err := settings.withDefaults()
	if err != nil {
		return nil, err
	}
	numbered, err := compiled.New(problem)
	if err != nil {
		return nil, err
	}
	limits, err := numbered.NewLimits()
	if err != nil {
		return nil, err
	}
	limit, err := memory.Resolve(s.MemoryLimit)
	if err != nil {
		return nil, err
	}
	provenance.Seed(s.Seed)
	j := job.New(plan.NewBuilder(numbered, limits),
		job.Settings{Epsilon: s.Epsilon, Ell: s.Ell, Delta: s.Delta, Samples: s.Samples, Simulations: s.Simulations, Seed: s.Seed},
		rrset.Resources{Workers: parallel.Workers(s.Workers), Memory: limit})
	return &instance{Job: j, settings: s, warnings: slices.Clone(limits.Warnings)}, j.CheckMemory(limit)
}

// anyEligible reports whether some node may be a new seed.
func (in *instance) anyEligible() bool {
	for v := range int32(in.Graph.Nodes()) {
		if in.Eligible(v) {
			return true
		}
	}
	return false
}

func (in *instance) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(in.warnings, warning) {
		in.warnings = append(in.warnings, warning)
	}
}

// best returns the position of the plan with the highest simulated welfare, the first of equals.
func (in *instance) best(ctx context.Context, plans ...plan.Plan) (int, error) {
	winner, work, err := in.Race(ctx, plans, in.Simulations, math.Inf(1))
	in.work.Add(work)
	return winner, err
}

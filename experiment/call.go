package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// callSolver runs a solver that may be the user's own, and adds the fixed seeds to
// its result. The solver gets copies of its arguments, with their defaults filled in.
// Its result must still pass checkResult.
func callSolver(
	ctx context.Context, solve solvers.Solver, problem uic.Problem, settings *solvers.Settings,
) (result solvers.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the solver panicked: %v", cause)
		}
	}()
	resolved, err := settings.Resolved()
	if err != nil {
		return result, err
	}
	copied := cloneProblem(problem)
	nameEveryItem(copied, copied.Budgets)
	nameEveryItem(copied, copied.SpendByItem)
	returned, err := solve(ctx, copied, &resolved)
	if err != nil {
		return result, err
	}
	if returned == nil {
		return result, errors.New("the solver returned neither a result nor an error")
	}
	result = *returned
	result.Allocation = merged(problem.Fixed, result.Allocation)
	return result, nil
}

// nameEveryItem gives each item that the key "*" stands for a key of its own. The limits stay the same.
func nameEveryItem[T any](problem uic.Problem, limits map[string]T) {
	limit, forEvery := limits[compiled.EveryItem]
	if !forEvery || problem.Items == nil {
		return
	}
	for _, item := range problem.Items.Names() {
		if _, named := limits[item]; !named && len(problem.Fixed[item]) == 0 {
			limits[item] = limit
		}
	}
}

// merged is the union of allocations, in order and without repeats.
func merged(allocations ...uic.Allocation) uic.Allocation {
	union := uic.Allocation{}
	seen := map[[2]string]bool{}
	for _, allocation := range allocations {
		for item, nodes := range allocation {
			if union[item] == nil {
				union[item] = []string{}
			}
			for _, node := range nodes {
				if !seen[[2]string{item, node}] {
					seen[[2]string{item, node}] = true
					union[item] = append(union[item], node)
				}
			}
		}
	}
	return union
}

func compileWithLimits(problem uic.Problem) (*compiled.Problem, *compiled.Limits, error) {
	numbered, err := compiled.New(problem)
	if err != nil {
		return nil, nil, err
	}
	limits, err := numbered.NewLimits()
	return numbered, limits, err
}

// checkResult refuses a plan that breaks a limit, and adds a warning to one that is doubtful.
func checkResult(problem uic.Problem, result *solvers.Result) error {
	numbered, limits, err := compileWithLimits(problem)
	if err != nil {
		return err
	}
	seeds, err := numbered.NewSeeds(result.Allocation)
	if err != nil {
		return fmt.Errorf("the solver's result: %w", err)
	}
	if err := limits.Check(seeds); err != nil {
		return fmt.Errorf("the solver broke a limit: %w", err)
	}
	if result.Solver == "search" {
		return nil // It checks floors, and says itself why it adds no seed.
	}
	for _, warning := range limits.Doubts(seeds, result.Floors != nil) {
		if !slices.Contains(result.Warnings, warning) {
			result.Warnings = append(slices.Clip(result.Warnings), warning)
		}
	}
	return nil
}

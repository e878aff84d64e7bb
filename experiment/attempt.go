package experiment

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// grace is how long a solver gets to notice that its context has ended.
const grace = 900 * time.Millisecond

// attempt is how a solver's run ended. It is Pending if it was interrupted.
type attempt struct {
	Status Status
	Reason string
	Result solvers.Result
}

func (j job) solve(ctx context.Context, limit time.Duration) attempt {
	problem := cloneProblem(j.problem)
	started := time.Now()
	ended := make(chan attempt, 1)
	limited, stop := context.WithCancel(ctx)
	defer stop()
	if limit > 0 {
		limited, stop = context.WithTimeout(limited, limit)
		defer stop()
	}
	go func() {
		result, err := j.call(limited, problem)
		result.Elapsed = time.Since(started)
		if err != nil {
			ended <- attempt{Failed, err.Error(), solvers.Result{Elapsed: result.Elapsed}}
		} else {
			ended <- attempt{Done, "", result}
		}
	}()
	late := attempt{TimedOut, fmt.Sprintf("it passed the time limit of %v", limit), solvers.Result{Elapsed: limit}}
	var found attempt
	select {
	case found = <-ended:
	case <-limited.Done():
		select {
		case found = <-ended:
		case <-time.After(grace):
			late.Result.Warnings = []string{
				"the solver is still running and may slow later runs; make it return when its context ends",
			}
		}
	}
	switch {
	case ctx.Err() != nil: // Even a solver that returned no error may have cut its work short.
		return attempt{Status: Pending}
	case found.Status == "" || limit > 0 && found.Result.Elapsed >= limit:
		return late
	case found.Status == Done: // The check is no part of the solver's time.
		if err := checkLimits(j.problem, found.Result.Allocation); err != nil {
			return attempt{Failed, err.Error(), solvers.Result{Elapsed: found.Result.Elapsed}}
		}
	}
	return found
}

// call runs the solver on a copy of the job's problem, and adds the fixed seeds to its result.
func (j job) call(ctx context.Context, problem uic.Problem) (result solvers.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the solver panicked: %v", cause)
		}
	}()
	settings := *j.solver.Settings
	returned, err := j.solver.Solve(ctx, problem, &settings)
	if err != nil {
		return result, err
	}
	if returned == nil {
		return result, errors.New("the solver returned neither a result nor an error")
	}
	result = *returned
	result.Allocation = merged(j.problem.Fixed, result.Allocation)
	return result, nil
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

// checkLimits keeps the comparison fair.
func checkLimits(problem uic.Problem, allocation uic.Allocation) error {
	numbered, err := compiled.New(problem)
	if err != nil {
		return err
	}
	limits, err := numbered.NewLimits()
	if err != nil {
		return err
	}
	seeds, err := numbered.NewSeeds(allocation)
	if err != nil {
		return fmt.Errorf("the solver's result: %w", err)
	}
	if err := limits.Check(seeds); err != nil {
		return fmt.Errorf("the solver broke a limit: %w", err)
	}
	return nil
}

package experiment

import (
	"context"
	"fmt"
	"time"

	"github.com/welmax/welmax/solvers"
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
	started := time.Now()
	ended := make(chan attempt, 1)
	limited, stop := context.WithCancel(ctx)
	defer stop()
	if limit > 0 {
		limited, stop = context.WithTimeout(limited, limit)
		defer stop()
	}
	go func() {
		result, err := callSolver(limited, j.solver.Solve, j.problem, j.solver.Settings)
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
		if err := checkResult(j.problem, &found.Result); err != nil {
			return attempt{Failed, err.Error(), solvers.Result{Elapsed: found.Result.Elapsed}}
		}
	}
	return found
}

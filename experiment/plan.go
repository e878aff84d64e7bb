package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/cache/cachekey"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

const defaultSimulations = diffusion.DefaultSimulations

// maxRepetitions keeps a mistyped number from filling the memory with rows.
const maxRepetitions = 10_000

// job is one combination of a sweep.
type job struct {
	// row is the row until the job is done.
	row     Row
	problem uic.Problem
	solver  Solver
	// settings are the sweep's in this repetition. They serve scoring and certifying.
	settings *solvers.Settings
	// trial numbers the pair of problem and repetition. The jobs of one trial are scored in the same worlds.
	trial int
	keys  problemKeys
	// solution is the key of all that the solver's result depends on.
	solution cachekey.Key
	// mayBeStale marks a solver that may read what the key does not cover. Only CachedOnly reuses its result.
	mayBeStale bool
}

// costed reports whether money plays a part in the job.
func (j job) costed() bool {
	return len(j.problem.Costs) > 0 || j.problem.Spend != 0 || len(j.problem.SpendByItem) > 0
}

// plan checks a sweep and lists the jobs of its shard.
func (s Sweep) plan(ctx context.Context) ([]job, error) {
	s, err := s.filled(ctx)
	if err != nil {
		return nil, err
	}
	var jobs []job
	problems := 0
	for _, network := range s.Networks {
		for _, c := range s.Configurations {
			for _, budget := range s.Budgets {
				shared := job{
					row:     Row{Network: network.Name, Configuration: c.Name, Budget: budget, Status: Pending, Items: c.Items.Names()},
					problem: c.problem(network.Graph, budget),
				}
				if shared.keys, err = keysOf(ctx, shared.problem); err != nil {
					return nil, err
				}
				jobs = append(jobs, s.jobsOf(shared, problems)...)
				problems++
			}
		}
	}
	return jobs, nil
}

// jobsOf lists the shard's runs on the problem with that index. The job j holds what they share.
func (s Sweep) jobsOf(j job, problem int) (jobs []job) {
	repetitions := max(s.Repetitions, 1)
	for i, solver := range s.Solvers {
		key, complete := solver.key(j.keys)
		for repeat := range repetitions {
			j.trial = problem*repetitions + repeat
			serial := j.trial
			if s.Baseline == "" {
				serial = j.trial*len(s.Solvers) + i
			}
			if !s.inShard(serial) {
				continue
			}
			j.row.Solver = solver.Name
			j.row.Repetition = min(repeat+1, s.Repetitions)
			j.solver = solver
			j.solver.Settings = repeated(solver.Settings, repeat)
			j.settings = repeated(s.Settings, repeat)
			j.solution = key.With(settingsKey(*j.solver.Settings))
			j.mayBeStale = !complete
			jobs = append(jobs, j)
		}
	}
	return jobs
}

// repeated returns the settings of the repetition that comes so many after the first. It notes
// their seed, so that a report lists it whether or not the results come from the cache.
func repeated(settings *solvers.Settings, repeat int) *solvers.Settings {
	later := *cmp.Or(settings, &solvers.Settings{})
	if repeat > 0 {
		later.Seed = cmp.Or(later.Seed, 1) + uint64(repeat)
	}
	provenance.Seed(cmp.Or(later.Seed, 1))
	return &later
}

// inShard assigns the jobs to shards in turn. Each round starts one shard later, so that a
// slow solver does not fall to the same shard every time.
func (s Sweep) inShard(serial int) bool {
	return s.Shards == 0 || (serial+serial/s.Shards)%s.Shards == s.Shard-1
}

// filled returns a checked copy in which every name, function and setting is present.
func (s Sweep) filled(ctx context.Context) (Sweep, error) {
	switch {
	case s.Simulations < 0 || s.Simulations == 1:
		return s, fmt.Errorf("the sweep's simulations is %d; a standard error needs at least 2", s.Simulations)
	case s.Repetitions < 0 || s.Repetitions > maxRepetitions:
		return s, fmt.Errorf("the sweep's repetitions is %d; give a number from 1 to %d, or leave it out", s.Repetitions, maxRepetitions)
	case s.TimeLimit < 0:
		return s, fmt.Errorf("the time limit is %v; give a positive one, or 0 for none", s.TimeLimit)
	case s.Fresh && s.CachedOnly:
		return s, errors.New("a sweep cannot be both fresh and cached only; choose one")
	case (s.Shard != 0 || s.Shards != 0) && (s.Shard < 1 || s.Shard > s.Shards):
		return s, fmt.Errorf("there is no shard %d of %d; shards count from 1", s.Shard, s.Shards)
	}
	var errs [4]error
	s.Networks, errs[0] = fill("Networks", s.Networks, func(n *Network) (string, error) {
		if n.Graph == nil || n.Graph.Nodes() == 0 {
			return "", errors.New("it has no Graph")
		}
		n.Name = cmp.Or(n.Name, n.Graph.Info().Name, "network")
		return n.Name, nil
	})
	s.Configurations, errs[1] = fill("Configurations", s.Configurations, func(c *Configuration) (string, error) {
		if c.Items == nil || len(c.Items.Names()) == 0 {
			return "", errors.New("it has no Items")
		}
		c.Name = cmp.Or(c.Name, strings.Join(c.Items.Names(), ", "))
		return c.Name, compiled.CheckDiffusion(string(c.Model), c.Hops)
	})
	s.Budgets, errs[2] = fill("Budgets", s.Budgets, (*Budget).check)
	s.Solvers, errs[3] = fill("Solvers", s.Solvers, func(solver *Solver) (name string, err error) {
		solver.Settings = cmp.Or(solver.Settings, s.Settings, &solvers.Settings{})
		if solver.Solve == nil {
			solver.Solve, err = solvers.Named(solver.Name)
		} else if solver.Name == "" {
			err = errors.New("it has no Name")
		}
		return solver.Name, cmp.Or(err, solver.Settings.Check())
	})
	return s, cmp.Or(ctx.Err(), s.Settings.Check(), errors.Join(errs[:]...), s.checkBaseline())
}

func (s Sweep) checkBaseline() error {
	var names []string
	for _, solver := range s.Solvers {
		names = append(names, solver.Name)
	}
	if s.Baseline == "" || slices.Contains(names, s.Baseline) {
		return nil
	}
	return fmt.Errorf("the baseline %q is not among the sweep's solvers, %q%s", s.Baseline, names,
		cmp.Or(suggest.Hint(s.Baseline, slices.Values(names)), "; add it to them"))
}

// fill completes a copy of one axis, whose entries must have different names.
func fill[T any](axis string, given []T, complete func(*T) (name string, err error)) ([]T, error) {
	if len(given) == 0 {
		return nil, fmt.Errorf("the sweep has no %s; give at least one", axis)
	}
	entries, names := slices.Clone(given), []string{}
	for i := range entries {
		name, err := complete(&entries[i])
		if err != nil {
			return nil, fmt.Errorf("entry %d of the sweep's %s: %w", i+1, axis, err)
		}
		if slices.Contains(names, name) {
			return nil, fmt.Errorf("two of the sweep's %s are called %q; drop one, or give each its own name or label", axis, name)
		}
		names = append(names, name)
	}
	return entries, nil
}

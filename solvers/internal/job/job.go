// Package job holds what every solver starts from: the compiled problem, its limits, the
// settings and the samplers. A Job never changes, so whatever uses it returns its own Work.
package job

import (
	"context"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/prima"
	"github.com/welmax/welmax/solvers/internal/race"
	"github.com/welmax/welmax/solvers/internal/rrset"
)

// Settings are those of solvers.Settings that all solvers heed, with their defaults filled in.
type Settings struct {
	Epsilon, Ell, Delta  float64
	Samples, Simulations int
	Seed                 uint64
}

// Job is one problem to solve.
type Job struct {
	*plan.Builder
	Settings
	// Source draws RR sets, which only eligible nodes may cover.
	Source rrset.Source
	Effort effort.Effort
	// Comparer simulates the worlds in which plans are compared.
	Comparer *diffusion.Simulator
}

// Work counts RR sets and forward diffusions.
type Work struct{ Samples, Simulations int }

// Add adds other work.
func (w *Work) Add(other Work) {
	w.Samples += other.Samples
	w.Simulations += other.Simulations
}

// New returns a Job.
func New(builder *plan.Builder, settings Settings, resources rrset.Resources) *Job {
	j := &Job{Builder: builder, Settings: settings, Source: rrset.NewSource(builder.Model, resources)}
	if j.Restricted() {
		j.Source.Worth = make([]int32, j.Graph.Nodes())
		for v := range j.Source.Worth {
			if j.Eligible(int32(v)) {
				j.Source.Worth[v] = 1
			}
		}
	}
	j.Effort = effort.New(settings.Epsilon, j.Source)
	j.Comparer = j.NewSimulator(rng.Comparison)
	return j
}

// Stream returns the job's random numbers for one purpose.
func (j *Job) Stream(purpose rng.Purpose) rng.Stream { return rng.New(j.Seed, purpose) }

// NewSimulator returns a simulator of the worlds for one purpose.
func (j *Job) NewSimulator(purpose rng.Purpose) *diffusion.Simulator {
	return diffusion.NewSimulator(j.Model, j.Stream(purpose), j.Source.Workers)
}

// Goal returns the goal of a ranking for some budgets.
func (j *Job) Goal(optLowerBound float64, budgets ...int) prima.Goal {
	return prima.Goal{Budgets: budgets, OptLowerBound: optLowerBound, Epsilon: j.Epsilon, Ell: j.Ell, Samples: j.Samples}
}

// RankUnproved ranks nodes by the spread that they add to the placed seeds, without a guarantee.
func (j *Job) RankUnproved(ctx context.Context, source rrset.Source, placed []diffusion.Offer, length prima.Length) (prima.Outcome, error) {
	length.Seeds = min(max(length.Seeds, 1), j.Graph.Nodes())
	return prima.Staged(ctx, source, placed, j.Stream(rng.Ranking), length, j.Goal(0))
}

// PrimaSamples returns about how many RR sets PRIMA+ would draw for k seeds of some spread.
func (j *Job) PrimaSamples(k int, spread float64) float64 {
	const leastShare = 1e-9
	nodes := j.Graph.Nodes()
	share := max(spread/j.Source.Roots.Mass, leastShare)
	return max(j.Goal(0).Coverage(nodes, min(max(k, 1), nodes))/share, effort.MinSamples)
}

// Race returns the position of the plan with the highest simulated welfare, the first of
// equals. It uses at most that many worlds, and no plan's welfare may exceed the ceiling.
func (j *Job) Race(ctx context.Context, plans []plan.Plan, worlds int, ceiling float64) (int, Work, error) {
	defer progress.Start(ctx, "comparing allocations", 0).Finish()
	var allocations [][]diffusion.Offer
	for _, p := range plans {
		allocations = append(allocations, j.Seeds(p))
	}
	winner, simulations, err := race.Best(ctx, j.Comparer, allocations, worlds, ceiling)
	return winner, Work{Simulations: simulations}, err
}

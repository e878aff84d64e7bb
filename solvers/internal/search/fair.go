package search

import (
	"context"
	"math"
	"slices"

	"github.com/welmax/welmax/internal/base/rng"
	"github.com/welmax/welmax/internal/model/diffusion"
	"github.com/welmax/welmax/solvers/internal/bound"
	"github.com/welmax/welmax/solvers/internal/effort"
	"github.com/welmax/welmax/solvers/internal/groupbound"
	"github.com/welmax/welmax/solvers/internal/job"
	"github.com/welmax/welmax/solvers/internal/plan"
	"github.com/welmax/welmax/solvers/internal/prima"
)

// FairResult is a plan for a problem with maximin, group floors or group budgets.
type FairResult struct {
	Plan plan.Plan
	FairCertificate
	// Baseline is the best plan found for welfare without fairness, simulated in the same
	// worlds as the plan. It is nil if group budgets are the only limit and nothing more is asked.
	Baseline *Scores
	Ranking  prima.Method
	Work     job.Work
}

// fairSearch holds what the stages of [RunFair] share.
type fairSearch struct {
	*job.Job
	goal   groupbound.Goal
	effort effort.Fair
	// simulator reads the goal's measures, the welfare and each group's share, in worlds diffusions at a time.
	simulator *groupbound.Simulator
	worlds    int
	// anchors are nodes that good allocations seed, the fixed ones included.
	anchors    []int32
	relaxation *groupbound.Relaxation
	// plainUpper bounds the welfare without fairness, or is nil if only group budgets limit the seeds.
	plainUpper *bound.Bound
	work       job.Work
}

// RunFair solves a job whose objective or limits concern groups. Its stages are:
//
//	search.go             solve the problem without fairness, as a baseline and a start
//	package groupbound    draw RR sets for each group, bound the optimum, and suggest candidates
//	fair_space.go         draw a pool of samples, with as many roots in a small group as in a large one
//	fair_climb.go         improve the objective by local search with restarts
//	fair_floors.go        if there are floors, trade the objective for them until they are met
//	fair_certificate.go   bound the chosen plan's measures from below
func RunFair(ctx context.Context, j *job.Job) (FairResult, error) {
	plain, err := withoutFairness(j)
	if err != nil {
		return FairResult{}, err
	}
	var free Result
	start := j.InSequence(j.Complete(nil, j.NodesToOffer()))
	if plain != nil && len(plain.ItemOrder) > 0 {
		if free, err = Run(ctx, plain); err != nil {
			return FairResult{}, err
		}
		start = free.Plan
	}
	f, err := newFairSearch(ctx, j, start)
	if err != nil {
		return FairResult{}, err
	}
	f.work.Add(free.Work)
	if free.Plan != nil {
		f.plainUpper = &free.Certificate.Upper
	}
	solution, err := f.relaxation.Solve(ctx, true)
	if err != nil {
		return FairResult{}, err
	}
	result := FairResult{Plan: j.Empty(), Ranking: free.Ranking}
	baseline := free.Plan
	if len(j.ItemOrder) > 0 {
		if result.Plan, baseline, err = f.findPlans(ctx, solution, start, free.Plan); err != nil {
			return FairResult{}, err
		}
	}
	result.FairCertificate, err = f.certify(ctx, result.Plan, solution)
	if err == nil && baseline != nil {
		result.Baseline, err = f.score(ctx, baseline)
	}
	result.Work = f.work
	return result, err
}

// coarsestBaseline is the ε above which the baseline is solved at the job's own.
const coarsestBaseline = 0.3

// withoutFairness returns the job for the highest welfare within the items' own
// limits, or nil if only group budgets limit the seeds.
func withoutFairness(j *job.Job) (*job.Job, error) {
	problem := j.WithoutFairness()
	if problem == nil {
		return nil, nil
	}
	limits, err := problem.NewLimits()
	if err != nil {
		return nil, err
	}
	// It serves only as a start and a baseline, so it gets half of the usual work.
	settings := j.Settings
	settings.Epsilon = max(j.Epsilon, min(math.Sqrt2*j.Epsilon, coarsestBaseline))
	return job.New(plan.NewBuilder(problem, limits), settings, j.Source.Resources), nil
}

// newFairSearch sizes the simulations and draws the bound's RR sets, guided by a reasonable plan.
func newFairSearch(ctx context.Context, j *job.Job, guide plan.Plan) (*fairSearch, error) {
	f := &fairSearch{Job: j, goal: groupbound.NewGoal(j.Groups, j.Limits), effort: j.Effort.Fair()}
	adopters := groupbound.Measure{Metric: diffusion.Metric{Quantity: diffusion.AnyAdopters}, Size: 1}
	measures := []groupbound.Measure{groupbound.Welfare, adopters}
	if j.Maximin {
		measures = append(measures, f.goal.Objective...)
	}
	for _, floor := range f.goal.Floors[:len(j.Floors.Items)] {
		measures = append(measures, floor.Measure)
	}
	for k := range j.Groups.List {
		measures = append(measures, groupbound.Share(j.Groups, k+1))
	}
	f.simulator = groupbound.NewSimulator(j.Model, measures, j.Source.Workers)
	const pilotWorlds = 32
	f.worlds = pilotWorlds
	pilot, err := f.simulate(ctx, guide, rng.GroupPilot)
	if err != nil {
		return nil, err
	}
	f.worlds = f.effort.Simulations(pilot.Mean(adopters))
	for _, seed := range j.Seeds(guide) {
		f.anchors = append(f.anchors, seed.Node)
	}
	f.relaxation, err = groupbound.New(ctx, groupbound.Request{
		Job: j, Goal: f.goal, Work: f.effort, Anchors: f.anchors, Risk: j.Delta / 4, Random: j.Stream(rng.GroupSamples),
	})
	if err != nil {
		return nil, err
	}
	f.work.Samples += f.relaxation.Samples
	return f, nil
}

// simulate scores a plan in the worlds of one purpose.
func (f *fairSearch) simulate(ctx context.Context, p plan.Plan, purpose rng.Purpose) (groupbound.Sample, error) {
	f.work.Simulations += f.worlds
	return f.simulator.Run(ctx, f.Seeds(p), f.Stream(purpose), f.worlds)
}

// leadPerEpsilon makes a lead of 25% on the pool count as clear at the default ε.
const leadPerEpsilon = 2.5

// findPlans returns the best plan found for the goal, and the baseline. The free plan is
// the best without fairness. If there is none, the baseline is the best within the group budgets.
func (f *fairSearch) findPlans(ctx context.Context, solution groupbound.Solution, start, free plan.Plan) (chosen, baseline plan.Plan, err error) {
	sp, err := f.newSpace(ctx, solution.Promising, start)
	if err != nil {
		return nil, nil, err
	}
	start = f.withinLimits(start)
	// A free plan that keeps the group budgets is the best for welfare under them too.
	forWelfare := []plan.Plan{start}
	needed := free == nil || !f.Maximin && !slices.EqualFunc(start, free, slices.Equal)
	if needed {
		if forWelfare, err = sp.climbWelfare(ctx, start); err != nil {
			return nil, nil, err
		}
	}
	finalists := forWelfare
	if f.Maximin {
		fairest, err := sp.climbMaximin(ctx, forWelfare[0], solution.Upper.Estimate)
		if err != nil {
			return nil, nil, err
		}
		finalists = []plan.Plan{fairest}
		// The pool overrates what was fitted to it, so simulation must confirm a narrow lead.
		// Its error grows with ε.
		clearLead := 1 + leadPerEpsilon*f.Epsilon
		if sp.value(sp.scorer(fairest).Total) < clearLead*sp.value(sp.scorer(forWelfare[0]).Total) {
			finalists = append(finalists, forWelfare[0])
		}
	}
	if chosen, err = f.choose(ctx, sp, finalists); err != nil {
		return nil, nil, err
	}
	if free == nil && (f.Maximin || len(f.goal.Floors) > 0) {
		free = forWelfare[0]
	}
	return chosen, free, nil
}

// withinLimits drops the seeds of a plan that do not fit. The items take turns, so that each keeps its first seeds.
func (f *fairSearch) withinLimits(p plan.Plan) plan.Plan {
	kept, ledger := f.Empty(), f.NewLedger()
	for rank, left := 0, true; left; rank++ {
		left = false
		for item, nodes := range p {
			left = left || rank < len(nodes)
			if rank < len(nodes) && ledger.Fits(item, nodes[rank]) {
				ledger.Add(item, nodes[rank])
				kept[item] = append(kept[item], nodes[rank])
			}
		}
	}
	return kept
}

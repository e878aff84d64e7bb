// Package experiment compares solvers, and tests how far a plan can be trusted.
//
// [Run] solves every combination of networks, configurations, budgets and solvers
// in a [Sweep], scores all allocations in the same simulated worlds, and returns one
// [Row] for each. Package kernelpkg shows and plots the [Results]. [LoadSpec] reads a
// sweep from the JSON file that `welmax sweep` takes, and [Load] reads saved results.
// Finished work is cached on disk under a key made of its inputs and code, so a sweep
// that is repeated, extended or interrupted computes only what is missing.
//
// [Sensitivity] scores one allocation under other arc probabilities. [HonestWelfare]
// estimates out-of-sample welfare: it chooses seeds under probabilities learned from
// one part of an adoption log, and scores them under those learned from the rest.
// [GainFromTastes] does the same for each user's own utilities.
package experiment

import (
	"cmp"
	"time"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// Sweep is every combination of its networks, configurations, budgets and solvers.
type Sweep struct {
	Networks       []Network
	Configurations []Configuration
	Budgets        []Budget
	Solvers        []Solver

	// Settings go to every solver that has none of its own. Their Seed, Workers
	// and MemoryLimit also serve the scoring. Nil means the defaults.
	Settings *solvers.Settings
	// Simulations is the number of diffusions that score an allocation. Zero means 5,000.
	Simulations int
	// TimeLimit stops any one solver's run, which then shows as [TimedOut]. Zero means none.
	TimeLimit time.Duration

	// Certify gives a certificate to each allocation that its solver left without one.
	Certify bool

	// Repetitions runs each solver that many times, and gives each run a row. Each repetition adds 1 to
	// the Seed, of the solver and of the scoring, so repetitions are independent. Tables and figures show
	// their mean, whose standard error then includes the solver's own randomness. Zero means one run.
	Repetitions int
	// Baseline is the Name of one of the Solvers. Each row then has a Difference from
	// that solver's run on the same problem and in the same repetition. Empty means none.
	Baseline string

	// Fresh computes everything again, as for new timings, and refreshes the cache.
	Fresh bool
	// CachedOnly computes nothing: a run that is not in the cache is [Pending].
	CachedOnly bool
	// Shard, from 1 to Shards, picks one of so many disjoint parts of the sweep.
	// Zero for both means all of it. With a Baseline, runs that are compared share a part.
	Shard, Shards int

	// warnings are the readers' doubts about the files that a spec names.
	warnings []string
}

// Network is a graph under the name that the results give it.
type Network struct {
	// Name defaults to the graph's own.
	Name  string
	Graph *graph.Graph
}

// Networks lists graphs under their own names.
func Networks(graphs ...*graph.Graph) []Network {
	networks := make([]Network, len(graphs))
	for i, g := range graphs {
		networks[i].Graph = g
	}
	return networks
}

// Configuration is the part of a uic.Problem that is neither network nor budgets.
type Configuration struct {
	// Name defaults to the items' names.
	Name  string
	Items *uic.Items
	// Fixed holds seeds that are already placed. Nil means none.
	Fixed uic.Allocation
	// Adopted lists the people whom an earlier wave has reached, as in uic.Problem. Nil means none.
	Adopted uic.Allocation
	// Tastes gives some nodes or groups utilities of their own, as in uic.Problem. Nil means none.
	Tastes *uic.Tastes
	// Floors is the least number of expected adopters for some items. Nil means none.
	Floors map[string]float64

	// The rest describes a campaign, as in uic.Problem. Every network of the
	// sweep must have the nodes that it names.
	Model                   uic.Model
	Hops                    int
	Weights, Costs          map[string]float64
	Targets, Allow, Exclude []string
	Groups                  map[string]string
	Objective               uic.Objective
	GroupFloors             map[string]float64

	// grown gives a spec's networks with the nodes that this configuration's table adds to them.
	grown map[*graph.Graph]*graph.Graph
}

// problem joins the configuration to a network and a budget.
func (c Configuration) problem(g *graph.Graph, budget Budget) uic.Problem {
	problem := uic.Problem{Graph: cmp.Or(c.grown[g], g), Budgets: budget.Seeds}
	copyFields(&problem, c)
	copyFields(&problem, budget)
	return problem
}

// Configurations reads items as datasets.Items does, such as "c1" or a file,
// and names each configuration after its source.
func Configurations(sources ...string) ([]Configuration, error) {
	var configurations []Configuration
	for _, source := range sources {
		items, err := datasets.Items(source)
		if err != nil {
			return nil, err
		}
		configurations = append(configurations, Configuration{Name: source, Items: items})
	}
	return configurations, nil
}

// Solver is one series of a sweep.
type Solver struct {
	// Name labels it, and picks the built-in solver unless Solve is set.
	Name string
	// Solve is a solver of your own, or a built-in one under another Name. It
	// needs to return only an Allocation.
	Solve solvers.Solver
	// Settings replace the sweep's for this solver. Nil keeps them.
	Settings *solvers.Settings
	// Version stands for your own solver's code and data in the cache, beside
	// its Name: change it whenever they change. Without it, results are reused only
	// for a function that kernelpkg.Keep would keep: one at the top of a notebook's
	// cell that reads nothing but its arguments.
	Version string
}

// Solvers lists built-in solvers by the names that solvers.Named knows.
func Solvers(names ...string) []Solver {
	list := make([]Solver, len(names))
	for i, name := range names {
		list[i].Name = name
	}
	return list
}

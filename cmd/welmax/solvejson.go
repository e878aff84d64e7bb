package main

import (
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// resultJSON is format 1 of a result. Later releases may add keys.
type resultJSON struct {
	Format int    `json:"format"`
	Solver string `json:"solver,omitempty"`
	Graph  struct {
		Nodes       int    `json:"nodes"`
		Arcs        int64  `json:"arcs"`
		Probability string `json:"probability"`
		Checksum    string `json:"sha256,omitempty"`
	} `json:"graph"`
	Model      uic.Model      `json:"model"`
	Hops       int            `json:"hops,omitempty"`
	Allocation uic.Allocation `json:"allocation"`
	Spent      float64        `json:"spent"`
	Welfare    struct {
		uic.Estimate
		Simulations int `json:"simulations"`
	} `json:"welfare"`
	Adopters       map[string]float64      `json:"adopters"`
	AdoptersStdErr map[string]float64      `json:"adopters_stderr"`
	Groups         uic.GroupOutcomes       `json:"groups,omitempty"`
	Guarantee      solvers.Guarantee       `json:"guarantee,omitzero"`
	Certificate    *solvers.Certificate    `json:"certificate,omitempty"`
	Floors         *solvers.FloorReport    `json:"floors,omitempty"`
	Fairness       *solvers.FairnessReport `json:"fairness,omitempty"`
	Tradeoff       solvers.Tradeoff        `json:"tradeoff,omitempty"`
	Comparisons    []comparisonJSON        `json:"comparisons,omitempty"`
	Explanation    *explanationJSON        `json:"explanation,omitempty"`
	Samples        int                     `json:"samples"`
	Seed           uint64                  `json:"seed"`
	Seconds        map[string]float64      `json:"seconds"`
	Warnings       []string                `json:"warnings"`
}

type explanationJSON struct {
	Summary string `json:"summary"`
	*solvers.Explanation
}

func (r *solveResult) json(seed uint64) resultJSON {
	result := r.result
	out := resultJSON{
		Format: 1, Solver: result.Solver, Model: r.problem.Model, Hops: r.problem.Hops,
		Allocation: result.Allocation, Spent: result.Spent,
		Adopters: map[string]float64{}, AdoptersStdErr: map[string]float64{},
		Guarantee: result.Guarantee, Certificate: result.Certificate, Floors: result.Floors, Samples: result.Samples,
		Seed: max(seed, 1), Seconds: r.seconds, Warnings: append([]string{}, r.warnings...),
	}
	out.Comparisons = comparisonsJSON(r.comparisons)
	info := r.problem.Graph.Info()
	out.Graph.Nodes = info.Nodes
	out.Graph.Arcs = info.Arcs
	out.Graph.Probability = info.Probability
	out.Graph.Checksum = info.Checksum
	out.Groups = r.outcome.Groups
	out.Fairness = result.Fairness
	out.Tradeoff = r.tradeoff
	out.Welfare.Estimate = r.outcome.Welfare
	out.Welfare.Simulations = r.outcome.Simulations
	for item, adopters := range r.outcome.Adopters {
		out.Adopters[item] = adopters.Mean
		out.AdoptersStdErr[item] = adopters.StdErr
	}
	return out
}

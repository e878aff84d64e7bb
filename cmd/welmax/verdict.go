package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/render/termprogress"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// verdict is an allocation with its score: what solve and evaluate print.
type verdict struct {
	problem uic.Problem
	// result has no Solver if the allocation was given.
	result   solvers.Result
	outcome  *uic.Outcome
	warnings []string
	seconds  map[string]float64
}

// timed runs one phase and records its time.
func (v *verdict) timed(phase string, run func() error) error {
	if v.seconds == nil {
		v.seconds = map[string]float64{}
	}
	started := time.Now()
	err := run()
	v.seconds[phase] = time.Since(started).Seconds()
	return err
}

// conclude scores the allocation, prints it, and then writes any report, so
// that a file that cannot be written loses nothing.
func (v *verdict) conclude(cmd *cobra.Command, f *problemFlags) error {
	ctx, s := termprogress.With(cmd.Context(), cmd.ErrOrStderr()), f.settings
	err := v.timed("evaluate", func() (err error) {
		v.outcome, err = uic.Simulate(ctx, v.problem, v.result.Allocation, new(f.scoring()))
		return err
	})
	if err == nil {
		v.warnings = append(v.warnings, v.outcome.Warnings...)
		v.outcome.Warnings = nil
	}
	if err == nil && f.certify && v.result.Certificate == nil {
		err = v.timed("certify", func() (err error) {
			v.result.Certificate, err = solvers.Certify(ctx, v.problem, v.result.Allocation, &s)
			return err
		})
	}
	if err == nil {
		err = v.print(cmd, f)
	}
	if err == nil && f.reportPath != "" {
		err = v.report(ctx, max(s.Seed, 1)).Save(f.reportPath)
	}
	return err
}

// verdictJSON is format 1 of a result. Later releases may add keys.
type verdictJSON struct {
	Format int    `json:"format"`
	Solver string `json:"solver,omitempty"`
	Graph  struct {
		Nodes       int    `json:"nodes"`
		Arcs        int64  `json:"arcs"`
		Probability string `json:"probability"`
		Checksum    string `json:"sha256,omitempty"`
	} `json:"graph"`
	Allocation uic.Allocation `json:"allocation"`
	Welfare    struct {
		uic.Estimate
		Simulations int `json:"simulations"`
	} `json:"welfare"`
	Adopters       map[string]float64   `json:"adopters"`
	AdoptersStdErr map[string]float64   `json:"adopters_stderr"`
	Guarantee      solvers.Guarantee    `json:"guarantee,omitzero"`
	Certificate    *solvers.Certificate `json:"certificate,omitempty"`
	Floors         *solvers.FloorReport `json:"floors,omitempty"`
	Samples        int                  `json:"samples"`
	Seed           uint64               `json:"seed"`
	Seconds        map[string]float64   `json:"seconds"`
	Warnings       []string             `json:"warnings"`
}

func (v *verdict) json(seed uint64) verdictJSON {
	r, info := v.result, v.problem.Graph.Info()
	out := verdictJSON{
		Format: 1, Solver: r.Solver, Allocation: r.Allocation, Adopters: map[string]float64{}, AdoptersStdErr: map[string]float64{},
		Guarantee: r.Guarantee, Certificate: r.Certificate, Floors: r.Floors, Samples: r.Samples,
		Seed: max(seed, 1), Seconds: v.seconds, Warnings: append([]string{}, v.warnings...),
	}
	out.Graph.Nodes, out.Graph.Arcs, out.Graph.Probability, out.Graph.Checksum = info.Nodes, info.Arcs, info.Probability, info.Checksum
	out.Welfare.Estimate, out.Welfare.Simulations = v.outcome.Welfare, v.outcome.Simulations
	for item, adopters := range v.outcome.Adopters {
		out.Adopters[item], out.AdoptersStdErr[item] = adopters.Mean, adopters.StdErr
	}
	return out
}

func (v *verdict) print(cmd *cobra.Command, f *problemFlags) error {
	defer printWarnings(cmd, v.warnings)
	if f.asJSON {
		return printJSON(cmd.OutOrStdout(), v.json(f.settings.Seed))
	}
	info := v.problem.Graph.Info()
	page := view.Page{view.Text(fmt.Sprintf("%s: %d nodes, %d arcs, probability %s", info.Name, info.Nodes, info.Arcs, info.Probability))}
	page = append(page, v.seeds()...)
	_, err := fmt.Fprint(cmd.OutOrStdout(), append(page, view.Of(v.outcome)...))
	return err
}

// seeds shows the allocation with what is known of it, without the warnings.
func (v *verdict) seeds() view.Page {
	r := v.result
	r.Warnings = nil
	if r.Solver != "" {
		return view.Of(&r)
	}
	page := view.Allocation(r.Allocation, v.outcome.Items...)
	if r.Certificate != nil {
		page = append(page, view.Of(r.Certificate)...)
	}
	return page
}

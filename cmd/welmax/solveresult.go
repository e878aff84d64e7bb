package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/render/termprogress"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// resultFlags are the flags that solve and evaluate share.
type resultFlags struct {
	*problemFlags
	explainFlags
}

func addResultFlags(cmd *cobra.Command, required ...string) *resultFlags {
	f := &resultFlags{problemFlags: addProblemFlags(cmd, required...)}
	f.add(cmd)
	return f
}

// checkOutputs finds before the work is done that its files cannot be written.
func (f *resultFlags) checkOutputs() error {
	if err := f.check(); err != nil {
		return err
	}
	return checkWritable("--report", f.reportPath)
}

// defaultRelativeError is the standard error, as a share of the welfare, at which scoring stops.
const defaultRelativeError = 0.001

// scoring says how the final allocation is simulated.
func (f *resultFlags) scoring() uic.Settings {
	s := f.settings
	scoring := uic.Settings{
		Simulations: s.Simulations, Seed: s.Seed, Workers: s.Workers, MemoryLimit: s.MemoryLimit, ByNode: f.adoptionPath != "",
	}
	if s.Simulations == 0 {
		scoring.RelativeError = defaultRelativeError
	}
	return scoring
}

// solveResult is an allocation with its score: what solve and evaluate print.
type solveResult struct {
	problem uic.Problem
	// result has no Solver if the allocation was given.
	result  solvers.Result
	outcome *uic.Outcome
	// explanation is nil unless a flag needs it.
	explanation *solvers.Explanation
	// tradeoff is nil unless it was asked for.
	tradeoff solvers.Tradeoff
	// alternatives are the allocations of --against, and comparisons is nil if there are none.
	alternatives        []uic.Alternative
	alternativeWarnings []alternativeWarning
	comparisons         *uic.Comparisons
	// warnings are those of all the parts, each once.
	warnings []string
	seconds  map[string]float64
}

func (r *solveResult) warn(warnings ...string) {
	for _, warning := range warnings {
		if warning != "" && !slices.Contains(r.warnings, warning) {
			r.warnings = append(r.warnings, warning)
		}
	}
}

// timed runs one phase and records its time.
func (r *solveResult) timed(phase string, run func() error) error {
	if r.seconds == nil {
		r.seconds = map[string]float64{}
	}
	started := time.Now()
	err := run()
	r.seconds[phase] = time.Since(started).Seconds()
	return err
}

// conclude scores the allocation, prints it, and then writes any files, so
// that one that cannot be written loses nothing.
func (r *solveResult) conclude(cmd *cobra.Command, f *resultFlags) error {
	ctx := termprogress.With(cmd.Context(), cmd.ErrOrStderr())
	if f.certify && r.result.Certificate == nil {
		err := r.timed("certify", func() (err error) {
			r.result.Certificate, err = solvers.Certify(ctx, r.problem, r.result.Allocation, &f.settings)
			return err
		})
		if err != nil {
			return err
		}
	}
	if r.result.Certificate != nil {
		r.warn(r.result.Certificate.Warning)
	}
	if err := r.timed("evaluate", func() error { return r.score(ctx, f) }); err != nil {
		return err
	}
	if err := r.compare(cmd, f); err != nil {
		return err
	}
	if err := r.print(cmd, f); err != nil {
		return err
	}
	return r.save(ctx, f)
}

func (r *solveResult) score(ctx context.Context, f *resultFlags) (err error) {
	scoring := f.scoring()
	if f.explain || f.tablesFolder != "" || f.reportPath != "" {
		r.explanation, err = solvers.Explain(ctx, r.problem, r.result.Allocation, &solvers.ExplainSettings{Scoring: scoring, Effort: f.effort})
		if err != nil {
			return err
		}
		r.outcome = r.explanation.Outcome
		r.warn(r.explanation.Warnings...)
	} else if r.outcome, err = uic.Simulate(ctx, r.problem, r.result.Allocation, &scoring); err != nil {
		return err
	}
	r.warn(r.outcome.Warnings...)
	return nil
}

func (r *solveResult) save(ctx context.Context, f *resultFlags) (err error) {
	if f.adoptionPath != "" {
		err = r.outcome.ByNode.Save(f.adoptionPath)
	}
	if f.tablesFolder != "" {
		err = errors.Join(err, f.saveTables(r.explanation))
	}
	if f.reportPath != "" {
		err = errors.Join(err, saveReport(ctx, r.report(ctx, f.settings)))
	}
	return err
}

func (r *solveResult) print(cmd *cobra.Command, f *resultFlags) error {
	defer printWarnings(cmd, r.warnings)
	if f.asJSON {
		out := r.json(f.settings.Seed)
		if f.explain {
			out.Explanation = &explanationJSON{r.explanation.Summary(), r.explanation}
		}
		return printJSON(cmd.OutOrStdout(), out)
	}
	info := r.problem.Graph.Info()
	page := view.Page{view.Text(fmt.Sprintf("%s: %d nodes, %d arcs, probability %s", info.Name, info.Nodes, info.Arcs, info.Probability))}
	page = slices.Concat(page, view.Of(&r.result), view.Drop[view.Detail](view.Of(r.outcome)))
	if r.comparisons != nil {
		page = append(page, view.Of(r.comparisons)...)
	}
	if r.tradeoff != nil {
		page = append(page, view.Of(&r.tradeoff)...)
	}
	if f.explain {
		page = append(page, view.Of(r.explanation)...)
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), view.Drop[view.Warning](page))
	return err
}

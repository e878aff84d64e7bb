package main

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/internal/render/termprogress"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// checkAgainst finds before the work is done that --against names neither a solver nor a file.
func (f *explainFlags) checkAgainst() error {
	for position, source := range f.against {
		_, unknown := solvers.Named(source)
		switch {
		case source == "":
			return misuse("--against is empty; give it a file or a solver, or leave it out")
		case slices.Contains(f.against[:position], source):
			return misuse("--against has %q twice; give it once", source)
		case unknown == nil || source == "-":
			continue
		}
		if _, err := provenance.Stat(source); errors.Is(err, fs.ErrNotExist) {
			return misuse("--against: there is no file %q, and %w", source, unknown)
		}
	}
	return nil
}

// findAlternatives reads or solves for what --against names. A solver's name wins over a file's.
func (r *solveResult) findAlternatives(cmd *cobra.Command, f *resultFlags) error {
	if len(f.against) == 0 {
		return nil
	}
	return r.timed("against", func() error {
		for _, source := range f.against {
			allocation, warnings, err := r.alternative(cmd, f, source)
			if err != nil {
				return fmt.Errorf("--against %s: %w", source, err)
			}
			for _, warning := range warnings {
				r.alternativeWarnings = append(r.alternativeWarnings, alternativeWarning{source, warning})
			}
			r.alternatives = append(r.alternatives, uic.Alternative{Name: source, Allocation: allocation})
		}
		return nil
	})
}

// alternativeWarning is a warning about one of the allocations of --against.
type alternativeWarning struct{ source, text string }

func (r *solveResult) alternative(cmd *cobra.Command, f *resultFlags, source string) (uic.Allocation, []string, error) {
	solver, unknown := solvers.Named(source)
	if unknown != nil {
		allocation, warnings, err := f.allocation(cmd, source, r.problem)
		if err != nil {
			return nil, nil, err
		}
		return allocation, append(warnings, brokenLimits(r.problem, allocation)...), nil
	}
	problem := r.problem
	var warnings []string
	hasGoals := len(problem.Floors)+len(problem.GroupFloors) > 0 || problem.Objective == uic.Maximin
	if hasGoals && !strings.EqualFold(source, "search") {
		problem.Floors = nil
		problem.GroupFloors = nil
		problem.Objective = uic.TotalWelfare
		warnings = append(warnings, "it seeks total welfare and keeps no floors, so the comparison shows what those goals cost as well")
	}
	var err error
	if problem.Budgets, problem.SpendByItem, err = compiled.ImpliedLimits(problem, r.result.Allocation); err != nil {
		return nil, nil, err
	}
	result, err := solver(termprogress.With(cmd.Context(), cmd.ErrOrStderr()), problem, &f.settings)
	if err != nil {
		return nil, nil, err
	}
	return result.Allocation, append(warnings, result.Warnings...), nil
}

// brokenLimits warns of an allocation that has more than the problem allows, as it is compared all the same.
func brokenLimits(problem uic.Problem, allocation uic.Allocation) []string {
	numbered, err := compiled.New(problem)
	if err != nil {
		return nil // The comparison reports it.
	}
	limits, unlimited := numbered.NewLimits()
	seeds, unresolved := numbered.NewSeeds(allocation)
	if unlimited != nil || unresolved != nil {
		return nil
	}
	if err := limits.Check(seeds); err != nil {
		return []string{"it was compared although it breaks a limit: " + err.Error()}
	}
	return nil
}

// compare scores the allocation and the alternatives in the same worlds.
func (r *solveResult) compare(cmd *cobra.Command, f *resultFlags) error {
	if len(r.alternatives) == 0 {
		return nil
	}
	return r.timed("compare", func() (err error) {
		scoring := f.scoring()
		r.comparisons, err = uic.Compare(termprogress.With(cmd.Context(), cmd.ErrOrStderr()), r.problem, r.result.Allocation, r.alternatives, &scoring)
		if err != nil {
			return err
		}
		for _, warning := range r.alternativeWarnings {
			// What holds for the problem itself has been said already.
			if !slices.Contains(r.warnings, warning.text) {
				r.warn("of " + warning.source + ": " + warning.text)
			}
		}
		r.warn(r.comparisons.Warnings...)
		return nil
	})
}

// comparisonJSON is one entry of a result's comparisons.
type comparisonJSON struct {
	uic.Comparison
	Summary     string `json:"summary"`
	Simulations int    `json:"simulations"`
}

func comparisonsJSON(comparisons *uic.Comparisons) (entries []comparisonJSON) {
	if comparisons == nil {
		return nil
	}
	for _, comparison := range comparisons.Against {
		entries = append(entries, comparisonJSON{comparison, comparison.Summary(), comparisons.Simulations})
	}
	return entries
}

package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/notebook/report"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

type sensitivityFlags struct {
	*problemFlags
	allocationPath, solver string
}

func sensitivityCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sensitivity --graph G --items I --allocation FILE",
		Short: "Show how given seeds fare under other probabilities",
		Long: "Show how given seeds fare under half and double the graph's probabilities, a constant and\n" +
			"1/in-degree, beside a degree baseline and the best seeds for each. Without --budget or --spend,\n" +
			"those may use as much as the given seeds do.",
		Example: "  welmax sensitivity --graph nethept --items lastfm --allocation seeds.csv",
		Args:    cobra.NoArgs,
	}
	f := new(sensitivityFlags)
	flags := cmd.Flags()
	flags.StringVar(&f.allocationPath, "allocation", "", "the seeds: a `FILE` as for evaluate")
	flags.StringVar(&f.solver, "solver", solvers.Names()[0], "the solver that finds the best seeds")
	f.problemFlags = addProblemFlags(cmd, "allocation")
	flags.Lookup("certify").Hidden = true // It is about one result, where this command has several.
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return f.run(cmd) }
	return cmd
}

func (f *sensitivityFlags) run(cmd *cobra.Command) error {
	if cmd.Flags().Changed("certify") {
		return misuse("--certify belongs to solve and evaluate; leave it out")
	}
	if _, err := solvers.Named(f.solver); err != nil {
		return misuse("%w", err)
	}
	problem, warnings, err := f.problem(cmd)
	if err != nil {
		return err
	}
	allocation, ofAllocation, err := f.allocation(cmd, f.allocationPath, problem)
	if err != nil {
		return err
	}
	result, err := experiment.Sensitivity(cmd.Context(), problem, allocation,
		&experiment.SensitivitySettings{Solver: f.solver, Solving: f.settings})
	if err != nil {
		return err
	}
	result.Warnings = append(result.Warnings, slices.Concat(warnings, ofAllocation)...)
	defer printWarnings(cmd, result.Warnings)
	err = f.print(cmd, *result)
	if f.reportPath != "" {
		err = errors.Join(err, saveReport(cmd.Context(), f.report(problem, allocation, result)))
	}
	return err
}

// print leaves the warnings to standard error.
func (f *sensitivityFlags) print(cmd *cobra.Command, result experiment.Robustness) error {
	if f.asJSON {
		return printJSON(cmd.OutOrStdout(), struct {
			Format int `json:"format"`
			experiment.Robustness
		}{1, result})
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), view.Drop[view.Warning](view.Of(&result)))
	return err
}

func (f *sensitivityFlags) report(
	problem uic.Problem, allocation uic.Allocation, result *experiment.Robustness,
) report.Page {
	info := problem.Graph.Info()
	page := report.Page{Title: "Seeds for " + info.Name + " under other probabilities"}
	page.Pieces = []report.Piece{
		report.HTML(kernelpkg.HTML(result)),
		report.Markdown("## The seeds"), report.HTML(kernelpkg.HTML(allocation)),
		report.Markdown("## The problem"), report.HTML(kernelpkg.HTML(problem)),
	}
	return page
}

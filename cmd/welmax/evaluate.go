package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/model/compiled"
)

type evaluateFlags struct {
	*resultFlags
	allocationPath string
}

func evaluateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "evaluate --graph G --items I --allocation FILE",
		Short:   "Simulate the welfare of given seeds",
		Example: "  welmax evaluate --graph nethept --items lastfm --allocation seeds.csv",
		Args:    cobra.NoArgs,
	}
	f := new(evaluateFlags)
	cmd.Flags().StringVar(&f.allocationPath, "allocation", "", "the seeds: a `FILE` of JSON with an allocation key, or of CSV with node and item")
	f.resultFlags = addResultFlags(cmd, "allocation")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return f.run(cmd) }
	return cmd
}

func (f *evaluateFlags) run(cmd *cobra.Command) error {
	if err := f.checkOutputs(); err != nil {
		return err
	}
	var r solveResult
	if err := r.timed("load", func() error { return f.load(cmd, &r) }); err != nil {
		return err
	}
	if err := r.findAlternatives(cmd, f.resultFlags); err != nil {
		return err
	}
	// Budgets, sums, floors and an objective serve only a certificate, so giving them asks for one.
	f.certify = f.certify || f.limited() || f.campaign.groups.asked()
	return r.conclude(cmd, f.resultFlags)
}

func (f *evaluateFlags) load(cmd *cobra.Command, r *solveResult) (err error) {
	r.problem, r.warnings, err = f.problem(cmd)
	if err != nil {
		return err
	}
	allocation, warnings, err := f.allocation(cmd, f.allocationPath, r.problem)
	if err != nil {
		return err
	}
	r.warn(warnings...)
	r.result.Allocation = allocation
	numbered, err := compiled.New(r.problem)
	if err != nil {
		return err
	}
	ineligible, err := numbered.Ineligible(allocation)
	if err != nil {
		return err
	}
	if len(ineligible) > 0 {
		r.warn(fmt.Sprintf("nodes that are not eligible were scored as seeds all the same (%d, such as %q); drop them from the allocation",
			len(ineligible), ineligible[0]))
	}
	r.result.Spent, err = r.problem.Spent(allocation)
	return err
}

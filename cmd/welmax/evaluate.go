package main

import (
	"github.com/spf13/cobra"
)

func evaluateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "evaluate --graph G --items I --allocation FILE",
		Short:   "Simulate the welfare of given seeds",
		Example: "  welmax evaluate --graph nethept --items lastfm --allocation seeds.csv",
		Args:    cobra.NoArgs,
	}
	path := cmd.Flags().String("allocation", "", "the seeds: a `FILE` of JSON with an allocation key, or of CSV with node and item")
	f := addProblemFlags(cmd, "allocation")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := f.checkOutputs(); err != nil {
			return err
		}
		var v verdict
		if err := v.timed("load", func() (err error) {
			if v.problem, v.warnings, err = f.problem(cmd); err != nil {
				return err
			}
			var warnings []string
			v.result.Allocation, warnings, err = f.allocation(cmd, *path, v.problem)
			v.warnings = append(v.warnings, warnings...)
			return err
		}); err != nil {
			return err
		}
		// Budgets serve only a certificate, so giving them asks for one.
		f.certify = f.certify || len(f.budgets) > 0
		return v.conclude(cmd, f)
	}
	return cmd
}

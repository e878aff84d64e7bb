package main

import (
	"cmp"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/render/termprogress"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/solvers"
)

type solveFlags struct {
	*resultFlags
	solver, out string
	floors      []string
	tradeoff    int
}

func solveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve --graph G --items I (--budget N | --spend N)",
		Short: "Choose the seeds of each item, and simulate their welfare",
		Example: "  welmax solve --graph nethept --items lastfm --budget 10\n" +
			"  welmax solve --graph nethept --items lastfm --nodes nodes.csv --spend 500 --hops 2 --report report.html",
		Args: cobra.NoArgs,
	}
	f, flags := &solveFlags{resultFlags: addResultFlags(cmd)}, cmd.Flags()
	flags.StringVar(&f.solver, "solver", solvers.Names()[0], "one of "+strings.Join(solvers.Names(), ", "))
	flags.StringSliceVar(&f.floors, "floor", nil, "the least expected adopters of every item, or by item: `N|a=N,b=M`")
	flags.IntVar(&f.tradeoff, "tradeoff", 0, "also show welfare against the least share of any group, for `N` plans from the best for welfare to maximin")
	flags.IntVar(&f.settings.Candidates, "candidates", 0, "the number of nodes that greedywm considers (default: twice the total budget, at least 50)")
	flags.BoolVar(&f.settings.Eager, "eager", false, "make greedywm simulate every pair at every step")
	flags.StringVar(&f.out, "out", "", "save the seeds to a .csv or .json `FILE`")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return f.run(cmd) }
	return cmd
}

func (f *solveFlags) run(cmd *cobra.Command) error {
	if !f.limited() {
		return misuse("nothing limits the seeds; give --budget, --spend or both")
	}
	if cmd.Flags().Changed("tradeoff") && (f.tradeoff < 2 || !cmd.Flags().Changed("nodes")) {
		return misuse("--tradeoff needs 2 or more plans, and --nodes with the column group")
	}
	solver, err := solvers.Named(f.solver)
	if err != nil {
		return misuse("%w", err)
	}
	floors, err := parseFloors(f.floors)
	if err != nil {
		return err
	}
	if err := cmp.Or(checkWritable("--out", f.out), f.checkOutputs()); err != nil {
		return err
	}
	var r solveResult
	if err = r.timed("load", func() (err error) {
		r.problem, r.warnings, err = f.problem(cmd)
		return err
	}); err != nil {
		return err
	}
	r.problem.Floors = floors
	if err := r.findAlternatives(cmd, f.resultFlags); err != nil {
		return err
	}
	result, err := solver(termprogress.With(cmd.Context(), cmd.ErrOrStderr()), r.problem, &f.settings)
	if err != nil {
		return err
	}
	r.result = *result
	r.warn(result.Warnings...)
	r.seconds["solve"] = result.Elapsed.Seconds()
	if f.tradeoff > 0 {
		if err = r.timed("tradeoff", func() (err error) {
			r.tradeoff, err = solvers.TradeOff(termprogress.With(cmd.Context(), cmd.ErrOrStderr()), r.problem, f.tradeoff, &f.settings)
			return err
		}); err != nil {
			return err
		}
		r.warn(view.Warnings(view.Of(&r.tradeoff))...)
	}
	err = r.conclude(cmd, f.resultFlags)
	if f.out != "" {
		err = errors.Join(err, datasets.WriteAllocation(f.out, result.Allocation))
	}
	if result.Floors != nil && !result.Floors.Met {
		err = errors.Join(err, errors.New("the floors were not met; the allocation shown came closest"))
	}
	return err
}

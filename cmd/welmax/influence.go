package main

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/format/adoptionfile"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

type influenceFlags struct {
	*graphFlags
	graphSource, logSource, itemsSource string
	out, reportPath, memoryLimit        string
	read                                datasets.AdoptionOptions
	fit                                 learn.InfluenceSettings
	honest                              experiment.HonestSettings
	budgets                             []string
	asJSON                              bool
}

func influenceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "influence --graph G --log FILE",
		Short: "Learn the arcs' probabilities from a log of adoptions",
		Long: "Learn the arcs' probabilities from a log with a user, an item and a time in each row, and say how far\n" +
			"to trust them. With --items and --budget, also choose seeds on some of the log's items,\n" +
			"and score them on the rest.",
		Example: "  welmax influence --graph lastfm-friends --log lastfm-tags --out arcs.tsv --report influence.html",
		Args:    cobra.NoArgs,
	}
	f := &influenceFlags{graphFlags: addGraphFlags(cmd)}
	flags := cmd.Flags()
	flags.StringVar(&f.graphSource, "graph", "",
		"the network: a name from 'welmax data list', a file, or - for standard input")
	flags.StringVar(&f.logSource, "log", "",
		"the adoptions: a name from 'welmax data list', a `FILE`, or - for standard input")
	flags.StringVar(&f.out, "out", "", "write the graph with the learned probabilities to this `FILE`, for --graph")
	flags.StringVar(&f.reportPath, "report", "", "write a report with figures to one HTML `FILE`")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")

	flags.StringVar(&f.fit.Period, "period", "", "the length of a time step: day, week, month, 6h and so on, "+
		"or a number for plain times (default: from the log)")
	flags.IntVar(&f.fit.Periods, "periods", 0, "cut time into so many steps of about equally many adoptions instead")
	flags.StringVar((*string)(&f.fit.Model), "model", "", "constant, by-user or by-user-light "+
		"(default: by-user if it predicts better than constant)")
	flags.Float64Var(&f.fit.Shrinkage, "shrinkage", 0, "how strongly by-user holds users to the mean (default 2)")
	flags.IntVar(&f.fit.Replicates, "replicates", 0, "the shuffles and resamples behind the checks (default 20)")
	flags.BoolVar(&f.fit.NoChecks, "no-checks", false, "leave out the shuffle test, the interval and the calibration")
	flags.Uint64Var(&f.fit.Seed, "seed", 1, "the seed of all random numbers; 0 is the same as 1")
	flags.IntVar(&f.fit.Workers, "workers", 0,
		"the number of threads, which never changes a result (default: every core)")
	flags.StringVar(&f.memoryLimit, "memory", "", "stop rather than use more than this `SIZE`, such as 8GB "+
		"(default: the machine's memory)")

	flags.StringVar(&f.read.DateOrder, "dates", "",
		"the order of dates such as 01/02/03: dmy, mdy or ymd (default: detected)")
	text := &f.read.Text
	flags.StringSliceVar(&text.Columns, "log-columns", nil, "the log's columns, by name or by number from 1: "+
		"`USER,ITEM,TIME`, USER,ITEM,DAY,MONTH,YEAR, USER,TIME for one item, or some of them as ROLE=COLUMN")
	flags.StringArrayVar(&text.Where, "log-where", nil, "keep only the log's rows with `COLUMN=VALUE`, as --where does")
	flags.StringVar(&f.read.Format, "log-format", "", "table, or cascades for one on each line (default: detected)")
	flags.StringVar(&text.Separator, "log-separator", "", "--separator for the log")
	flags.StringVar(&text.Header, "log-header", "", "--header for the log")
	flags.StringVar(&text.Comments, "log-comments", "", "--comments for the log")
	flags.StringVar(&text.Sheet, "log-sheet", "", "--sheet for the log")

	flags.StringVar(&f.itemsSource, "items", "",
		"the items whose out-of-sample welfare is wanted: lastfm, c1, c2, c3, three-item or a file")
	flags.StringSliceVar(&f.budgets, "budget", nil, "their seeds, for each item or by item: `N|a=N,b=M`")
	flags.StringVar(&f.honest.Solver, "solver", solvers.Names()[0], "the solver that chooses them")
	flags.IntVar(&f.honest.Splits, "splits", 0, "the number of random splits of the log's items (default 10)")

	cobra.CheckErr(errors.Join(cmd.MarkFlagRequired("graph"), cmd.MarkFlagRequired("log")))
	cmd.MarkFlagsRequiredTogether("items", "budget")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return f.run(cmd) }
	return cmd
}

// settle checks the flags before any work starts, and passes on those that several steps share.
func (f *influenceFlags) settle(cmd *cobra.Command) (err error) {
	if f.memoryLimit != "" {
		if f.fit.MemoryLimit, err = memory.Parse(f.memoryLimit); err != nil {
			return misuse("--memory: %w", err)
		}
	}
	_, solverErr := solvers.Named(f.honest.Solver)
	readErr := cmp.Or(adoptionfile.CheckFormat(f.read.Format), adoptionfile.CheckDateOrder(f.read.DateOrder))
	if err := cmp.Or(f.fit.Check(), readErr, solverErr); err != nil {
		return misuse("%w", err)
	}
	switch {
	case f.graphSource == textfile.Stdin && f.logSource == textfile.Stdin:
		return misuse("the graph and the log cannot both come from standard input; give a path for one")
	case f.honest.Splits < 0:
		return misuse("--splits is %d; give a positive number", f.honest.Splits)
	case f.itemsSource == "" && (cmd.Flags().Changed("splits") || cmd.Flags().Changed("solver")):
		return misuse("--splits and --solver serve out-of-sample welfare; add --items and --budget, or leave them out")
	}
	f.Workers = f.fit.Workers
	f.MemoryLimit = f.fit.MemoryLimit
	f.read.MemoryLimit = f.fit.MemoryLimit
	f.read.Text.Encoding = f.Text.Encoding
	f.read.Text.Decimal = f.Text.Decimal
	f.read.Text.Missing = f.Text.Missing
	f.read.Text.ExactNames = f.Text.ExactNames
	f.honest.Fitting = f.fit
	f.honest.Solving = solvers.Settings{Seed: f.fit.Seed, Workers: f.fit.Workers, MemoryLimit: f.fit.MemoryLimit}
	return cmp.Or(settleText(cmd, &f.read.Text), checkWritable("--out", f.out), checkWritable("--report", f.reportPath))
}

// logFlagNames turns the flags that the common reader names into the log's own.
var logFlagNames = strings.NewReplacer(
	" --columns", " --log-columns", " --separator", " --log-separator", " --header", " --log-header",
	" --comments", " --log-comments", " --sheet", " --log-sheet", " --where", " --log-where", " --format", " --log-format",
)

// logError is an error about the log, in the words of this command.
type logError struct{ error }

func (e logError) Error() string { return logFlagNames.Replace(e.error.Error()) }

func (e logError) Unwrap() error { return e.error }

func (f *influenceFlags) run(cmd *cobra.Command) error {
	if err := f.settle(cmd); err != nil {
		return err
	}
	problem, warnings, err := f.problem(cmd)
	if err != nil {
		return err
	}
	log, err := datasets.ReadAdoptions(cmd.Context(), f.logSource, &f.read)
	if err != nil {
		return logError{err}
	}
	var result influenceResult
	if result.fit, err = learn.FitInfluence(cmd.Context(), problem.Graph, log, &f.fit); err != nil {
		return err
	}
	for i, warning := range result.fit.Warnings {
		result.fit.Warnings[i] = logFlagNames.Replace(warning)
	}
	result.fit.Warnings = slices.Concat(result.fit.Warnings, warnings)
	if f.out != "" {
		if err := datasets.WriteGraph(cmd.Context(), f.out, result.fit.Graph); err != nil {
			return err
		}
	}
	var honestErr error
	if problem.Items != nil {
		result.honest, honestErr = experiment.HonestWelfare(cmd.Context(), problem, log, &f.honest)
	}
	return errors.Join(honestErr, result.conclude(cmd, f))
}

// problem reads the graph, and the items and budgets if they are given. It returns the readers' warnings.
func (f *influenceFlags) problem(cmd *cobra.Command) (problem uic.Problem, warnings []string, err error) {
	problem.Budgets, err = byItem("budget", f.budgets, "a whole number of seeds, 0 or more",
		func(text string) (int, bool) {
			budget, err := strconv.Atoi(text)
			return budget, err == nil && budget >= 0
		})
	if err != nil {
		return problem, nil, err
	}
	if f.itemsSource != "" {
		if problem.Items, warnings, err = f.items(cmd, f.itemsSource); err != nil {
			return problem, nil, err
		}
	}
	if problem.Graph, err = f.graph(cmd, f.graphSource); err != nil {
		return problem, nil, err
	}
	// The graph's own probabilities are ignored, and so is any doubt about them.
	ofGraph := slices.DeleteFunc(problem.Graph.Info().Warnings, csr.IsLearnedWarning)
	return problem, append(warnings, ofGraph...), nil
}

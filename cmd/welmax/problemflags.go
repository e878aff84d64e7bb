package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// problemFlags are the flags of every command that takes a problem.
type problemFlags struct {
	*graphFlags
	graphSource, itemsSource, fixedPath, memoryLimit, reportPath string
	budgets                                                      []string
	campaign                                                     campaignFlags
	settings                                                     solvers.Settings
	asJSON, certify                                              bool
}

func addProblemFlags(cmd *cobra.Command, required ...string) *problemFlags {
	f, flags := &problemFlags{graphFlags: addGraphFlags(cmd)}, cmd.Flags()
	flags.StringVar(&f.graphSource, "graph", "", "the network: a name from 'welmax data list', a file, or - for standard input")
	flags.StringVar(&f.itemsSource, "items", "", "the items: lastfm, c1, c2, c3, three-item or a file")
	flags.StringSliceVar(&f.budgets, "budget", nil, "new seeds for each item that has no fixed ones, or by item: `N|a=N,b=M`")
	flags.StringVar(&f.fixedPath, "fixed", "", "a `FILE` of seeds that are already placed")
	f.campaign.add(cmd)
	flags.Float64Var(&f.settings.Epsilon, "epsilon", 0.1, "the accuracy given up for speed, between 0 and 1")
	flags.IntVar(&f.settings.Samples, "samples", 0, "the number of reverse samples (default: derived from epsilon)")
	flags.IntVar(&f.settings.Simulations, "simulations", 0,
		"the number of diffusions behind an estimate (default: 5000 within a solver; a score runs to a standard error of 0.1%)")
	flags.Uint64Var(&f.settings.Seed, "seed", 1, "the seed of all random numbers; 0 is the same as 1")
	flags.IntVar(&f.settings.Workers, "workers", 0, "the number of threads, which never changes a result (default: every core)")
	flags.StringVar(&f.memoryLimit, "memory", "", "stop rather than use more than this `SIZE`, such as 8GB (default: the machine's memory)")
	flags.BoolVar(&f.certify, "certify", false, "prove what share of the best possible welfare the seeds reach, as search always does")
	flags.Float64Var(&f.settings.Delta, "delta", 1e-4, "the probability with which a certificate may be wrong")
	flags.StringVar(&f.reportPath, "report", "", "write a report with figures to one HTML `FILE`")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	for _, name := range append(required, "graph", "items") {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
	return f
}

// settle checks the numbers before any work starts. In Go a zero asks for the
// default; typed as a flag it is a mistake.
func (f *problemFlags) settle(cmd *cobra.Command) (err error) {
	switch s := f.settings; {
	case !(s.Epsilon > 0 && s.Epsilon < 1):
		return misuse("--epsilon is %v; give a number between 0 and 1", s.Epsilon)
	case !(s.Delta > 0 && s.Delta < 1):
		return misuse("--delta is %v; give a probability between 0 and 1", s.Delta)
	case s.Simulations < 2 && cmd.Flags().Changed("simulations"):
		return misuse("--simulations is %d; a standard error needs at least 2", s.Simulations)
	case s.Samples < 0:
		return misuse("--samples is %d; give a positive number", s.Samples)
	case s.Workers < 0:
		return misuse("--workers is %d; give a positive number", s.Workers)
	}
	if f.memoryLimit != "" {
		if f.settings.MemoryLimit, err = memory.Parse(f.memoryLimit); err != nil {
			return misuse("--memory: %w", err)
		}
	}
	f.Workers, f.MemoryLimit = f.settings.Workers, f.settings.MemoryLimit
	return nil
}

// limited reports whether a flag limits the new seeds.
func (f *problemFlags) limited() bool {
	return len(f.budgets)+len(f.campaign.spend)+len(f.campaign.groups.budgets) > 0
}

// problem reads what the flags name, and returns the readers' warnings.
func (f *problemFlags) problem(cmd *cobra.Command) (problem uic.Problem, warnings []string, err error) {
	if err = f.settle(cmd); err != nil {
		return problem, nil, err
	}
	problem.Budgets, err = byItem("budget", f.budgets, "a whole number of seeds, 0 or more", parseCount)
	if err != nil {
		return problem, nil, err
	}
	if err = f.campaign.apply(cmd, &problem); err != nil {
		return problem, nil, err
	}
	if problem.Items, warnings, err = f.items(cmd, f.itemsSource); err != nil {
		return problem, nil, err
	}
	if problem.Graph, err = f.graph(cmd, f.graphSource); err != nil {
		return problem, nil, err
	}
	// The table of nodes may add some that are fixed seeds.
	problem, ofNodes, err := f.campaign.files.Read(cmd.Context(), problem, f.sharedText(cmd))
	if err != nil {
		return problem, nil, err
	}
	var ofFixed []string
	if f.fixedPath != "" {
		problem.Fixed, ofFixed, err = f.allocation(cmd, f.fixedPath, problem)
	}
	return problem, slices.Concat(warnings, problem.Graph.Info().Warnings, ofFixed, ofNodes), err
}

func parseFloors(pairs []string) (map[string]float64, error) {
	return byItem("floor", pairs, "a number of adopters, 0 or more", parseAmount)
}

// byItem parses entries such as a=10. A bare number stands for every other item.
func byItem[T any](flag string, entries []string, wanted string, parse func(string) (T, bool)) (map[string]T, error) {
	return byName(flag, "item", entries, wanted, parse)
}

// byName is byItem for any kind of thing that has a name.
func byName[T any](flag, kind string, entries []string, wanted string, parse func(string) (T, bool)) (map[string]T, error) {
	values := map[string]T{}
	pair := strings.ToUpper(kind) + "=NUMBER"
	for _, entry := range entries {
		name, text := "*", entry
		if at := strings.LastIndex(entry, "="); at >= 0 {
			name, text = strings.TrimSpace(entry[:at]), entry[at+1:]
		}
		value, valid := parse(strings.TrimSpace(text))
		if !valid {
			return nil, misuse("--%s has %q; give %s, alone or as %s", flag, entry, wanted, pair)
		}
		if _, repeated := values[name]; repeated {
			return nil, misuse("--%s has %q after another number for the same %ss; write %s once for each", flag, entry, kind, pair)
		}
		values[name] = value
	}
	return values, nil
}

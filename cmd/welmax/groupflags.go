package main

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/uic"
)

// groupFlags say what a problem asks for the groups of its table of nodes.
type groupFlags struct {
	objective       string
	floors, budgets []string
}

func (f *groupFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.objective, "objective", string(uic.TotalWelfare), "what to maximise: welfare, or maximin for the least utility of any group")
	flags.StringSliceVar(&f.floors, "group-floor", nil, "the least share of every group, or of those named, who adopt, such as 0.2 or 20%: `S|a=S,b=T`")
	flags.StringSliceVar(&f.budgets, "group-budget", nil, "the most new seeds in each group, over all items: `N|a=N,b=M`")
}

// asked reports whether any flag concerns groups.
func (f *groupFlags) asked() bool {
	return len(f.floors)+len(f.budgets) > 0 || !strings.EqualFold(f.objective, string(uic.TotalWelfare))
}

func (f *groupFlags) apply(cmd *cobra.Command, problem *uic.Problem) (err error) {
	switch objective := uic.Objective(strings.ToLower(f.objective)); objective {
	case uic.TotalWelfare:
	case uic.Maximin:
		problem.Objective = objective
	default:
		return misuse("--objective is %q; give welfare (the total) or maximin (the least group's utility)", f.objective)
	}
	if f.asked() && !cmd.Flags().Changed("nodes") {
		return misuse("--objective maximin, --group-floor and --group-budget need groups; give --nodes a table with the column group")
	}
	problem.GroupFloors, err = byGroup(cmd, "group-floor", f.floors, "a share from 0 to 1, such as 0.2 or 20%", parseShare)
	if err != nil {
		return err
	}
	problem.GroupBudgets, err = byGroup(cmd, "group-budget", f.budgets, "a whole number of seeds, 0 or more", parseCount)
	return err
}

// byGroup parses entries such as north=10. It returns nil if the flag was not given.
func byGroup[T any](cmd *cobra.Command, flag string, entries []string, wanted string, parse func(string) (T, bool)) (map[string]T, error) {
	if len(entries) > 0 {
		return byName(flag, "group", entries, wanted, parse)
	}
	// An unset shell variable would otherwise drop a limit in silence.
	if cmd.Flags().Changed(flag) {
		return nil, misuse("--%s is empty; give it a value, or leave it out", flag)
	}
	return nil, nil
}

func parseShare(text string) (float64, bool) {
	number, isPercentage := strings.CutSuffix(text, "%")
	share, valid := parseAmount(strings.TrimSpace(number))
	if isPercentage {
		share /= 100
	}
	return share, valid && share <= 1
}

func parseCount(text string) (int, bool) {
	count, err := strconv.Atoi(text)
	return count, err == nil && count >= 0
}

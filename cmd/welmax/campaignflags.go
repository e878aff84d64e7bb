package main

import (
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/uic"
)

// campaignFlags are the settings by which a problem departs from the paper's.
type campaignFlags struct {
	files  datasets.NodeFiles
	spend  []string
	hops   int
	model  string
	groups groupFlags
}

func (f *campaignFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.files.Nodes, "nodes", "", "a table `FILE` with the column node and any of weight, cost, eligible, "+
		"label and group, or a graph file whose nodes have such attributes")
	flags.StringVar(&f.files.NodeColumns, "node-columns", "", "which columns of --nodes play which role: `node=id,group=country`")
	flags.BoolVar(&f.files.AddNodes, "add-nodes", false, "let a node of --nodes that the graph lacks join it, without arcs")
	flags.StringVar(&f.files.Targets, "targets", "", "a `FILE` that lists the only nodes whose welfare counts")
	flags.StringVar(&f.files.Tastes, "tastes", "", "a table `FILE` of each node's or group's own utilities, with a column for each item that differs")
	flags.StringVar(&f.files.Adopted, "adopted", "", "plan a later wave: a `FILE` that lists the nodes, or nodes and items, that an earlier one has reached")
	flags.StringVar(&f.files.Exclude, "exclude", "", "a `FILE` that lists nodes that may not be new seeds")
	flags.StringVar(&f.files.Allow, "allow", "", "a `FILE` that lists the only nodes that may be new seeds")
	flags.StringSliceVar(&f.spend, "spend", nil, "the most that new seeds may cost, over all items or by item: `N|a=N,b=M`")
	flags.IntVar(&f.hops, "hops", 0, "count adoptions up to `N` steps after the seeds' own (default: no limit)")
	flags.StringVar(&f.model, "model", string(uic.IndependentCascade), "ic for independent cascade, or lt for linear threshold")
	f.groups.add(cmd)
}

// apply sets all that needs no file, so that a mistake shows before the graph is read.
func (f *campaignFlags) apply(cmd *cobra.Command, problem *uic.Problem) (err error) {
	flags := cmd.Flags()
	// An unset shell variable would otherwise drop a limit in silence.
	for _, name := range []string{"nodes", "targets", "exclude", "allow", "adopted", "tastes", "spend"} {
		if flag := flags.Lookup(name); flag.Changed && (flag.Value.String() == "" || name == "spend" && len(f.spend) == 0) {
			return misuse("--%s is empty; give it a value, or leave it out", name)
		}
	}
	if flags.Changed("hops") && f.hops < 1 {
		return misuse("--hops is %d; give 1 or more, or leave it out for no limit", f.hops)
	}
	problem.Hops = f.hops
	problem.Model = uic.Model(strings.ToLower(f.model))
	if problem.Model != uic.IndependentCascade && problem.Model != uic.LinearThreshold {
		return misuse("--model is %q; give ic (independent cascade) or lt (linear threshold)", f.model)
	}
	if err := f.groups.apply(cmd, problem); err != nil {
		return err
	}
	problem.Spend, problem.SpendByItem, err = parseSpend(f.spend)
	return err
}

// parseSpend takes a bare number only at the start, so that a=1,500 is not read as two sums.
func parseSpend(entries []string) (shared float64, ofItems map[string]float64, err error) {
	if len(entries) > 0 && !strings.Contains(entries[0], "=") {
		var valid bool
		shared, valid = parseAmount(strings.TrimSpace(entries[0]))
		if !valid || shared == 0 {
			return 0, nil, misuse("--spend has %q; give a number above 0, alone or as ITEM=NUMBER", entries[0])
		}
		entries = entries[1:]
	}
	for _, entry := range entries {
		if !strings.Contains(entry, "=") {
			return 0, nil, misuse("--spend has %q after a comma; write numbers without commas, and a sum for all items first", entry)
		}
	}
	if len(entries) > 0 {
		ofItems, err = byItem("spend", entries, "a number, 0 or more", parseAmount)
	}
	return shared, ofItems, err
}

// parseAmount accepts a finite number that is not negative.
func parseAmount(text string) (float64, bool) {
	amount, err := strconv.ParseFloat(text, 64)
	return amount, err == nil && amount >= 0 && !math.IsInf(amount, 1)
}

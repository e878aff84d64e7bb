package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagGroups are the sections of --help, in order, each with its flags in order. A flag is listed by its name, or
// as COMMAND:NAME where one command uses it for another purpose. The last section takes the flags that none lists.
var flagGroups = []struct{ title, flags string }{
	{"Input", `
		graph probability items log allocation against
		set data`},
	{"Problem", `
		budget spend floor fixed adopted model hops nodes targets allow exclude
		tastes objective group-floor group-budget`},
	{"Fitting", `
		min-size max-size min-count corrections ranking scale
		influence:model period periods shrinkage replicates no-checks`},
	{"Out-of-sample welfare", `
		influence:items influence:budget influence:solver splits`},
	{"Solver", `
		solver epsilon samples simulations certify delta candidates eager`},
	{"Output", `
		json out save report pack attach explain tradeoff tables adoption effort extract learn:items learn:tastes`},
	{"Running", `
		seed workers memory no-cache fresh cached trust all`},
	{"Cluster", `
		shard slurm jobs sbatch wait`},
	{"Reading files", `
		undirected reverse as format attribute columns where user labels node-columns add-nodes
		encoding separator decimal header comments sheet missing split exact-names
		dates log-format log-columns log-where log-separator log-header log-comments log-sheet`},
	{"Other flags", "help"},
}

// groupFlagsInHelp makes the root and all its commands list their flags by purpose.
func groupFlagsInHelp(root *cobra.Command) {
	cobra.AddTemplateFunc("groupedFlags", groupedFlags)
	const alphabetical = "Flags:\n{{.LocalFlags.FlagUsages "
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), alphabetical, "{{groupedFlags . ", 1))
}

func groupedFlags(cmd *cobra.Command) string {
	var flags []*pflag.Flag
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) { flags = append(flags, flag) })
	slices.SortStableFunc(flags, func(a, b *pflag.Flag) int {
		_, first := placeInHelp(cmd, a)
		_, second := placeInHelp(cmd, b)
		return first - second
	})
	var sections []string
	for i, group := range flagGroups {
		section := pflag.FlagSet{SortFlags: false}
		for _, flag := range flags {
			if in, _ := placeInHelp(cmd, flag); in == i {
				section.AddFlag(flag)
			}
		}
		if section.HasAvailableFlags() {
			sections = append(sections, group.title+":\n"+section.FlagUsages())
		}
	}
	return strings.Join(sections, "\n")
}

// placeInHelp returns the index of a flag's group, and its position there, which is -1 if no group lists it.
func placeInHelp(cmd *cobra.Command, flag *pflag.Flag) (group, position int) {
	for _, name := range []string{cmd.Name() + ":" + flag.Name, flag.Name} {
		for i, group := range flagGroups {
			if position := slices.Index(strings.Fields(group.flags), name); position >= 0 {
				return i, position
			}
		}
	}
	return len(flagGroups) - 1, -1
}

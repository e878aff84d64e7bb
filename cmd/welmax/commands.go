package main

import "github.com/spf13/cobra"

func commands() []*cobra.Command {
	all := []*cobra.Command{
		runCommand(),
		rerunCommand(),
		newCommand(),
		sourceCommand(),
		solveCommand(),
		evaluateCommand(),
		sensitivityCommand(),
		learnCommand(),
		influenceCommand(),
		infoCommand(),
		dataCommand(),
		sweepCommand(),
		cacheCommand(),
	}
	for _, cmd := range all {
		if cmd.Flags().Lookup(reportFlag) != nil {
			recordForReport(cmd)
			// The other commands that write files have their paths as their result.
			listWrittenFiles(cmd)
		}
	}
	return all
}

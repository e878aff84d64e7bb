package main

import "github.com/spf13/cobra"

func commands() []*cobra.Command {
	return []*cobra.Command{
		runCommand(),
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
}

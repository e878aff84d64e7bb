package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/format/strictjson"
	"github.com/welmax/welmax/uic/graph"
)

type infoJSON struct {
	Format      int      `json:"format"`
	Name        string   `json:"name"`
	Nodes       int      `json:"nodes"`
	Arcs        int64    `json:"arcs"`
	Undirected  bool     `json:"undirected"`
	Probability string   `json:"probability"`
	SelfLoops   int64    `json:"self_loops"`
	Repeats     int64    `json:"repeats"`
	Isolated    int      `json:"isolated"`
	Checksum    string   `json:"sha256"`
	Notes       []string `json:"notes"`
	Warnings    []string `json:"warnings"`
}

func infoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "info GRAPH",
		Short: "Say what a graph holds, and every choice made in reading it",
		Long: "Say what a graph holds, and every choice made in reading it.\nGRAPH is a name from 'welmax data " +
			"list', a file, or - for standard input.",
		Example: "  welmax info followers.csv --reverse",
		Args:    cobra.ExactArgs(1),
	}
	flags := addGraphFlags(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		g, err := flags.graph(cmd, args[0])
		if err != nil {
			return err
		}
		info := g.Info()
		defer printWarnings(cmd, info.Warnings)
		if !*asJSON {
			return printInfo(cmd.OutOrStdout(), info)
		}
		return printJSON(cmd.OutOrStdout(), infoJSON{
			1, info.Name, info.Nodes, info.Arcs, info.Undirected, info.Probability, info.SelfLoops, info.Repeats,
			info.Isolated, info.Checksum, info.Notes, append([]string{}, info.Warnings...),
		})
	}
	return cmd
}

func printInfo(w io.Writer, info graph.Info) error {
	direction := "directed"
	if info.Undirected {
		direction = "undirected"
	}
	_, err := fmt.Fprintf(w, "%s: %d nodes, %d arcs, %s\ndropped: %d self-loops, %d repeats\nnodes without arcs: "+
		"%d\nsha256: %s\n",
		escape.OneLine(info.Name), info.Nodes, info.Arcs, direction,
		info.SelfLoops, info.Repeats, info.Isolated, info.Checksum)
	printNotes(w, info.Notes)
	return err
}

func printNotes(w io.Writer, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(w, "-", escape.OneLine(note))
	}
}

func printJSON(w io.Writer, value any) error {
	content, err := strictjson.Marshal(value)
	if err == nil {
		_, err = w.Write(content)
	}
	return err
}

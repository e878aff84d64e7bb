package main

import (
	"context"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/notebook/report"
)

// A command that has this flag and calls saveReport gets --pack and --attach, and can be rerun.
const reportFlag = "report"

func addReportFlag(cmd *cobra.Command) {
	cmd.Flags().String(reportFlag, "", "write a report, which 'welmax rerun' can repeat, to one HTML `FILE`")
}

// reportPath is empty if the command has no report to write.
func reportPath(cmd *cobra.Command) string {
	path, _ := cmd.Flags().GetString(reportFlag) // Without the flag there is none.
	return path
}

// packFlags say which inputs a report carries.
type packFlags struct {
	pack   bool
	attach []string
}

func (f *packFlags) add(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.pack, "pack", false, "put your own input files in the report, so that it alone is enough for a rerun")
	cmd.Flags().StringArrayVar(&f.attach, "attach", nil,
		"pack a `FILE` or folder that welmax cannot see being read; may be repeated")
}

// invocation is one command line. It travels in the context of its command.
type invocation struct {
	arguments []string
	// saved, if not nil, is told of the report as soon as it is written.
	saved func(path string)

	// These are set once a command starts that has a report to write.
	cmd     *cobra.Command
	watcher *provenance.Watcher
	run     recipe.Run
}

type invocationKey struct{}

func invocationOf(ctx context.Context) *invocation { return ctx.Value(invocationKey{}).(*invocation) }

// typedCommand returns the words after "welmax", with the command's name first.
func typedCommand(cmd *cobra.Command) []string {
	words := slices.Clone(invocationOf(cmd.Context()).arguments)
	if at := slices.Index(words, cmd.Name()); at >= 0 {
		words = slices.Delete(words, at, at+1)
	}
	return slices.Insert(words, 0, cmd.Name())
}

// recordForReport makes a command with a report note all that it reads.
func recordForReport(cmd *cobra.Command) {
	var f packFlags
	f.add(cmd)
	work := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, arguments []string) (err error) {
		if reportPath(cmd) == "" {
			if f.pack || len(f.attach) > 0 {
				return misuse("--pack and --attach put files into a report; add --report FILE")
			}
			return work(cmd, arguments)
		}
		this := invocationOf(cmd.Context())
		this.cmd = cmd
		this.run = recipe.Run{Command: typedCommand(cmd), Pack: f.pack}
		if this.run.Attached, err = recipe.Attach(f.attach...); err != nil {
			return err
		}
		var streams string
		if f.pack {
			if streams, err = os.MkdirTemp("", "welmax-pack-"); err != nil {
				return err
			}
			defer func() { _ = os.RemoveAll(streams) }() // It is temporary.
		}
		this.watcher = provenance.Watch(streams)
		defer this.watcher.Stop()
		if err := checkWritable("--report", reportPath(cmd)); err != nil {
			return err
		}
		return work(cmd, arguments)
	}
}

// saveReport writes the page, with its recipe, to the file that --report names.
func saveReport(ctx context.Context, page report.Page) error {
	this := invocationOf(ctx)
	this.run.Used = this.watcher.Record()
	saved, err := page.Save(ctx, reportPath(this.cmd), this.run)
	printWarnings(this.cmd, saved.Warnings())
	if this.saved != nil && err == nil {
		this.saved(reportPath(this.cmd))
	}
	return err
}

package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/notebook/nbreport"
	"github.com/welmax/welmax/notebooks"
)

type runFlags struct {
	packFlags
	out         string
	assignments []string
}

func runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run NOTEBOOK",
		Short: "Execute a notebook, and write it and its HTML report",
		Long: "Execute a GoNB notebook with nothing but Go, and write NAME.ipynb and NAME.html.\n" +
			"NOTEBOOK is a path, or the name of a shipped one: " + strings.Join(notebooks.Names(), ", ") + ".",
		Example: "  welmax run lastfm\n" +
			"  welmax run study.ipynb --set network=edges.csv --set budgets=10,20 --pack",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&f.out, "out", nbreport.DefaultOut, "write the results into this `folder`")
	cmd.Flags().StringArrayVar(&f.assignments, "set", nil,
		"give a top-level variable another value: `name=value`, with commas in a list (repeatable)")
	f.add(cmd)
	return cmd
}

func (f *runFlags) run(cmd *cobra.Command, notebook string) error {
	job, err := openNotebook(notebook)
	if err != nil {
		return err
	}
	job.Out = f.out
	job.Command = typedCommand(cmd)
	job.Pack = f.pack
	job.Attach = f.attach
	if err := job.Set(f.assignments); err != nil {
		return misuse("%w", err)
	}
	if f.out == "" {
		return misuse("--out needs a folder")
	}
	if err := checkWritable("--out", job.Outputs()...); err != nil {
		return err
	}
	printWarnings(cmd, job.Notebook.Warnings)
	monitor := newRunMonitor(cmd.Context(), cmd.ErrOrStderr(), job.Name)
	job.Execution.Monitor = monitor
	job.Execution.Warn = func(warning string) { printWarnings(cmd, []string{warning}) }
	outcome, err := job.Run(cmd.Context())
	monitor.stop()
	fmt.Fprint(cmd.ErrOrStderr(), outcome.Notice)
	printWarnings(cmd, outcome.Recipe.Warnings())
	printWritten(cmd.ErrOrStderr(), outcome.WrittenByCells)
	for _, path := range outcome.Written {
		fmt.Fprintln(cmd.OutOrStdout(), path)
	}
	return err
}

// openNotebook prefers a file to a shipped notebook of the same name, which runs in the current folder.
func openNotebook(argument string) (nbreport.Job, error) {
	info, err := provenance.Stat(argument)
	if (err != nil || info.IsDir()) && slices.Contains(notebooks.Names(), argument) {
		content, err := notebooks.Read(argument)
		if err != nil {
			return nbreport.Job{}, err
		}
		return nbreport.New(argument, content)
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return nbreport.Open(argument)
	}
	local, _ := filepath.Glob("*" + nbreport.Extension) // The pattern is valid.
	hint := suggest.Hint(argument, slices.Values(append(local, notebooks.Names()...)))
	if slices.Contains(local, argument+nbreport.Extension) {
		hint = fmt.Sprintf("; did you mean %q?", argument+nbreport.Extension)
	}
	return nbreport.Job{}, fmt.Errorf("%s is neither a file nor a shipped notebook (%s)%s",
		argument, strings.Join(notebooks.Names(), ", "), hint)
}

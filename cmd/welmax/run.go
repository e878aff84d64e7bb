package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/nbexec"
	"github.com/welmax/welmax/internal/notebook/report"
	"github.com/welmax/welmax/notebooks"
)

func runCommand() *cobra.Command {
	var out string
	var assignments []string
	cmd := &cobra.Command{
		Use:   "run NOTEBOOK",
		Short: "Execute a notebook, and write it and its HTML report",
		Long: "Execute a GoNB notebook with nothing but Go, and write NAME.ipynb and NAME.html.\n" +
			"NOTEBOOK is a path, or the name of a shipped one: " + strings.Join(notebooks.Names(), ", ") + ".",
		Example: "  welmax run lastfm\n" +
			"  welmax run study.ipynb --set network=facebook --set budgets=10,20 --out facebook",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			source, err := openNotebook(args[0])
			if err != nil {
				return err
			}
			target := destination{folder: out, name: source.name}
			if err := source.set(assignments, target); err != nil {
				return err
			}
			if err := target.check(); err != nil {
				return err
			}
			return source.run(cmd, target)
		},
	}
	cmd.Flags().StringVar(&out, "out", "out", "write the results into this `folder`")
	cmd.Flags().StringArrayVar(&assignments, "set", nil,
		"give a top-level variable another value: `name=value`, with commas in a list (repeatable)")
	return cmd
}

// openedNotebook is a notebook with where it came from.
type openedNotebook struct {
	*ipynb.Notebook
	name string
	// path is empty for a shipped notebook, which runs in the current folder.
	path string
	// changes are the assignments made to its parameters.
	changes []string
}

// openNotebook prefers a file to a shipped notebook of the same name.
func openNotebook(argument string) (openedNotebook, error) {
	source := openedNotebook{name: strings.TrimSuffix(filepath.Base(argument), notebookExtension), path: argument}
	content, err := os.ReadFile(argument)
	if err != nil && slices.Contains(notebooks.Names(), argument) {
		source.path = ""
		content, err = notebooks.Read(argument)
	}
	if os.IsNotExist(err) {
		local, _ := filepath.Glob("*" + notebookExtension) // The pattern is valid.
		hint := suggest.Hint(argument, slices.Values(append(local, notebooks.Names()...)))
		if slices.Contains(local, argument+notebookExtension) {
			hint = fmt.Sprintf("; did you mean %q?", argument+notebookExtension)
		}
		return source, fmt.Errorf("%s is neither a file nor a shipped notebook (%s)%s",
			argument, strings.Join(notebooks.Names(), ", "), hint)
	}
	if err == nil {
		source.Notebook, err = ipynb.Parse(content)
	}
	if err != nil {
		return source, fmt.Errorf("%s: %w", argument, err)
	}
	return source, nil
}

func (n *openedNotebook) set(assignments []string, target destination) error {
	n.changes = assignments
	for _, assignment := range assignments {
		name, value, found := strings.Cut(assignment, "=")
		if !found {
			return misuse("--set %s: write name=value", assignment)
		}
		if err := nbexec.Set(n.Notebook, name, value); err != nil {
			return misuse("--set %s: %w", assignment, err)
		}
	}
	if len(assignments) > 0 && target.replaces(n.path) {
		return misuse("--set would change %s itself; give another folder with --out", n.path)
	}
	return nil
}

func (n *openedNotebook) run(cmd *cobra.Command, target destination) error {
	source, cleanUp, err := unpackAnywhere()
	if err != nil {
		return err
	}
	defer cleanUp()
	printWarnings(cmd, n.Warnings)
	page := report.Page{
		Title: n.name, Pieces: []report.Piece{report.Notebook(n.Notebook)},
		Changes: n.changes, Folder: filepath.Dir(n.path),
	}
	monitor := newRunMonitor(cmd.Context(), cmd.ErrOrStderr(), n.name)
	var runErr error
	page.Used, runErr = nbexec.Run(cmd.Context(), n.Notebook, nbexec.Options{
		Folder: page.Folder, Library: source, Monitor: monitor,
		Warn: func(warning string) { printWarnings(cmd, []string{warning}) },
	})
	monitor.stop()
	if runErr != nil {
		runErr = fmt.Errorf("%s: %w", cmp.Or(n.path, n.name), runErr)
		failure, inCell := errors.AsType[*nbexec.CellError](runErr)
		if !inCell {
			return runErr
		}
		page.Unfinished = failure.Place.String()
	}
	fmt.Fprint(cmd.ErrOrStderr(), standInNotice(page.Used))
	written, err := target.save(n.Notebook, page, n.path)
	for _, path := range written {
		fmt.Fprintln(cmd.OutOrStdout(), path)
	}
	if err != nil && runErr != nil {
		// Returned beside an interruption, the failure to save would go unsaid.
		fmt.Fprintln(cmd.ErrOrStderr(), "welmax:", runErr)
	}
	return cmp.Or(err, runErr)
}

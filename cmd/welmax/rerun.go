package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/base/escape"
	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/notebook/rerun"
	"github.com/welmax/welmax/internal/notebook/results"
)

type rerunFlags struct {
	rerun.Options
	extract string
	asJSON  bool
}

func rerunCommand() *cobra.Command {
	f := &rerunFlags{Options: rerun.Options{Command: runConfined}}
	cmd := &cobra.Command{
		Use:   "rerun REPORT.html",
		Short: "Compute a report afresh, and check that its results agree",
		Long: "Compute a report afresh from its recipe, and name each table and cell that differs.\n" +
			"The exit status is 0 only if every input was found and every result agrees, timings aside.",
		Example: "  welmax rerun plan.html\n" +
			"  welmax rerun study.html --extract study\n" +
			"  welmax rerun study.html --trust --data inputs --out again",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.Data, "data", "", "the `FOLDER` of the inputs that are not packed (default: the report's)")
	flags.StringVar(&f.Out, "out", "", "keep the new report and all other output in this `FOLDER` (default: keep none)")
	flags.BoolVar(&f.Trust, "trust", false, "allow a notebook's report, which runs its author's code with your rights")
	flags.StringVar(&f.extract, "extract", "", "write the notebook and the packed files into a `FOLDER`, and run nothing")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	for _, other := range []string{"data", "out", "json"} {
		cmd.MarkFlagsMutuallyExclusive("extract", other)
	}
	return cmd
}

func (f *rerunFlags) run(cmd *cobra.Command, path string) error {
	if cmd.Flags().Changed("extract") {
		return printable(f.extractFrom(cmd, path))
	}
	verdict, err := f.repeat(cmd, path)
	if err != nil {
		if f.asJSON && cmd.Context().Err() == nil {
			failed := rerun.Answer{Format: 1, Error: err.Error()}
			failed.Report = filepath.Base(path)
			failed.Differences = []results.Difference{}
			err = errors.Join(err, printJSON(cmd.OutOrStdout(), failed))
		}
		return printable(err)
	}
	if f.asJSON {
		err = printJSON(cmd.OutOrStdout(), rerun.Answer{Format: 1, Verdict: *verdict})
	} else {
		_, err = fmt.Fprint(cmd.OutOrStdout(), verdict.Page())
	}
	if err == nil && !verdict.Reproduced {
		return errors.New("the report and its rerun differ")
	}
	return err
}

func (f *rerunFlags) repeat(cmd *cobra.Command, path string) (*rerun.Verdict, error) {
	report, err := recipe.Read(path)
	if err != nil {
		return nil, err
	}
	if report.Notebook != nil {
		monitor := newRunMonitor(cmd.Context(), cmd.ErrOrStderr(), report.Notebook.Name)
		defer monitor.stop()
		f.Monitor = monitor
	}
	return rerun.Run(cmd.Context(), path, report, f.Options)
}

func (f *rerunFlags) extractFrom(cmd *cobra.Command, path string) error {
	if f.extract == "" {
		return misuse("--extract needs a folder")
	}
	report, err := recipe.Read(path)
	if err != nil {
		return err
	}
	written, err := rerun.Extract(cmd.Context(), &report.Recipe, f.extract)
	for _, file := range written {
		fmt.Fprintln(cmd.OutOrStdout(), file)
	}
	if err == nil && len(written) == 0 {
		printWarnings(cmd, []string{path + " carries no files; its author can pack them with --pack"})
	}
	return err
}

// printable keeps a stranger's words in an error from commanding the terminal.
func printable(err error) error {
	if err == nil || errors.Is(err, context.Canceled) || errors.As(err, new(misuseError)) {
		return err
	}
	lines := strings.Split(strings.ReplaceAll(err.Error(), "\t", "    "), "\n")
	for i, line := range lines {
		lines[i] = escape.OneLine(line)
	}
	return errors.New(strings.Join(lines, "\n"))
}

// runConfined runs a recipe's command in this process, and then restores the folder and the environment.
func runConfined(ctx context.Context, command rerun.Command) (fresh *recipe.Report, err error) {
	root := rootCommand()
	at := slices.IndexFunc(root.Commands(), func(cmd *cobra.Command) bool { return cmd.Name() == command.Arguments[0] })
	if at < 0 || root.Commands()[at].Flags().Lookup(reportFlag) == nil {
		return nil, fmt.Errorf("this welmax has no command %.40q that writes a report", command.Arguments[0])
	}
	leave, err := enter(command.Folder, command.Variables)
	defer leave()
	if err != nil {
		return nil, err
	}
	var readErr error
	this := &invocation{arguments: command.Arguments, saved: func(path string) { fresh, readErr = recipe.ReadOwn(path) }}
	root.SetArgs(command.Arguments)
	root.SetIn(command.Stdin)
	root.SetOut(io.Discard)
	root.SetErr(io.Discard)
	err = root.ExecuteContext(context.WithValue(ctx, invocationKey{}, this))
	return fresh, errors.Join(err, readErr)
}

// enter moves to a folder and sets NAME=value variables until leave is called.
func enter(folder string, variables []string) (leave func(), err error) {
	home, err := os.Getwd()
	undo := []func() error{func() error { return os.Chdir(home) }}
	for _, pair := range append(slices.Clone(variables), "PWD="+folder) {
		name, value, _ := strings.Cut(pair, "=")
		if old, wasSet := os.LookupEnv(name); wasSet {
			undo = append(undo, func() error { return os.Setenv(name, old) })
		} else {
			undo = append(undo, func() error { return os.Unsetenv(name) })
		}
		err = errors.Join(err, os.Setenv(name, value))
	}
	leave = func() {
		for _, step := range undo {
			_ = step() // Each restores what held a moment ago.
		}
	}
	return leave, errors.Join(err, os.Chdir(folder))
}

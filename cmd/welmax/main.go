// Command welmax learns item utilities, allocates seeds and executes notebooks.
// Run it with --help for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/cache/embedsrc"
	"github.com/welmax/welmax/internal/render/optionnames"
	"github.com/welmax/welmax/internal/render/termprogress"
)

const (
	exitFailure = 1
	exitMisuse  = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second interrupt ends the process at once.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// misuseError is a mistake in the command line rather than in the work.
type misuseError struct{ error }

func misuse(format string, args ...any) error {
	return misuseError{fmt.Errorf(format, args...)}
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "welmax",
		Short:         "Allocate competing items on a social network so that total utility is highest",
		Version:       embedsrc.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE:          func(*cobra.Command, []string) error { return misuse("name a command") },
	}
	root.Flags().Bool("version", false, "print the version, as reports give it")
	root.SetVersionTemplate("welmax {{.Version}}\n")
	root.AddCommand(commands()...)
	groupFlagsInHelp(root)
	return root
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	optionnames.KeepFlags()
	ctx = context.WithValue(ctx, invocationKey{}, &invocation{arguments: args})
	root := rootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	if line := termprogress.NewLine(stderr); line != nil {
		ctx = progress.With(ctx, line.Update)
		stdout = line.Beside(stdout)
		stderr = line.Beside(stderr)
	}
	root.SetOut(stdout)
	root.SetErr(stderr)

	// Whatever cobra refuses before a command starts is misuse.
	var work *progress.Task
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups()); err != nil {
			return err
		}
		// This task keeps the time running in every phase that has none of its own.
		work = progress.Start(ctx, cmd.Name(), 0)
		return nil
	}

	cmd, err := root.ExecuteContextC(ctx)
	started := work != nil
	if started {
		work.Finish()
	}
	switch {
	case err == nil:
		return 0
	case !started || errors.As(err, new(misuseError)):
		fmt.Fprintf(stderr, "welmax: %v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
		return exitMisuse
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "welmax: interrupted")
	default:
		fmt.Fprintf(stderr, "welmax: %v\n", err)
	}
	return exitFailure
}

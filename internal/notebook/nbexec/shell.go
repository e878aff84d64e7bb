package nbexec

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/welmax/welmax/internal/notebook/gocell"
)

// shell runs a script in bash, or else in sh.
func (s *session) shell(ctx context.Context, folder, script, input string) error {
	shell, err := exec.LookPath("bash")
	if err != nil {
		if shell, err = exec.LookPath("sh"); err != nil {
			return errors.New("a shell command needs bash or sh on PATH")
		}
	}
	return s.feed(ctx, s.command(folder, shell, "-c", script), input)
}

// script obeys %%script. As in GoNB no shell reads its words, unless they make no sense without one.
func (s *session) script(ctx context.Context, command gocell.Command) error {
	words := command.Words()
	if len(words) == 0 {
		return errors.New("%%script needs a program, as in %%script python3")
	}
	program, found := s.findProgram(words[0])
	if found && !s.needsShell(command) {
		return s.feed(ctx, s.command(s.Folder, program, words[1:]...), command.Body)
	}
	s.warn(command.Line, `GoNB starts the program of %%script without a shell, and would not run this line; `+
		`write %%script bash -c "…"`)
	return s.shell(ctx, s.Folder, command.Rest, command.Body)
}

// findProgram looks on the cells' PATH and from their folder, which may not be this process's.
func (s *session) findProgram(name string) (path string, found bool) {
	if filepath.Base(name) != name {
		return lookPath(s.resolve(name))
	}
	for _, folder := range filepath.SplitList(s.variable("PATH")) {
		if path, found := lookPath(s.resolve(filepath.Join(folder, name))); found {
			return path, true
		}
	}
	return lookPath(name)
}

func lookPath(name string) (path string, found bool) {
	path, err := exec.LookPath(name)
	return path, err == nil
}

// needsShell reports whether a command has a shell's operators or quotes, or
// names a file in a way that only a shell expands.
func (s *session) needsShell(command gocell.Command) bool {
	if strings.ContainsAny(command.Unquoted(), "|&;<>'`") {
		return true
	}
	for _, word := range command.Words() {
		if !strings.ContainsAny(word, "$~*") || !strings.ContainsAny(word, "/.") {
			continue
		}
		if files, _ := filepath.Glob(s.resolve(os.Expand(word, s.variable))); len(files) > 0 {
			return true
		}
	}
	return false
}

// feed runs a program on some input. As in GoNB, its failure is shown but does not fail the cell.
func (s *session) feed(ctx context.Context, cmd *exec.Cmd, input string) error {
	if input != "" {
		cmd.Stdin = strings.NewReader(input + "\n")
	}
	err := s.watch(ctx, cmd, false)
	if exit, failed := errors.AsType[*exec.ExitError](err); failed {
		fmt.Fprintln(s.outputs.stream("stderr"), exit)
		return nil
	}
	return err
}

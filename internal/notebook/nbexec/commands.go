package nbexec

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/internal/notebook/gocell"
)

// linkComment ends the line of the set-up cell that links the library under GoNB.
const linkComment = "# link welmax"

// settings are the % commands that start no program.
var settings = map[string]func(s *session, words []string) error{
	"%%":         (*session).setArguments,
	"%main":      (*session).setArguments,
	"%args":      (*session).setArguments,
	"%exec":      (*session).callFunction,
	"%env":       (*session).setVariable,
	"%cd":        (*session).changeFolder,
	"%goflags":   (*session).setBuildFlags,
	"%ls":        (*session).list,
	"%list":      (*session).list,
	"%rm":        (*session).forget,
	"%remove":    (*session).forget,
	"%reset":     (*session).reset,
	"%autoget":   func(s *session, _ []string) error { s.noAutoGet = false; return nil },
	"%noautoget": func(s *session, _ []string) error { s.noAutoGet = true; return nil },
	// These serve GoNB's completion and its `go get` in every cell, so there is nothing to do.
	"%track":     func(*session, []string) error { return nil },
	"%untrack":   func(*session, []string) error { return nil },
	"%goworkfix": func(*session, []string) error { return nil },
}

func (s *session) obey(ctx context.Context, command gocell.Command) error {
	if objection := objectionTo(command); objection != "" {
		s.warn(command.Line, objection)
	}
	if setting := settings[command.Name]; setting != nil {
		return setting(s, command.Words())
	}
	if command.TakesCell() && command.Line > 1 {
		return fmt.Errorf("%s must be the first line of its cell", command.Name)
	}
	switch command.Name {
	case "!":
		return s.shell(ctx, s.Folder, command.Rest, "")
	case "!*":
		if strings.HasSuffix(command.Rest, linkComment) {
			return s.linkWorkspace()
		}
		return s.shell(ctx, s.build, command.Rest, "")
	case "%%bash", "%%sh":
		return s.shell(ctx, s.Folder, command.Name[2:], command.Body)
	case "%%script":
		return s.script(ctx, command)
	case "%%writefile":
		return s.writeFile(command.Words(), command.Body)
	}
	known := slices.Values(slices.Sorted(maps.Keys(settings)))
	if hint := suggest.Hint(command.Name, known); hint != "" && !slices.Contains(jupyterOnly, command.Name) {
		return fmt.Errorf("welmax run has no command %s%s", command.Name, hint)
	}
	return fmt.Errorf("welmax run has no command %s; remove the line, or run the notebook in Jupyter", command.Name)
}

// objectionTo says why GoNB would not obey a command as it is obeyed here, if it would not.
func objectionTo(command gocell.Command) string {
	words := command.Words()
	switch name := command.Name; {
	case name == "%env" && len(words) == 1 && strings.Index(words[0], "=") == 1:
		return "GoNB would fail on a name of one letter before =; part name and value with a space"
	case name == "%untrack" && len(words) != 1:
		return "GoNB would fail, as its %untrack takes one path"
	case (name == "%%bash" || name == "%%sh") && len(words) > 0:
		return "GoNB would fail on the words after " + name + ", which have no effect; remove them"
	case name[0] == '%' && command.Garbled():
		return "GoNB would garble the words of " + name + "; keep to ASCII, and double a backslash within quotes"
	}
	return ""
}

// jupyterOnly are GoNB's other commands, which are no misspellings.
var jupyterOnly = strings.Fields("%capture %help %test %version %wasm %widgets %widgets_hb " +
	"%with_inputs %with_password")

func (s *session) say(format string, arguments ...any) {
	fmt.Fprintf(s.outputs.stream("stdout"), format+"\n", arguments...)
}

func (s *session) setArguments(words []string) error {
	s.arguments = words
	return nil
}

func (s *session) callFunction(words []string) error {
	if len(words) == 0 {
		return errors.New("%exec needs the name of a function")
	}
	return s.setArguments(words[1:])
}

func (s *session) setVariable(words []string) error {
	if len(words) == 1 {
		words = strings.SplitN(words[0], "=", 2)
	}
	if len(words) != 2 || words[0] == "" {
		return errors.New(`%env needs a name and a value, as in %env NAME "some value"`)
	}
	s.variables = append(s.variables, words[0]+"="+words[1])
	s.say("Set: %s=%q", words[0], words[1])
	return nil
}

func (s *session) changeFolder(words []string) error {
	if len(words) == 0 {
		s.say("Current directory: %q", s.Folder)
		return nil
	}
	folder := s.resolve(words[0])
	if info, err := os.Stat(folder); err != nil || !info.IsDir() || len(words) > 1 {
		return fmt.Errorf("%%cd needs one folder, and %q is none", strings.Join(words, " "))
	}
	s.Folder = folder
	s.say("Changed directory to %q", words[0])
	return nil
}

// resolve finds a path as a cell would, with ~ for the home folder.
func (s *session) resolve(path string) string {
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/")) {
		return filepath.Join(home, path[1:])
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(s.Folder, path)
}

func (s *session) setBuildFlags(words []string) error {
	if len(words) > 0 {
		s.buildFlags = slices.DeleteFunc(words, func(word string) bool { return word == "" })
	}
	s.say("%%goflags=%q", s.buildFlags)
	return nil
}

func (s *session) list([]string) error {
	s.say("Remembered: %s", strings.Join(s.scope.Names(), ", "))
	return nil
}

func (s *session) forget(names []string) error {
	for _, name := range names {
		if !s.scope.Forget(name) {
			fmt.Fprintf(s.outputs.stream("stderr"), "%%rm: nothing is named %q\n", name)
		}
	}
	return nil
}

func (s *session) reset(words []string) error {
	if len(words) == 0 {
		s.scope = gocell.Scope{}
	} else if !slices.Equal(words, []string{"go.mod"}) {
		return errors.New("%reset takes nothing, or the word go.mod")
	}
	return s.writeModule()
}

func (s *session) writeFile(words []string, body string) error {
	mode := os.O_TRUNC
	if len(words) > 0 && words[0] == "-a" {
		mode = os.O_APPEND
		words = words[1:]
	}
	if len(words) != 1 {
		return errors.New("%%writefile needs one file name, after -a to append")
	}
	file, err := os.OpenFile(s.resolve(os.Expand(words[0], s.variable)), os.O_WRONLY|os.O_CREATE|mode, 0o666)
	if err != nil {
		return err
	}
	if body != "" {
		_, err = file.WriteString(body + "\n")
	}
	return errors.Join(err, file.Close())
}

// variable is the value that a cell's program finds in its environment.
func (s *session) variable(name string) string {
	for _, pair := range slices.Backward(s.environment()) {
		if value, found := strings.CutPrefix(pair, name+"="); found {
			return value
		}
	}
	return ""
}

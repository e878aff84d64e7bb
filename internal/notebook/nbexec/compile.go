package nbexec

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/welmax/welmax/internal/cache/embedsrc"
	"github.com/welmax/welmax/internal/notebook/gocell"
)

const cellModule = "notebook"

// findGo checks that there is a go command, and learns the folders that stack traces name.
func (s *session) findGo() error {
	cmd := s.command(s.build, "go", "env", "GOROOT", "GOMODCACHE")
	folders, err := cmd.Output()
	if err != nil {
		return fmt.Errorf("running a notebook needs the go command on PATH (https://go.dev/dl): %w", err)
	}
	root, modules, _ := strings.Cut(string(folders), "\n")
	s.paths.Hide(strings.TrimSpace(root), "$GOROOT")
	s.paths.Hide(strings.TrimSpace(modules), "$GOMODCACHE")
	return nil
}

// writeModule gives the cells a module with the library's own requirements.
// Go then needs no module that building welmax did not, and so no network.
func (s *session) writeModule() error {
	sums, sumsErr := os.ReadFile(filepath.Join(s.Library, "go.sum"))
	requirements, err := os.ReadFile(filepath.Join(s.Library, "go.mod"))
	if err := errors.Join(err, sumsErr); err != nil {
		return err
	}
	module, err := modfile.Parse("go.mod", requirements, nil)
	if err != nil {
		return err
	}
	err = errors.Join(
		module.AddModuleStmt(cellModule),
		module.AddRequire(embedsrc.Module, "v0.0.0"),
		module.AddReplace(embedsrc.Module, "", s.Library, ""),
	)
	return errors.Join(err,
		os.WriteFile(filepath.Join(s.build, "go.mod"), modfile.Format(module.Syntax), 0o600),
		os.WriteFile(filepath.Join(s.build, "go.sum"), sums, 0o600),
	)
}

// program is the path of the compiled cell. Windows needs the extension, and nothing else minds it.
func (s *session) program() string { return filepath.Join(s.build, "cell.exe") }

func (s *session) compile(ctx context.Context, cell gocell.Cell) error {
	if err := s.scope.Add(cell); err != nil {
		return err
	}
	path := filepath.Join(s.build, "main.go")
	source, err := s.scope.Program(ctx, path, embedsrc.Packages())
	for _, warning := range s.scope.NewWarnings() {
		s.warn(0, warning)
	}
	if err != nil {
		return err
	}
	if err := os.WriteFile(path, source, 0o600); err != nil {
		return err
	}
	// Linking is most of a cell's cost, and much quicker without the debugger's tables.
	// Without a build id the program is the same at every run, and finds its own solvers' cached results.
	build := []string{"build", "-buildvcs=false", "-ldflags=-s -w -buildid=", "-o", s.program()}
	build = append(build, s.buildFlags...)
	err = s.goCommand(ctx, build...)
	if err != nil && !s.noAutoGet && strings.Contains(err.Error(), "go get") {
		if getErr := s.goCommand(ctx, "get"); getErr != nil {
			return errors.Join(err, getErr)
		}
		return s.goCommand(ctx, build...)
	}
	return err
}

// goCommand runs the go command in the cells' module. Its error is what the command printed.
func (s *session) goCommand(ctx context.Context, arguments ...string) error {
	var printed bytes.Buffer
	cmd := s.goTool(arguments...)
	cmd.Stdout = &printed
	cmd.Stderr = &printed
	err := s.family.Run(ctx, cmd)
	if err != nil && printed.Len() > 0 {
		return errors.New(strings.TrimSpace(strings.Replace(printed.String(), "# "+cellModule+"\n", "", 1)))
	}
	return err
}

func (s *session) goTool(arguments ...string) *exec.Cmd {
	cmd := s.command(s.build, "go", arguments...)
	// The program runs here, whatever the user builds for. An interrupted build leaves its files in GOTMPDIR.
	cmd.Env = append(cmd.Env, "GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH, "GOTMPDIR="+s.build)
	if !s.hasOwnWorkspace() {
		// In a workspace Go reads the go.mod of every dependency, which may need the network.
		cmd.Env = append(cmd.Env, "GOWORK=off")
	}
	return cmd
}

func (s *session) command(folder, name string, arguments ...string) *exec.Cmd {
	cmd := exec.Command(name, arguments...)
	cmd.Dir = folder
	cmd.Env = append(s.environment(), "PWD="+folder)
	return cmd
}

func (s *session) environment() []string {
	return slices.Concat(os.Environ(), s.variables, []string{"GONB_DIR=" + s.Folder})
}

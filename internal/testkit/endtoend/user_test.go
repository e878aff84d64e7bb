// Package endtoend tests welmax as a user meets it: installed, in an empty
// folder, and following the manual. Nothing here can reach another machine.
//
// It finds the manual's pages and the shipped notebooks by itself. A file
// testdata/quick/NAME.txt holds the parameters that make a notebook quick, one
// assignment a line. The tests that compile programs take minutes, and run only
// with WELMAX_TEST_ALL set.
package endtoend

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

// shared lasts for all tests. It holds the command, and the cache with its
// unpacked library, which Go would compile again in any other place.
var shared string

// building lets one test build the command while the others wait for it.
var building sync.Mutex

func TestMain(m *testing.M) {
	var err error
	shared, err = os.MkdirTemp("", "welmax-test-")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer func() { _ = os.RemoveAll(shared) }()
	m.Run()
}

// user runs commands in a folder and an environment of their own.
type user struct {
	t         *testing.T
	folder    string
	variables []string
	// bin holds the user's welmax.
	bin string
}

// newcomer has an empty folder, Go without a network, and no data.
func newcomer(t *testing.T) user {
	t.Helper()
	testenv.Slow(t, "compiles and runs whole programs")
	return user{t: t, folder: t.TempDir()}.with(
		"GOPROXY=off", "GOPRIVATE=", "GONOPROXY=", "GOSUMDB=off", "GOWORK=", "GOTOOLCHAIN=local",
		appdirs.DataVariable+"="+t.TempDir(), appdirs.CacheVariable+"="+filepath.Join(shared, "cache"))
}

// needModuleGraph is for tests that make Go read every dependency's go.mod, which building alone does not fetch.
func (u user) needModuleGraph() {
	u.t.Helper()
	if u.in(testenv.Root(u.t)).command("go", "mod", "graph").Run() != nil {
		testenv.Missing(u.t, "needs the whole module graph: run `go mod download`")
	}
}

// analyst is a newcomer with welmax on PATH.
func analyst(t *testing.T) user {
	t.Helper()
	u := newcomer(t)
	bin := filepath.Join(shared, "bin")
	building.Lock()
	defer building.Unlock()
	if _, err := os.Stat(bin); err != nil {
		u.in(testenv.Root(t)).run("go", "build", "-o", bin+string(filepath.Separator), "./cmd/welmax")
	}
	return u.withPath(bin)
}

func (u user) with(variables ...string) user {
	u.variables = slices.Concat(u.variables, variables)
	return u
}

func (u user) withPath(bin string) user {
	u.bin = bin
	return u.with("PATH=" + bin + string(os.PathListSeparator) + os.Getenv("PATH"))
}

func (u user) in(folder string) user {
	u.folder = folder
	return u
}

// withData gives the user every real data set, through links so that the originals cannot be replaced.
func (u user) withData() user {
	u.t.Helper()
	source := dataFolder(u.t)
	entries, err := os.ReadDir(source)
	must(u.t, err)
	folder := u.t.TempDir()
	for _, entry := range entries {
		must(u.t, os.Symlink(filepath.Join(source, entry.Name()), filepath.Join(folder, entry.Name())))
	}
	return u.with(appdirs.DataVariable + "=" + folder)
}

func dataFolder(t *testing.T) string { return filepath.Dir(testenv.Data(t, "hep.txt")) }

func (u user) command(name string, arguments ...string) *exec.Cmd {
	if name == "welmax" { // Package exec would search the test's own PATH.
		name = filepath.Join(u.bin, name)
	}
	cmd := exec.CommandContext(u.t.Context(), name, arguments...)
	cmd.Dir = u.folder
	cmd.Env = append(cmd.Environ(), u.variables...)
	return cmd
}

// run returns the standard output of a command that must succeed.
func (u user) run(name string, arguments ...string) string {
	u.t.Helper()
	cmd := u.command(name, arguments...)
	var diagnostics bytes.Buffer
	cmd.Stderr = &diagnostics
	printed, err := cmd.Output()
	if err != nil {
		u.t.Fatalf("%s %s: %v\n%s\n%s",
			name, strings.Join(arguments, " "), err, lastOf(printed), lastOf(diagnostics.Bytes()))
	}
	return strings.TrimSpace(string(printed))
}

// shownBytes of a failed command's output are enough to hold its error.
const shownBytes = 3000

func lastOf(printed []byte) []byte { return printed[max(0, len(printed)-shownBytes):] }

func (u user) path(name string) string { return filepath.Join(u.folder, filepath.FromSlash(name)) }

func (u user) read(name string) string { return read(u.t, u.path(name)) }

func (u user) write(name, content string) {
	u.t.Helper()
	must(u.t, atomicfile.WriteBytes(u.path(name), []byte(content)))
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// find lists the files of the repository that match a pattern, of which there must be some.
func find(t *testing.T, pattern string) []string {
	t.Helper()
	names, err := fs.Glob(os.DirFS(testenv.Root(t)), pattern)
	if len(names) == 0 {
		t.Fatal(errors.Join(fmt.Errorf("nothing matches %s", pattern), err))
	}
	return names
}

// Package testenv finds what some tests need beyond Go. Where it is missing
// they skip with the reason, except under .ci/run, where they fail.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Full reports whether every test must run, as .ci/run demands.
func Full() bool { return os.Getenv("WELMAX_TEST_ALL") != "" }

// Missing skips the test for the given reason, or fails it when Full.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if Full() {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// Slow skips a test that takes too long for everyday runs, unless Full. The reason says what takes the time.
func Slow(t testing.TB, reason string) {
	t.Helper()
	if !Full() {
		t.Skip(reason + "; set WELMAX_TEST_ALL=1 to run it, as .ci/run does")
	}
}

// Data returns the path of a real data file under $WELMAX_DATA.
func Data(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("WELMAX_DATA")
	path := filepath.Join(folder, name)
	if !filepath.IsAbs(path) {
		// Tests run in their package's folder, but users type the path at the module's root.
		path = filepath.Join(Root(t), path)
	}
	if _, err := os.Stat(path); folder == "" || err != nil {
		Missing(t, "needs real data: set WELMAX_DATA to a folder that holds "+name)
	}
	return path
}

// Tool returns the path of a program on PATH.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "needs "+name+" on PATH")
	}
	return path
}

// Python returns a Python that can import the modules.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	list := strings.Join(modules, ", ")
	// A version manager's Python may hide the system's, which has the system's packages.
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import "+list).Run() == nil {
			return python
		}
	}
	Missing(t, "needs Python with "+list)
	return ""
}

// Root returns the folder that holds the module's go.mod.
func Root(t testing.TB) string {
	t.Helper()
	if root == "" {
		t.Fatal("no go.mod above the test's folder")
	}
	return root
}

// root is found at start-up, before any test changes folder.
var root = func() string {
	folder, _ := os.Getwd()
	for folder != filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			return folder
		}
		folder = filepath.Dir(folder)
	}
	return ""
}()

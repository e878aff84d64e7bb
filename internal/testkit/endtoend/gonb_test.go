package endtoend

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
)

// wantSameUnderGoNB runs a notebook through Jupyter and through welmax, and compares what they show.
func wantSameUnderGoNB(u user, notebook string) {
	u.t.Helper()
	if _, err := exec.LookPath("gonb"); err != nil {
		u.t.Skip("needs gonb on PATH")
	}
	u.needModuleGraph()
	private := u.t.TempDir()
	u = u.with("JUPYTER_DATA_DIR="+private, "JUPYTER_CONFIG_DIR="+private, "JUPYTER_RUNTIME_DIR="+private)
	u.run("gonb", "--install", "--force_deps")
	executed := filepath.Join(private, "executed.ipynb")
	u.run(testenv.Tool(u.t, "jupyter"), "nbconvert", "--to", "notebook", "--execute", notebook, "--output", executed)
	u.run("welmax", "run", notebook, "--out", private)
	theirs := wantExecuted(u.t, executed)
	ours := wantExecuted(u.t, filepath.Join(private, filepath.Base(notebook)))
	for _, tag := range []string{figureTag, "<table", "<td"} {
		if got, want := strings.Count(theirs, tag), strings.Count(ours, tag); got != want || got == 0 {
			u.t.Errorf("GoNB shows %s %d times, and welmax run %d times", tag, got, want)
		}
	}
	firstTable := regexp.MustCompile(`data-numbers='[^']*'`)
	if got, want := firstTable.FindString(theirs), firstTable.FindString(ours); got != want {
		u.t.Errorf("GoNB shows %s, and welmax run %s", got, want)
	}
}

func TestLastfmRunsInACloneUnderGoNB(t *testing.T) {
	u := analyst(t)
	u = u.in(clone(t))
	const name = "notebooks/lastfm.ipynb"
	var content strings.Builder
	must(t, quickNotebook(t, "lastfm").Write(&content))
	u.write(name, content.String())
	wantSameUnderGoNB(u, name)
}

package compat_test

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/nbexec"
	"github.com/welmax/welmax/internal/testkit/compat"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/notebooks"
)

// The first release made this field of learn.Log public by accident. Its type is internal, where apidiff does not look.
var _ struct {
	Name, Checksum  string
	Notes, Warnings []string
} = learn.Log{}.Source

func wantNoLosses(t *testing.T, what string, frozen, fresh []byte) {
	t.Helper()
	for _, loss := range compat.Losses(frozen, fresh) {
		t.Errorf("%s: %s", what, loss)
	}
}

func TestFilesOfTheReleasesOpenWhole(t *testing.T) {
	var opened map[string]json.RawMessage
	for _, release := range []string{"425592c", "1a5e38b"} {
		must(t, json.Unmarshal(contentOf(t, compat.Path(t, "opened-"+release+".json")), &opened))
	}
	for name := range opened {
		if readers[name] == nil {
			t.Errorf("a release opened %s, which has no reader", name)
		}
	}
	for name, read := range readers {
		t.Run(name, func(t *testing.T) {
			t.Setenv("WELMAX_CACHE", t.TempDir())
			open := func(what, path string) func(string) error {
				values, save := read(t, path)
				fresh, err := json.Marshal(values)
				must(t, err)
				wantNoLosses(t, what, opened[name], fresh)
				return save
			}
			save := open("as opened", compat.Path(t, name))
			if save == nil {
				return
			}
			copied := filepath.Join(t.TempDir(), name)
			must(t, save(copied))
			open("as saved and opened again", copied)
		})
	}
}

// Package endtoend also runs the first of these notebooks.
func TestTheStarterNotebooksOfTheReleasesOpenWhole(t *testing.T) {
	for _, name := range []string{"starter.ipynb", "starter-1a5e38b.ipynb"} {
		frozen := contentOf(t, compat.Path(t, name))
		notebook, err := ipynb.Parse(frozen)
		must(t, err)
		var fresh bytes.Buffer
		must(t, notebook.Write(&fresh))
		wantNoLosses(t, name+" as saved again", frozen, fresh.Bytes())
	}
}

// Each line of parameters.txt has a shipped notebook, and an assignment for --set whose value needs the
// parameter's type or a wider one.
func TestTheNotebooksOfTheReleasesKeepTheirParameters(t *testing.T) {
	for line := range strings.Lines(string(contentOf(t, compat.Path(t, "parameters.txt")))) {
		name, assignment, _ := strings.Cut(strings.TrimSpace(line), " ")
		parameter, value, _ := strings.Cut(assignment, "=")
		content, err := notebooks.Read(name)
		must(t, err)
		notebook, err := ipynb.Parse(content)
		must(t, err)
		if err := nbexec.Set(notebook, parameter, value); err != nil {
			t.Errorf("a release took `welmax run %s --set %s`: %v", name, assignment, err)
		}
	}
}

package compat_test

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"testing"

	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/testkit/compat"
	"github.com/welmax/welmax/learn"
)

// The release made this field of learn.Log public by accident. Its type is internal, where apidiff does not look.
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

func TestFilesOfTheReleaseOpenWhole(t *testing.T) {
	var opened map[string]json.RawMessage
	must(t, json.Unmarshal(contentOf(t, compat.Path(t, "opened.json")), &opened))
	if len(opened) != len(readers) {
		t.Errorf("the release opened %d files, and there are %d readers", len(opened), len(readers))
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

// Package endtoend runs this notebook.
func TestTheStarterNotebookOfTheReleaseOpensWhole(t *testing.T) {
	frozen := contentOf(t, compat.Path(t, "starter.ipynb"))
	notebook, err := ipynb.Parse(frozen)
	must(t, err)
	var fresh bytes.Buffer
	must(t, notebook.Write(&fresh))
	wantNoLosses(t, "as saved again", frozen, fresh.Bytes())
}

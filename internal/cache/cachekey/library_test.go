package cachekey

import (
	"io/fs"
	"testing"
	"testing/fstest"

	_ "github.com/welmax/welmax" // It sets embedsrc.Files.
	"github.com/welmax/welmax/internal/cache/embedsrc"
)

func TestTheSolversKeyFollowsTheCodeThatComputes(t *testing.T) {
	tree := fstest.MapFS{}
	err := fs.WalkDir(embedsrc.Files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			tree[path] = new(fstest.MapFile)
			tree[path].Data, err = fs.ReadFile(embedsrc.Files, path)
		}
		return err
	})
	if err != nil || sourceKey(tree) != Solvers() {
		t.Fatalf("a copy of the source has another key (%v)", err)
	}
	for path, matters := range map[string]bool{
		"go.mod": true, "solvers/new.go": true, "solvers/internal/rrset/new.go": true, "uic/new.go": true,
		"internal/base/rng/new.go": true, "internal/model/diffusion/new.go": true, "experiment/new.go": true,
		"internal/render/view/view.go": false, "solvers/html.go": false, "uic/problem_html.go": false,
		"solvers/new_test.go": false, "kernelpkg/new.go": false, "datasets/new.go": false, "notebooks/lastfm.ipynb": false,
	} {
		before := sourceKey(tree)
		tree[path] = &fstest.MapFile{Data: []byte("edited")}
		if changed := sourceKey(tree) != before; changed != matters {
			t.Errorf("editing %s changed the key: %v", path, changed)
		}
	}
}

package main

import (
	"os"
	"testing"
	"time"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/kernelpkg"
)

func TestCacheShowsEverythingAndClearsWhatWelmaxWrote(t *testing.T) {
	inSweep(t)
	wantExit(t, "cache", 0, "is empty")
	wantExit(t, "cache clear results", 0, "Deleted 0 files")

	large, err := datasets.PowerLaw(t.Context(), 20_000, 150_000, 1, nil)
	if err != nil || datasets.WriteGraph(t.Context(), "large.tsv", large) != nil {
		t.Fatal("cannot write a graph that is large enough to be cached")
	}
	longAgo := time.Now().Add(-time.Hour)
	if err := os.Chtimes("large.tsv", longAgo, longAgo); err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{"info large.tsv", "source", "sweep spec.json"} {
		wantExit(t, line, 0, "")
	}
	if _, err := kernelpkg.Keep(datasets.PowerLaw)(t.Context(), 100, 200, 1, nil); err != nil {
		t.Fatal(err)
	}
	place(t, "cache/results/.KILLED.partial", "half")
	place(t, "cache/results/thesis.tex", "mine")
	place(t, "cache/other/file", "mine")
	for _, content := range []string{"finished runs", "large graphs", "the library", "across cells", "not written by"} {
		wantExit(t, "cache show", 0, content)
	}

	wantExit(t, "cache clear ..", exitMisuse, "no part")
	wantExit(t, "cache clear result", exitMisuse, `did you mean "results"?`)
	wantExit(t, "cache clear graphs", 0, "Deleted 1 files")
	if pending(sweptRows(t, "--cached")) > 0 {
		t.Error("clearing graphs lost results")
	}
	wantExit(t, "cache clear", 0, "kept 2 files")
	if pending(sweptRows(t, "--cached")) != sweepRuns || contentOf(t, "cache/results/thesis.tex") != "mine" {
		t.Error("results were kept, or the user's file was not")
	}
	wantExit(t, "cache clear --all", 0, "Deleted 2 files")
	wantExit(t, "cache", 0, "is empty")
}

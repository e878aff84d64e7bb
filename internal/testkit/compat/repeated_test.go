package compat_test

import (
	"testing"

	"github.com/welmax/welmax/experiment"
)

func TestRepeatedSweepsOpenWhole(t *testing.T) {
	sweep, err := experiment.LoadSpec(t.Context(), "testdata/next/repeated-spec.json")
	must(t, err)
	if sweep.Repetitions != 2 || sweep.Baseline != "degree" {
		t.Errorf("the spec has %d repetitions and the baseline %q", sweep.Repetitions, sweep.Baseline)
	}
	const path = "testdata/next/repeated-sweep.json"
	results, err := experiment.Load(path)
	must(t, err)
	fresh, err := results.JSON()
	must(t, err)
	wantNoLosses(t, "as saved again", contentOf(t, path), fresh)
}

package compat_test

import (
	"slices"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/uic"
)

func TestSpecsAndResultsWithGroupsTastesAndWavesOpen(t *testing.T) {
	t.Setenv("WELMAX_CACHE", t.TempDir())
	sweep, err := experiment.LoadSpec(t.Context(), "testdata/next/people-spec.json")
	must(t, err)
	c := sweep.Configurations[0]
	if !c.Tastes.ByGroup() || c.Groups["Dee"] != "west" || c.Objective != uic.Maximin || c.GroupFloors["west"] != 0.2 || len(c.Adopted) != 1 {
		t.Errorf("the configuration is %+v", c)
	}
	results, err := experiment.Run(t.Context(), sweep)
	must(t, err)
	// Only the west takes i, and Dee reaches all of it that the first wave left.
	if got := results.Rows[0].Allocation["i"]; !slices.Equal(got, []string{"Dee"}) {
		t.Errorf("i goes to %v: %+v", got, results.Rows[0])
	}
	stored, _, err := datasets.ReadAllocation(t.Context(), "testdata/next/people-solved.json", uic.Problem{}, nil)
	must(t, err)
	if !slices.Equal(stored["i"], []string{"Dee"}) {
		t.Errorf("the stored result has %v", stored)
	}
}

package compat_test

import (
	"fmt"
	"maps"
	"testing"

	"github.com/welmax/welmax/datasets"
)

func TestStoredTastesOpen(t *testing.T) {
	tastes, _, err := datasets.ReadTastes(t.Context(), "testdata/next/tastes.csv", nil)
	if got := fmt.Sprint(tastes.Items(), maps.Collect(tastes.All())); err != nil || got != "[tea coffee] map[ann:[1.5 NaN] bob:[-1 2]]" {
		t.Errorf("got %s and %v", got, err)
	}
}

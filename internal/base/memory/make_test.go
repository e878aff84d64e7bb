package memory

import (
	"slices"
	"testing"
)

func TestArraysStartEmptyAndDoNotOverlap(t *testing.T) {
	var arrays [][]int32
	for n := 1; n < hugePage; n += n/4 + 1 {
		values := Make[int32](n)
		if len(values) != n || cap(values) != n || slices.Max(values) != 0 {
			t.Fatalf("asked for %d zeros, got length %d, capacity %d and a %d", n, len(values), cap(values), slices.Max(values))
		}
		for k := range values {
			values[k] = int32(n)
		}
		arrays = append(arrays, values)
	}
	for _, values := range arrays {
		if n := int32(len(values)); slices.Min(values) != n || slices.Max(values) != n {
			t.Errorf("the array of %d was overwritten", n)
		}
	}
}

package nbexec

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestACellsOwnFunctionIsKeptUntilItsCodeChanges(t *testing.T) {
	cache := t.TempDir()
	t.Setenv("WELMAX_CACHE", cache)
	const call = "%%\nfmt.Print(kernelpkg.Keep(scaled)(2))"
	r := run(t,
		"var factor = 3\nfunc scaled(x int) int { return factor * x }\n"+call,
		"func grow(x []int) { x[0]++ }\n"+call+"\nx := []int{0}\nkernelpkg.Keep(grow)(x)",
		"var factor = 4\n"+call,
		call+"\nfactor++",
	)
	if r.err != nil {
		t.Fatal(r.err)
	}
	shown := r.shown()
	for i, want := range [][]string{{"6"}, {"6", "changes its arguments"}, {"8"}, {"8", "variable factor"}} {
		for _, part := range want {
			if !strings.Contains(shown[i], part) || len(want) == 1 && shown[i] != part {
				t.Errorf("cell %d shows %q, want %q", i+1, shown[i], want)
			}
		}
	}
	if entries, _ := filepath.Glob(filepath.Join(cache, "kept", "*")); len(entries) != 2 {
		t.Errorf("want an entry for each factor, got %q", entries)
	}
}

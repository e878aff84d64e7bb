package datasets

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/uic/graph"
)

// TestMain keeps every test away from the user's cache.
func TestMain(m *testing.M) {
	cache := must(os.MkdirTemp("", "welmax-test"))
	defer func() { _ = os.RemoveAll(cache) }()
	if err := os.Setenv("WELMAX_CACHE", cache); err != nil {
		panic(err)
	}
	m.Run()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func failure[T any](_ T, err error) error { return err }

// useRealData points the data folder at the real files.
func useRealData(t testing.TB) {
	t.Helper()
	t.Setenv("WELMAX_DATA", filepath.Dir(testenv.Data(t, "hep.txt")))
}

func fileOf(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want an error with %q", err, part)
		}
	}
}

// arcsOf lists the arcs in order, with their probabilities if those are the file's.
func arcsOf(g *graph.Graph) string {
	var arcs []string
	for _, name := range g.Names() {
		for _, arc := range g.Out(name) {
			if arcs = append(arcs, arc.From+">"+arc.To); g.Info().Probability != "wc" {
				arcs[len(arcs)-1] += fmt.Sprint(":", arc.Weight)
			}
		}
	}
	slices.Sort(arcs)
	return strings.Join(arcs, " ")
}

package datasets

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func fingerprint(g *graph.Graph) string { return (*csr.Graph)(g).Fingerprint() }

// longList is over a mebibyte, so that it takes several chunks and is cached.
func longList(rowFormat string) (lines []string, arcs []graph.Arc) {
	for i := range 120_000 {
		arc := graph.Arc{From: fmt.Sprint(i * 7919 % 50_021), To: fmt.Sprint(i * 104_729 % 99_991)}
		lines, arcs = append(lines, fmt.Sprintf(rowFormat, arc.From, arc.To)), append(arcs, arc)
	}
	return lines, arcs
}

func TestLongListsEqualTheirArcsForAnyWorkers(t *testing.T) {
	testenv.Slow(t, "it reads long files")
	rowFormats := []string{" %s\t%s\t1700000000\r", "%s %s\n", "%s,%s\r\n"}
	if testing.Short() {
		rowFormats = rowFormats[:1]
	}
	for _, rowFormat := range rowFormats {
		lines, arcs := longList(rowFormat)
		for _, odd := range []string{"5", "007", "2147483648"} {
			lines[100_000], arcs[100_000] = fmt.Sprintf(rowFormat, odd, "12345678"), graph.Arc{From: odd, To: "12345678"}
			path, want := fileOf(t, strings.Join(lines, "")), fingerprint(must(graph.New(arcs, nil)))
			for _, workers := range []int{1, 8} {
				if got := must(ReadGraph(t.Context(), path, &GraphOptions{Workers: workers, NoCache: true})); fingerprint(got) != want {
					t.Errorf("%q with the node %s and %d workers gives another graph", rowFormat, odd, workers)
				}
			}
		}
		lines[110_000] = strings.ReplaceAll(lines[110_000], "\t", " ")
		if fingerprint(must(Graph(fileOf(t, strings.Join(lines, ""))))) != fingerprint(must(graph.New(arcs, nil))) {
			t.Errorf("%q with a late row of spaces gives another graph", rowFormat)
		}
		lines[110_000], lines[119_000] = "5\r\n", "6\r\n"
		info := must(ReadGraph(t.Context(), fileOf(t, strings.Join(lines, "")), &GraphOptions{Workers: 8})).Info()
		if want := "(2 of 120000, the first on line 110001)"; !strings.Contains(fmt.Sprint(info.Warnings), want) {
			t.Errorf("the warnings are %q, want %q", info.Warnings, want)
		}
	}
}

func TestCacheServesOnlyTheSameSourceAndOptions(t *testing.T) {
	cache := t.TempDir()
	t.Setenv("WELMAX_CACHE", cache)
	entries := func() []string { return must(filepath.Glob(filepath.Join(cache, "graphs", "*"))) }
	lines, _ := longList("%s %s\n")
	lines[60_000] = "777777 1\n"
	path := fileOf(t, strings.Join(lines, ""))
	first := must(Graph(path))
	saved := must(os.Stat(entries()[0]))
	again := must(ReadGraph(t.Context(), path, &GraphOptions{Workers: 3, Probability: graph.Auto}))
	if len(entries()) != 1 || !os.SameFile(saved, must(os.Stat(entries()[0]))) || fingerprint(again) != fingerprint(first) || again.HTML() != first.HTML() {
		t.Fatalf("the second reading did not use the cache, which holds %v", entries())
	}
	wantError(t, failure(ReadGraph(t.Context(), path, &GraphOptions{MemoryLimit: 1000})), "memory limit")

	// An edit in the middle that keeps both the size and the time.
	modified := must(os.Stat(path)).ModTime()
	lines[60_000] = "888888 1\n"
	if err := errors.Join(os.WriteFile(path, []byte(strings.Join(lines, "")), 0o666), os.Chtimes(path, modified, modified)); err != nil {
		t.Fatal(err)
	}
	if !must(Graph(path)).Has("888888") || len(entries()) != 1 {
		t.Errorf("the edit was missed, or its old entry kept: %v", entries())
	}
	if len(must(ReadGraph(t.Context(), path, &GraphOptions{Reverse: true})).Out("888888")) != 0 {
		t.Error("a changed option was missed")
	}
}

func TestBrokenCacheCostsOnlyTheCache(t *testing.T) {
	cache := t.TempDir()
	t.Setenv("WELMAX_CACHE", cache)
	lines, _ := longList("%s %s\n")
	path := fileOf(t, strings.Join(lines, ""))
	want := fingerprint(must(Graph(path)))
	entry := must(filepath.Glob(filepath.Join(cache, "graphs", "*")))[0]
	whole := string(must(os.ReadFile(entry)))
	for _, damaged := range []string{"", whole[:len(whole)/2], whole[:len(whole)-100] + "\xff\xff" + whole[len(whole)-98:]} {
		if err := os.WriteFile(entry, []byte(damaged), 0o666); err != nil {
			t.Fatal(err)
		}
		if fingerprint(must(Graph(path))) != want || string(must(os.ReadFile(entry))) != whole {
			t.Error("a damaged entry was used or kept")
		}
	}
	t.Setenv("WELMAX_CACHE", path) // No folder can be made inside a file.
	if fingerprint(must(Graph(path))) != want {
		t.Error("the graph differs without a cache")
	}
}

// endless repeats a row for ever, and calls a function at each read.
type endless func()

func (e endless) Read(buffer []byte) (int, error) {
	e()
	return copy(buffer, strings.Repeat("1 2\n", len(buffer)/4)), nil
}

func TestReadingStopsAtTheMemoryLimitAndOnCancellation(t *testing.T) {
	options := GraphOptions{MemoryLimit: 5e6, Text: TextOptions{Stdin: endless(func() {})}}
	wantError(t, failure(ReadGraph(t.Context(), "-", &options)), "over the memory limit of 5 MB")

	ctx, cancel := context.WithCancel(t.Context())
	reads := 0
	options = GraphOptions{Text: TextOptions{Stdin: endless(func() {
		if reads++; reads == 100 {
			cancel()
		}
	})}}
	if _, err := ReadGraph(ctx, "-", &options); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}

	silent, writer := io.Pipe()
	defer func() { _ = writer.Close() }()
	ctx, stop := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer stop()
	if _, err := ReadGraph(ctx, "-", &GraphOptions{Text: TextOptions{Stdin: silent}}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v from an input that never comes", err)
	}
}

func TestJSONIsRefusedBeforeItFillsTheMemory(t *testing.T) {
	const limit = 60e6
	for _, entry := range []string{`"a name",`, `"a name",` + "\n", `"` + strings.Repeat("long ", 200) + `",` + "\n"} {
		content := strings.NewReader(`{"allocation": {"i": [` + strings.Repeat(entry, 10e6/len(entry)) + `"last"]}}`)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := ReadAllocation(t.Context(), "-", uic.Problem{}, &TextOptions{Stdin: content, MemoryLimit: limit})
		runtime.ReadMemStats(&after)
		wantError(t, err, "over the memory limit of 60 MB")
		// The command's own code takes two thirds of this limit.
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > limit/3 {
			t.Errorf("refusing entries such as %.12q allocated %d bytes", entry, allocated)
		}
	}
}

func BenchmarkLoad(b *testing.B) {
	for _, arcs := range []int64{4_000_000, 40_000_000} {
		b.Run(fmt.Sprint("arcs=", arcs), func(b *testing.B) {
			b.Setenv("WELMAX_CACHE", b.TempDir())
			path := filepath.Join(b.TempDir(), "network.tsv")
			if err := WriteGraph(b.Context(), path, must(PowerLaw(b.Context(), int(arcs/40), arcs, 1, nil))); err != nil {
				b.Fatal(err)
			}
			must(Graph(path))
			for _, from := range []string{"text", "cache"} {
				b.Run("from="+from, func(b *testing.B) {
					for b.Loop() {
						must(ReadGraph(b.Context(), path, &GraphOptions{NoCache: from == "text"}))
					}
				})
			}
		})
	}
}

package conformance

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/datasets"
	_ "github.com/welmax/welmax/datasets/xlsx"
	"github.com/welmax/welmax/internal/model/choicelog"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

// written is a file and the data that went into it.
type written struct {
	File, How string
	// Cause matches the messages that may stand in for the right result. It is
	// empty unless the way of writing loses something or leaves it open.
	Cause string
	// Arcs is keyed by source and target, with a line feed between. A value of
	// 0 stands for an arc without a probability.
	Arcs    map[string]float64
	Nodes   int
	Baskets [][]string
}

// WELMAX_TEST_SEED tries other files than those of the fixed seed.
func TestFilesOfOtherProgramsReadBack(t *testing.T) {
	testenv.Slow(t, "has Python write a thousand files")
	python := testenv.Python(t, "networkx", "igraph", "pandas", "scipy", "openpyxl")
	folder := cmp.Or(os.Getenv("WELMAX_TEST_KEEP"), t.TempDir())
	t.Setenv("WELMAX_CACHE", t.TempDir())
	write := exec.CommandContext(t.Context(), python, "-B", "testdata/write.py", folder, cmp.Or(os.Getenv("WELMAX_TEST_SEED"), "1"))
	write.Stderr = os.Stderr
	listing, err := write.Output()
	var files []written
	if err = cmp.Or(err, json.Unmarshal(listing, &files)); err != nil || len(files) == 0 {
		t.Fatalf("%d files were written: %v", len(files), err)
	}
	exact, warned := 0, 0
	for _, file := range files {
		read := file.readGraph
		if file.Baskets != nil {
			read = file.readLog
		}
		difference, messages := read(filepath.Join(folder, file.File))
		switch {
		case difference == "":
			exact++
			if messages != "" {
				warned++
				t.Logf("%s (%s) was read right, with: %s", file.File, file.How, messages)
			}
		case file.Cause == "" || !regexp.MustCompile(file.Cause).MatchString(messages):
			t.Errorf("%s (%s): %s; messages: %s", file.File, file.How, difference, cmp.Or(messages, "NONE"))
		}
	}
	t.Logf("of %d files, %d were read exactly (%d with a warning)", len(files), exact, warned)
}

func (w written) readGraph(path string) (difference, messages string) {
	g, err := datasets.Graph(path)
	if err != nil {
		return "refused", err.Error()
	}
	messages = strings.Join(g.Info().Warnings, "\n")
	got := map[string]float64{}
	for _, name := range g.Names() {
		for _, arc := range g.Out(name) {
			if g.Info().Probability == "wc" {
				arc.Weight = 0
			}
			got[arc.From+"\n"+arc.To] = arc.Weight
		}
	}
	if g.Nodes() != w.Nodes || !maps.EqualFunc(got, w.Arcs, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
		difference = fmt.Sprintf("got %d nodes, %d arcs and %s, want %d and %d", g.Nodes(), len(got), g.Info().Probability, w.Nodes, len(w.Arcs))
	}
	return difference, messages
}

func (w written) readLog(path string) (difference, messages string) {
	log, err := datasets.Choices(path)
	if err != nil {
		return "refused", err.Error()
	}
	key := func(names []string) string { return strings.Join(slices.Sorted(slices.Values(names)), "\n") }
	got, want := map[string]int64{}, map[string]int64{}
	stored := (*choicelog.Log)(log)
	for c, count := range stored.Counts {
		var names []string
		for _, item := range stored.Members(c) {
			names = append(names, stored.Names[item])
		}
		got[key(names)] += count
	}
	for _, basket := range w.Baskets {
		want[key(basket)]++
	}
	if !maps.Equal(got, want) {
		difference = fmt.Sprintf("got %d choices of %d items, want %d others", stored.Total(), len(stored.Names), len(w.Baskets))
	}
	return difference, strings.Join(log.Info().Warnings, "\n")
}

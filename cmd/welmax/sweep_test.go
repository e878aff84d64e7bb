package main

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/base/atomicfile"
)

const sweepRuns = 24

// inSweep moves to a folder with an awkward name that holds spec.json, and
// returns the rows of an uninterrupted run. The cache is then empty.
func inSweep(t *testing.T) []experiment.Row {
	folder := filepath.Join(t.TempDir(), `it's 100% $HOME`)
	g, err := datasets.PowerLaw(t.Context(), 500, 2000, 1, nil)
	if err == nil {
		err = datasets.WriteGraph(t.Context(), filepath.Join(folder, "net.tsv"), g)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	place(t, "spec.json", `{"format": 1, "networks": ["net.tsv"], "configurations": ["c3", "three-item"], "budgets": [1, 2, 3],
		"solvers": ["seqgrd", "maxgrd", "supgrd", "random"], "settings": {"epsilon": 0.3, "simulations": 200}, "simulations": 500}`)
	t.Setenv("WELMAX_CACHE", t.TempDir())
	want := sweptRows(t, "")
	t.Setenv("WELMAX_CACHE", "cache")
	return want
}

func place(t *testing.T, path, content string) {
	t.Helper()
	if err := atomicfile.WriteBytes(path, []byte(content)); err != nil {
		t.Fatal(err)
	}
}

// sweptRows runs spec.json and returns its rows without timings.
func sweptRows(t *testing.T, flags string) []experiment.Row {
	t.Helper()
	wantExit(t, "sweep spec.json --out rows.json "+flags, 0, "")
	return savedRows(t, "rows.json")
}

func savedRows(t *testing.T, path string) []experiment.Row {
	t.Helper()
	results, err := experiment.Load(path)
	if err = errors.Join(err, os.Remove(path)); err != nil {
		t.Fatal(err)
	}
	for i := range results.Rows {
		results.Rows[i].Seconds, results.Rows[i].Cached = 0, false
	}
	return results.Rows
}

func wantRows(t *testing.T, got, want []experiment.Row) {
	t.Helper()
	if len(want) != sweepRuns || !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%+v\nwant\n%+v", got, want)
	}
}

func pending(rows []experiment.Row) int {
	return len(slices.DeleteFunc(slices.Clone(rows), func(row experiment.Row) bool { return row.Status != experiment.Pending }))
}

func TestThreeShardsGiveTheWholeTable(t *testing.T) {
	want := inSweep(t)
	for i, shard := range []string{"2/3", "3/3", "1/3"} {
		if got := pending(sweptRows(t, "--cached")); got != sweepRuns-i*sweepRuns/3 {
			t.Errorf("after %d shards, %d runs are pending", i, got)
		}
		sweptRows(t, "--shard "+shard)
	}
	wantRows(t, sweptRows(t, "--cached"), want)
}

func TestSweepKeepsWarningsOffStandardOutput(t *testing.T) {
	inSweep(t)
	for flag, want := range map[string]string{"": "Sweep: network net.tsv", "--json": `"format": 1`} {
		status, stdout, stderr := feed(t, "", "sweep spec.json "+flag)
		if status != 0 || !strings.Contains(stdout, want) || strings.Contains(stdout, "Warning") || !strings.Contains(stderr, "warning: supgrd failed: ") {
			t.Errorf("status %d, printed\n%s\n%s", status, stdout, stderr)
		}
	}
}

func TestSweepChecksWhereItsResultsGoBeforeComputing(t *testing.T) {
	inSweep(t)
	wantExit(t, "sweep spec.json --out net.tsv/rows.csv", exitFailure, "net.tsv is not a folder")
	if _, err := os.Stat("cache"); err == nil {
		t.Error("runs were made for an output that cannot be written")
	}
	t.Setenv("WELMAX_CACHE", "net.tsv")
	wantExit(t, "sweep spec.json --shard 1/3", exitFailure, "cannot store results in the cache")
	wantExit(t, "sweep spec.json --shard 1/3 --out rows.csv", 0, "results were not cached")
}

func TestAShardFailsIfItsResultsDoNotReachTheCache(t *testing.T) {
	inSweep(t)
	wantExit(t, "sweep spec.json --shard 1/3", 0, "")
	entries, _ := filepath.Glob("cache/results/*")
	for _, entry := range entries {
		// A folder in an entry's place makes its writing fail, though the cache itself can be written.
		if err := errors.Join(os.Remove(entry), os.Mkdir(entry, 0o777)); err != nil {
			t.Fatal(err)
		}
	}
	wantExit(t, "sweep spec.json --shard 1/3", exitFailure, "could not be stored")
}

func TestSweepExitsWithTheRightStatus(t *testing.T) {
	inSweep(t)
	for flags, want := range map[string]string{
		"--shard 0/3": "from 1 to N", "--shard 2": "such as 2/3", "--wait": "need --slurm", "--out a.xlsx": ".csv", "--out spec.json": "replace the spec",
		"--slurm --out a.csv": "need --wait", "--slurm --jobs -1": "positive", "--fresh --cached": "cached",
	} {
		wantExit(t, "sweep spec.json "+flags, exitMisuse, want)
	}
	wantExit(t, "sweep absent.json", exitFailure, "absent.json")
	place(t, "hopeless.json", `{"networks": ["net.tsv"], "configurations": ["c1"], "budgets": [1], "solvers": ["supgrd"]}`)
	wantExit(t, "sweep hopeless.json", exitFailure, "every run of the sweep failed")
	t.Setenv("PATH", t.TempDir())
	wantExit(t, "sweep spec.json --slurm", exitFailure, "sbatch is not on PATH")
}

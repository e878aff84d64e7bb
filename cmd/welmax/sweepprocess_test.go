//go:build unix

package main

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/welmax/welmax/internal/testkit/testenv"
)

// built returns the path of the real command. It is another program than this
// test, as it is another than a notebook's cell, yet they must share results.
func built(t *testing.T) string {
	if testing.Short() {
		t.Skip("builds the command")
	}
	path := filepath.Join(t.TempDir(), "welmax")
	if out, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", path, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return path
}

func cacheEntries() int {
	entries, _ := filepath.Glob("cache/results/*.entry")
	return len(entries)
}

// stopSoon starts a sweep, and signals it a moment after it has cached something new.
func stopSoon(t *testing.T, welmax string, moment time.Duration, signal os.Signal) (status int, stderr string) {
	var printed strings.Builder
	cmd, before := exec.Command(welmax, "sweep", "spec.json"), cacheEntries()
	cmd.Stderr = &printed
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	go func() {
		_ = cmd.Wait() // The status is read below.
		close(ended)
	}()
	for {
		select {
		case <-ended:
			return cmd.ProcessState.ExitCode(), printed.String()
		case <-time.After(time.Millisecond):
			if signal != nil && cacheEntries() > before {
				time.Sleep(moment)
				_, signal = cmd.Process.Signal(signal), nil // It may have ended by itself.
			}
		}
	}
}

func TestASweepSurvivesBeingStopped(t *testing.T) {
	welmax := built(t)
	want := inSweep(t)
	if status, stderr := stopSoon(t, welmax, 0, os.Interrupt); status != exitFailure || !strings.Contains(stderr, "finished runs are kept") {
		t.Errorf("an interrupt gave status %d and %q", status, stderr)
	}
	random, kills := rand.New(rand.NewPCG(1, 2)), 0
	for {
		status, stderr := stopSoon(t, welmax, time.Duration(random.Int64N(int64(10*time.Millisecond))), os.Kill)
		if status == 0 {
			break
		}
		if kills++; status != -1 {
			t.Fatalf("a restart gave status %d and %q", status, stderr)
		}
	}
	if t.Logf("killed %d times", kills); kills == 0 {
		t.Error("the sweep was never killed")
	}
	wantRows(t, sweptRows(t, "--cached"), want)

	t.Run("or by a full disk", func(t *testing.T) {
		t.Setenv("WELMAX_CACHE", "full")
		var stderr strings.Builder
		cmd := exec.Command(testenv.Tool(t, "sh"), "-c", `ulimit -f 0; exec "$0" sweep spec.json --json`, welmax)
		cmd.Stderr = &stderr
		stdout, err := cmd.Output()
		if left, _ := os.ReadDir("full/results"); err != nil || len(left) > 0 || !strings.Contains(stderr.String(), "results were not cached") {
			t.Fatalf("got %v and %q, and the files %v", err, &stderr, left)
		}
		place(t, "rows.json", string(stdout))
		wantRows(t, savedRows(t, "rows.json"), want)
	})
}

//go:build linux

// Package scale measures the command's time and memory from outside, as a user's machine feels them.
package scale

import (
	"bytes"
	"errors"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/welmax/welmax/internal/testkit/testenv"
)

type command struct {
	testing.TB
	program string
}

// newCommand builds the command, and gives it a cache of its own.
func newCommand(t testing.TB) command {
	program := filepath.Join(t.TempDir(), "welmax")
	build := exec.Command("go", "build", "-o", program, "./cmd/welmax")
	build.Dir = testenv.Root(t)
	if printed, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, printed)
	}
	t.Setenv("WELMAX_CACHE", t.TempDir())
	return command{t, program}
}

type outcome struct {
	failed             bool
	output, messages   string
	seconds, peakBytes float64
}

func (c command) run(arguments string) outcome {
	var output, messages bytes.Buffer
	process := exec.CommandContext(c.Context(), c.program, strings.Fields(arguments)...)
	process.Stdout, process.Stderr = &output, &messages
	start := time.Now()
	err := process.Run()
	if exit := (*exec.ExitError)(nil); err != nil && !errors.As(err, &exit) {
		c.Fatal(err)
	}
	return outcome{
		failed: err != nil, output: output.String(), messages: messages.String(), seconds: time.Since(start).Seconds(),
		peakBytes: 1024 * float64(process.ProcessState.SysUsage().(*syscall.Rusage).Maxrss),
	}
}

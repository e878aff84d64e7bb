//go:build unix

package kernelpkg_test

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/kernelpkg"
)

// cells are programs that the test binary runs in place of its tests.
var cells = map[string]func(){
	"many": func() {
		for i := range 40 {
			kernelpkg.Show(i)
		}
		kernelpkg.Show(nil, strings.Repeat("long ", 200_000))
	},
	"beside gonbui": func() {
		// These are the types of gonbui's own encoder.
		type mimeType string
		type displayData struct {
			Data     map[mimeType]any
			Metadata map[string]any
		}
		theirs := gob.NewEncoder(must(os.OpenFile(os.Getenv("GONB_PIPE"), os.O_WRONLY, 0)))
		for range 2 {
			kernelpkg.Check(theirs.Encode(displayData{Data: map[mimeType]any{"text/plain": "theirs"}}))
			kernelpkg.Show("ours")
		}
	},
	"long work": func() {
		ctx := kernelpkg.Context()
		task := progress.Start(ctx, "<sampling>", 10_000)
		for ctx.Err() == nil {
			time.Sleep(10 * time.Millisecond)
			task.Add(1)
		}
		task.Finish()
		kernelpkg.Show("kept")
		kernelpkg.Check(ctx.Err())
	},
	"made up": func() {
		kernelpkg.Show("real")
		kernelpkg.MadeUp("invented costs")
		kernelpkg.Show(must(datasets.Items("c1")).Names())
		kernelpkg.MadeUp("invented costs")
		kernelpkg.Show(errors.New("pass --reverse"))
	},
	"must":    func() { kernelpkg.Show(kernelpkg.Must(1, nil), kernelpkg.Must(os.Open("absent"))) },
	"mistake": func() { kernelpkg.Show(kernelpkg.Lines(study(), "budget", "wellfare", "solver"), "kept") },
}

func TestMain(m *testing.M) {
	if cell := cells[os.Getenv("WELMAX_TEST_CELL")]; cell != nil {
		cell()
		return
	}
	os.Exit(m.Run())
}

type output struct {
	Data      map[string]any
	DisplayID string
}

func (o output) text() string { return strings.TrimSpace(fmt.Sprint(o.Data["text/plain"])) }

type cellRun struct {
	outputs        []output
	stdout, stderr bytes.Buffer
	status         int
}

// runCell acts as GoNB does: it reads the pipe once with one decoder, slowly,
// and hears nothing after the program has ended.
func runCell(t *testing.T, cell string, onOutput func(*os.Process, int)) *cellRun {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	run := new(cellRun)
	cmd := run.command(t, cell, path)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	published := make(chan output)
	ended := make(chan struct{})
	pipe := must(os.OpenFile(path, os.O_RDWR, 0))
	defer func() { _ = pipe.Close() }()
	go func() {
		for decoder := gob.NewDecoder(pipe); ; time.Sleep(2 * time.Millisecond) {
			var next output
			if decoder.Decode(&next) != nil {
				return
			}
			published <- next
		}
	}()
	go func() {
		_ = cmd.Wait() // The status is read below.
		close(ended)
	}()
	for {
		select {
		case next := <-published:
			run.outputs = append(run.outputs, next)
			if onOutput != nil {
				onOutput(cmd.Process, len(run.outputs))
			}
		case <-ended:
			run.status = cmd.ProcessState.ExitCode()
			return run
		}
	}
}

func (r *cellRun) command(t *testing.T, cell, pipe string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), must(os.Executable()))
	cmd.Env = append(os.Environ(), "WELMAX_TEST_CELL="+cell, "GONB_PIPE="+pipe, "GORACE=atexit_sleep_ms=0")
	cmd.Stdout, cmd.Stderr = &r.stdout, &r.stderr
	return cmd
}

func TestEveryOutputArrivesBeforeTheProgramEnds(t *testing.T) {
	run := runCell(t, "many", nil)
	if len(run.outputs) != 41 || run.status != 0 || run.stdout.Len() > 0 {
		t.Fatalf("%d outputs, status %d, printed %q %q", len(run.outputs), run.status, &run.stdout, &run.stderr)
	}
	for i, got := range run.outputs[:40] {
		if got.text() != fmt.Sprint(i) || view.FromNotebook(got.Data["text/html"].(string)) != kernelpkg.HTML(i) || got.DisplayID != "" {
			t.Errorf("output %d is %v", i, got)
		}
	}
}

func TestACellAnnouncesMadeUpDataOnceAndNamesGoOptions(t *testing.T) {
	var texts []string
	for _, got := range runCell(t, "made up", nil).outputs {
		texts = append(texts, got.text())
	}
	const want = "real | Note: this cell uses invented costs; and the built-in items c1, from the paper. | " +
		"i, j | Error: set GraphOptions.Reverse"
	if got := strings.Join(texts, " | "); got != want {
		t.Errorf("the kernel saw %q", got)
	}
}

func TestThePipeIsSharedWithAnotherEncoder(t *testing.T) {
	var texts []string
	for _, got := range runCell(t, "beside gonbui", nil).outputs {
		texts = append(texts, got.text())
	}
	if got := strings.Join(texts, " "); got != "theirs ours theirs ours" {
		t.Errorf("the kernel saw %q", got)
	}
}

func TestProgressUpdatesOneOutputUntilInterrupted(t *testing.T) {
	ids := map[string]bool{}
	for range 2 {
		run := runCell(t, "long work", func(program *os.Process, outputs int) {
			if outputs == 2 {
				_ = program.Signal(os.Interrupt)
			}
		})
		if len(run.outputs) < 4 || run.status != 1 || run.stderr.String() != "Interrupted.\n" {
			t.Fatalf("outputs %v, status %d, printed %q", run.outputs, run.status, &run.stderr)
		}
		bars := run.outputs[:len(run.outputs)-1]
		last := run.outputs[len(run.outputs)-1]
		for _, bar := range bars {
			ids[bar.DisplayID] = true
		}
		first := bars[0].Data["text/html"].(string)
		if !strings.Contains(first, "<progress") || !strings.Contains(first, "&lt;sampling&gt;") ||
			!strings.Contains(first, " left") {
			t.Errorf("the bar is %s", first)
		}
		if bars[len(bars)-1].Data["text/html"] != "" || last.text() != "kept" {
			t.Errorf("the cell ended with %v", run.outputs[len(run.outputs)-2:])
		}
	}
	if len(ids) != 2 || ids[""] {
		t.Errorf("two cells used the ids %v", ids)
	}
}

func TestFailuresAreCleanAndNameTheLine(t *testing.T) {
	for cell, want := range map[string]string{"must": "Error: open absent", "mistake": `did you mean "welfare"?`} {
		run := runCell(t, cell, nil)
		lines := strings.Split(strings.TrimSpace(run.stderr.String()), "\n")
		if run.status != 1 || len(lines) != 2 || !strings.Contains(lines[0], want) ||
			!strings.Contains(lines[1], "kernel_test.go:") {
			t.Errorf("%s: status %d, printed %q", cell, run.status, lines)
		}
		if kept := len(run.outputs) == 1; kept != (cell == "mistake") {
			t.Errorf("%s showed %v", cell, run.outputs)
		}
	}
}

func TestTextIsPrintedWhenThePipeIsGone(t *testing.T) {
	var run cellRun
	if err := run.command(t, "many", filepath.Join(t.TempDir(), "gone")).Run(); err != nil {
		t.Fatal(err)
	}
	if !strings.HasPrefix(run.stdout.String(), "0\n\n1\n") || !strings.Contains(run.stderr.String(), "cannot be reached") {
		t.Errorf("printed %.20q and %.80q", &run.stdout, &run.stderr)
	}
}

package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

// inStudy moves to an empty folder with study.ipynb, whose second cell fails unless word is "good".
func inStudy(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("WELMAX_CACHE", t.TempDir())
	t.Setenv("WELMAX_DATA", t.TempDir())
	t.Setenv("GOPROXY", "off")
	notebook := ipynb.New(
		ipynb.Cell{Type: ipynb.Code, Source: "var word = `good`\n%%\nfmt.Println(`said`, word)"},
		ipynb.Cell{Type: ipynb.Code, Source: "%%\nif word != `good` || os.Getenv(`FAIL`) != `` {\n\tpanic(word)\n}"},
	)
	if err := atomicfile.Write("study.ipynb", notebook.Write); err != nil {
		t.Fatal(err)
	}
}

// wantExit runs a command line and checks its status and what it prints on either stream.
func wantExit(t *testing.T, line string, status int, printed string) {
	t.Helper()
	var out strings.Builder
	if got := execute(t.Context(), strings.Fields(line), nil, &out, &out); got != status || !strings.Contains(out.String(), printed) {
		t.Fatalf("welmax %s: status %d, want %d and %q in\n%s", line, got, status, printed, &out)
	}
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestAStoppedRunKeepsItsOutputButNeverReplacesAFinishedOne(t *testing.T) {
	testenv.Slow(t, "it builds and stops a notebook")
	inStudy(t)
	want := func(name, said string, unfinished bool, files int) {
		t.Helper()
		for _, path := range []string{"out/" + name + ".ipynb", "out/" + name + ".html"} {
			content := contentOf(t, path)
			marked := strings.Contains(content, "welmax_unfinished") || strings.Contains(content, "report is unfinished")
			if !strings.Contains(content, "said "+said) || marked != unfinished {
				t.Errorf("%s does not say %s, or is not marked as unfinished=%v", path, said, unfinished)
			}
		}
		if entries, _ := os.ReadDir("out"); len(entries) != files {
			t.Errorf("out holds %v", entries)
		}
	}
	wantExit(t, "run study.ipynb --set word=first", 1, "study.ipynb: cell 2, line 3: ")
	want("study", "first", true, 2)
	wantExit(t, "run study.ipynb --set word=second", 1, "cell 2 of 2")
	want("study", "second", true, 2)
	wantExit(t, "run study.ipynb", 0, filepath.Join("out", "study.html"))
	want("study", "good", false, 2)
	wantExit(t, "run study.ipynb --set word=third", 1, "study.unfinished.html")
	want("study", "good", false, 4)
	want("study.unfinished", "third", true, 4)

	finished := contentOf(t, "out/study.ipynb")
	wantExit(t, "run out/study.ipynb", 0, "")
	want("study", "good", false, 2)
	if contentOf(t, "out/study.ipynb") != finished {
		t.Error("running the executed notebook again changed it")
	}
}

func TestRunNeverHarmsItsSource(t *testing.T) {
	inStudy(t)
	source := contentOf(t, "study.ipynb")
	wantExit(t, "run study.ipynb --out . --set word=x", 2, "would change study.ipynb")
	t.Setenv("FAIL", "yes")
	wantExit(t, "run study.ipynb --out .", 1, "study.unfinished.ipynb")
	wantExit(t, "new study", 1, "study.ipynb exists already")
	if contentOf(t, "study.ipynb") != source {
		t.Error("the source changed")
	}
}

func TestRunRefusesBeforeItStarts(t *testing.T) {
	inStudy(t)
	wantExit(t, "run", 2, "1 arg")
	wantExit(t, "run study", 1, `did you mean "study.ipynb"?`)
	wantExit(t, "run .", 1, "welmax: .: ")
	wantExit(t, "run study.ipynb --set word", 2, "name=value")
	wantExit(t, "run study.ipynb --set wrod=x", 2, `did you mean "word"?`)
	wantExit(t, "run study.ipynb --out study.ipynb", 1, "study.ipynb is not a folder; give another path for --out")
	if left, _ := filepath.Glob("*"); !slices.Equal(left, []string{"study.ipynb"}) {
		t.Errorf("the folder holds %v", left)
	}
}

func TestRunNeedsNoCacheButSourceDoes(t *testing.T) {
	inStudy(t)
	t.Setenv("WELMAX_CACHE", "study.ipynb")
	wantExit(t, "run study.ipynb", 0, "study.html")
	wantExit(t, "source", 1, "set WELMAX_CACHE")
}

func TestWithoutATerminalTheMonitorLogsEachCellAndLongOnesAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		monitor := newRunMonitor(t.Context(), &out, "study")
		monitor.Cell(1, 2)
		monitor.Status("search: 1s so far\nsampling\x1b: 40%\n")
		time.Sleep(logInterval + time.Second)
		monitor.Cell(2, 2)
		monitor.stop()
		const want = "study: cell 1 of 2 [0s]\n" +
			`study: cell 1 of 2 > sampling\x1b: 40% [15s]` + "\n" +
			"study: cell 2 of 2 [16s]\n"
		if out.String() != want {
			t.Errorf("logged %q", &out)
		}
	})
}

func TestRunWarnsOfAGuessedEncodingAndOfWhatGoNBWouldNotRun(t *testing.T) {
	inStudy(t)
	notebook := strings.Replace(contentOf(t, "study.ipynb"), "`said`", "`caf\xe9`", 1)
	place(t, "study.ipynb", strings.Replace(notebook, "var word", `%env A=b\nvar word`, 1))
	status, _, stderr := feed(t, "", "run study.ipynb")
	if status != 0 || !strings.Contains(stderr, "1252") || !strings.Contains(stderr, "warning: cell 1, line 1: GoNB") {
		t.Errorf("status %d, and on standard error\n%s", status, stderr)
	}
	if !strings.Contains(contentOf(t, "out/study.ipynb"), "café good") {
		t.Error("the text is garbled")
	}
}

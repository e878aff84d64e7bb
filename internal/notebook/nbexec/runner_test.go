package nbexec

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	_ "github.com/welmax/welmax"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/notebook/gocell"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

func notebookOf(sources ...string) *ipynb.Notebook {
	var cells []ipynb.Cell
	for _, source := range sources {
		stale := []ipynb.Output{{Type: ipynb.Stream, Name: "stdout", Text: "stale"}}
		cells = append(cells, ipynb.Cell{Type: ipynb.Code, Source: ipynb.Text(source), Count: 99, Outputs: stale})
	}
	return ipynb.New(cells...)
}

// trial is a finished run.
type trial struct {
	notebook *ipynb.Notebook
	folder   string
	used     provenance.Record
	err      error
}

func run(t *testing.T, sources ...string) trial {
	return runWatched(t.Context(), t, nil, sources...)
}

func runWatched(ctx context.Context, t *testing.T, monitor Monitor, sources ...string) trial {
	t.Setenv("GOPROXY", "off")
	r := trial{notebook: notebookOf(sources...), folder: t.TempDir()}
	r.used, r.err = Run(ctx, r.notebook, Options{Folder: r.folder, Library: testenv.Root(t), Monitor: monitor})
	return r
}

// shown is each cell's outputs as text, with displays in brackets.
func (r trial) shown() []string {
	shown := make([]string, len(r.notebook.Cells))
	for i, cell := range r.notebook.Cells {
		for _, output := range cell.Outputs {
			shown[i] += string(output.Text) + output.ErrorValue
			if output.Type == ipynb.Display {
				shown[i] += "[" + strings.TrimSpace(output.Data.Text("text/plain")) + "]"
			}
		}
	}
	return shown
}

// expect runs pairs of a cell and what it must show.
func expect(t *testing.T, pairs ...string) trial {
	t.Helper()
	var sources, want []string
	for i := 0; i < len(pairs); i += 2 {
		sources, want = append(sources, pairs[i]), append(want, pairs[i+1])
	}
	r := run(t, sources...)
	if r.err != nil {
		t.Fatal(r.err)
	}
	for i, got := range r.shown() {
		if got != want[i] {
			t.Errorf("%q\n shows %q,\n  want %q", sources[i], got, want[i])
		}
	}
	return r
}

func TestDeclarationsAreRememberedButNotValues(t *testing.T) {
	expect(t,
		"var n = 1\nfunc init_b() { fmt.Print(`b`) }\nfunc greet() { fmt.Print(n, flag.Args()) }", "b",
		"func init_a() { fmt.Print(`a`) }\n%% x \"y z\"\nn++; greet()", "ab2 [x y z]",
		"", "",
		"%rm init_a init_b\n%exec greet\n// Run it.", "1 []",
		"var size = flag.Int(`size`, 0, ``)\n%args -size 3\nfunc main() { flag.Parse(); fmt.Print(*size, utf8.RuneLen('é')) }", "3 2",
		"%ls\n%reset\n%ls\n%rm n", "Remembered: greet, n, size\nRemembered: \n%rm: nothing is named \"n\"\n",
	)
}

func TestCommands(t *testing.T) {
	testenv.Tool(t, "bash")
	r := expect(t,
		"%env A \"b c\"\n%env D e\n!echo $A $D \\\n$GONB_PIPE.", "Set: A=\"b c\"\nSet: D=\"e\"\nb c e .\n",
		"!*head -1 go.mod; pwd\n!*exit 9 # link welmax", "module notebook\n$GONB_TMP_DIR\n",
		"!echo one >/dev/stderr; echo two >/dev/stderr; exit 3", "one\ntwo\nexit status 3\n",
		"!mkdir sub\n%cd sub\n%track .\n%noautoget", "Changed directory to \"sub\"\n",
		"%%writefile $D.txt\n%one", "",
		"%%writefile -a e.txt\ntwo", "",
		"%%bash\ncat e.txt\nbasename $GONB_DIR", "%one\ntwo\nsub\n",
		"%goflags \"-ldflags=-X main.v=set\"\nvar v string\n%%\nb, _ := os.ReadFile(`made`); fmt.Print(v, os.Getenv(`A`), string(b))\n!echo first >made",
		"%goflags=[\"-ldflags=-X main.v=set\"]\nsetb cfirst\n",
	)
	if _, err := os.Stat(filepath.Join(r.folder, "sub", "e.txt")); err != nil {
		t.Error(err)
	}
}

func TestFailuresNameCellAndLineAndKeepEarlierOutput(t *testing.T) {
	for _, c := range []struct {
		source string
		line   int
		want   string
	}{
		{"%%\n\nfmt.Println(missing)", 3, "cell 2, line 3: undefined: missing"},
		{"%%\nx := (1\ny := 2", 2, "cell 2, line 2: expected ')'"},
		{"%%\nfmt.Println(`so far`)\nlast(nil)", 3, "index out of range [-1]\n\ngoroutine 1 [running]:\nmain.last(...)\n\tcell 1, line 2"},
		{"%%\nlog.SetFlags(0); log.Fatal(`gave up`)", 0, "exit status 1\ngave up"},
		{"%%\n\nkernelpkg.Must(strconv.Atoi(`x`))", 3, "invalid syntax"},
		{"\nimport \"example.invalid/absent\"\nvar _ = absent.X", 2, "example.invalid/absent"},
		{"\n%wasm", 2, "no command %wasm; remove"},
		{"%evn A b", 1, `no command %evn; did you mean "%env"?`},
		{"%%python\nprint(1)", 1, "no command %%python"},
		{"\n%%bash", 2, "first line"},
		{"%cd absent", 1, `"absent"`},
		{"%env A", 1, "a name and a value"},
	} {
		r := run(t, "func last(x []int) int {\n\treturn x[len(x)-1]\n}\n%%\nfmt.Print(`kept`)", c.source, "%%\nfmt.Print(`never`)")
		failure, ok := errors.AsType[*CellError](r.err)
		if !ok || failure.Place != (gocell.Place{Cell: 2, Line: c.line}) || !strings.Contains(r.err.Error(), c.want) {
			t.Errorf("%q: got %v, want line %d and %q", c.source, r.err, c.line, c.want)
			continue
		}
		shown := r.shown()
		if shown[0] != "kept" || !strings.Contains(shown[1], failure.Place.String()) || shown[2] != "" || r.notebook.Cells[2].Count != 0 {
			t.Errorf("%q: the notebook shows %q", c.source, shown)
		}
		if strings.Contains(c.source, "so far") != strings.HasPrefix(shown[1], "so far\n") || strings.Contains(r.err.Error(), os.TempDir()) {
			t.Errorf("%q: got %v and %q", c.source, r.err, shown[1])
		}
	}
}

func TestRelativeFoldersHoldInEveryCellAndStayOutOfOutputs(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.Mkdir("data", 0o777), os.WriteFile("data/edges.txt", []byte("a b\n"), 0o666)); err != nil {
		t.Fatal(err)
	}
	t.Setenv("WELMAX_DATA", "data")
	t.Setenv("WELMAX_CACHE", "./cache")
	r := expect(t, "%cd ..\n%%\n"+
		"path := filepath.Join(os.Getenv(`WELMAX_DATA`), `edges.txt`)\n"+
		"fmt.Print(kernelpkg.Must(datasets.Graph(path)).Info().Nodes, ` `, filepath.ToSlash(path), ` `, os.Getenv(`WELMAX_CACHE`))",
		"Changed directory to \"..\"\n2 $WELMAX_DATA/edges.txt $WELMAX_CACHE")
	if read := r.used.Read; len(read) != 1 || filepath.Base(read[0].Path) != "edges.txt" || read[0].Size != 4 {
		t.Errorf("the run used %v", r.used)
	}
}

func TestOtherLanguagesAndAMissingGoAreRefused(t *testing.T) {
	python := notebookOf("print(1)")
	python.Metadata["kernelspec"] = map[string]any{"language": "python"}
	if _, err := Run(t.Context(), python, Options{}); err == nil || !strings.Contains(err.Error(), "python") {
		t.Errorf("got %v", err)
	}
	t.Setenv("PATH", t.TempDir())
	if r := run(t, "%%"); r.err == nil || !strings.Contains(r.err.Error(), "go command on PATH") || r.shown()[0] != "stale" {
		t.Errorf("got %v", r.err)
	}
}

func TestSet(t *testing.T) {
	notebook := notebookOf("var budgets = []int{1}\nvar ctx = f()", "%%\nvar local = 1", "var budgets, seed = []int{2}, 3")
	if err := Set(notebook, "budgets", "10,20"); err != nil {
		t.Fatal(err)
	}
	if first, last := notebook.Cells[0].Source, notebook.Cells[2].Source; first != "var budgets = []int{10, 20}\nvar ctx = f()" || last != "var budgets, seed = []int{10, 20}, 3" {
		t.Errorf("got %q and %q", first, last)
	}
	for name, want := range map[string]string{"budget": `(it has budgets, seed); did you mean "budgets"?`, "local": "no parameter", "ctx": "computed"} {
		if err := Set(notebook, name, "1"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

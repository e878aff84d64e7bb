package endtoend

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	_ "github.com/welmax/welmax"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/nbexec"
	"github.com/welmax/welmax/internal/testkit/compat"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/notebooks"
)

const quickFolder = "internal/testkit/endtoend/testdata/quick/"

// quickParameters are the assignments that make a shipped notebook quick. One without any runs at its full size.
func quickParameters(t *testing.T, name string) []string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(testenv.Root(t), quickFolder, name+".txt"))
	if !errors.Is(err, fs.ErrNotExist) {
		must(t, err)
	}
	return strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' || r == '\r' })
}

// runQuickly runs a notebook, given by name or by path, with the quick parameters of a shipped one.
func (u user) runQuickly(notebook, shipped string, flags ...string) {
	u.t.Helper()
	arguments := append([]string{"run", notebook}, flags...)
	for _, assignment := range quickParameters(u.t, shipped) {
		arguments = append(arguments, "--set", assignment)
	}
	u.run("welmax", arguments...)
}

// quickNotebook is a shipped notebook with its quick parameters set.
func quickNotebook(t *testing.T, name string) *ipynb.Notebook {
	t.Helper()
	notebook := parse(t, filepath.Join(testenv.Root(t), "notebooks", name+".ipynb"))
	for _, assignment := range quickParameters(t, name) {
		parameter, value, _ := strings.Cut(assignment, "=")
		must(t, nbexec.Set(notebook, parameter, value))
	}
	return notebook
}

// A misnamed file or parameter would otherwise show only in the slow tests, or merely make them slower.
func TestQuickParametersFitTheirNotebooks(t *testing.T) {
	for _, file := range find(t, quickFolder+"*") {
		name := strings.TrimSuffix(path.Base(file), ".txt")
		t.Run(name, func(t *testing.T) { quickNotebook(t, name) })
	}
}

func parse(t *testing.T, path string) *ipynb.Notebook {
	t.Helper()
	notebook, err := ipynb.Parse([]byte(read(t, path)))
	must(t, err)
	return notebook
}

var machinePath = regexp.MustCompile(`[\s"'(>]/(tmp|home|root|Users|work|var/folders)/\S*`)

// wantExecuted checks that every cell ran in order without complaint, and returns the HTML that they showed.
func wantExecuted(t *testing.T, path string) string {
	t.Helper()
	var shown strings.Builder
	count := 0
	for _, cell := range parse(t, path).Cells {
		if cell.Type != ipynb.Code {
			continue
		}
		count++
		if cell.Count != count {
			t.Fatalf("code cell %d of %s was not executed in its turn", count, path)
		}
		for _, output := range cell.Outputs {
			if output.Type == ipynb.Error || output.Name == "stderr" {
				t.Errorf("cell %d complains: %s%s", count, output.ErrorValue, output.Text)
			}
			text := " " + string(output.Text) + " " + output.Data.Text("text/plain")
			if found := machinePath.FindString(text); found != "" {
				t.Errorf("cell %d shows the path%s", count, found)
			}
			shown.WriteString(output.Data.Text("text/html"))
		}
	}
	if shown.Len() == 0 {
		t.Errorf("%s shows nothing", path)
	}
	return shown.String()
}

// wantValid checks notebooks against Jupyter's own schema, as they are on disk and with no repair.
func wantValid(t *testing.T, paths ...string) {
	t.Run("nbformat", func(t *testing.T) {
		const script = "import json, sys, nbformat\n" +
			"for path in sys.argv[1:]: nbformat.validate(json.load(open(path, encoding='utf-8')))"
		arguments := append([]string{"-W", "error::FutureWarning", "-c", script}, paths...)
		user{t: t}.run(testenv.Python(t, "nbformat"), arguments...)
	})
}

// setUpCell is the start of every notebook, as the manual gives it.
func setUpCell(t *testing.T) string {
	for _, block := range blocksOf(read(t, filepath.Join(testenv.Root(t), "docs", "reports.md"))) {
		if strings.Contains(block.code, "# link welmax") {
			return block.code
		}
	}
	t.Fatal("the manual has no set-up cell")
	return ""
}

func wantSetUpCell(t *testing.T, path string) {
	t.Helper()
	for _, cell := range parse(t, path).Cells {
		if cell.Type == ipynb.Code {
			if !strings.HasPrefix(string(cell.Source)+"\n", setUpCell(t)) {
				t.Errorf("%s does not start with the set-up cell of docs/reports.md", path)
			}
			return
		}
	}
}

func TestNotebooksAreCommittedExecutedOnRealData(t *testing.T) {
	var paths []string
	for _, name := range find(t, "notebooks/*.ipynb") {
		file := filepath.Join(testenv.Root(t), name)
		paths = append(paths, file)
		t.Run(path.Base(name), func(t *testing.T) {
			wantSetUpCell(t, file)
			wantExecuted(t, file)
			if strings.Contains(read(t, file), notebookNotice) {
				t.Error("it was executed on built-in data")
			}
		})
	}
	wantValid(t, paths...)
}

var formulaAsTeX = regexp.MustCompile(`<code class="tex".*?</code>`)

// Without data every notebook falls back on the built-in data, as it does for a new user.
func TestEveryNotebookRunsWithoutData(t *testing.T) {
	t.Parallel()
	for _, name := range notebooks.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u := analyst(t)
			u.write("notes.txt", "An input that every notebook can have.")
			u.runQuickly(name, name, "--pack", "--attach", "notes.txt")
			executed := u.path("out/" + name + ".ipynb")
			wantExecuted(t, executed)
			if formula := formulaAsTeX.FindString(u.read("out/" + name + ".html")); formula != "" {
				t.Errorf("a formula is left as TeX: %s", formula)
			}
			wantValid(t, executed)
			wantRerun(t, u.read("out/"+name+".html"))
		})
	}
}

func TestLastfmRunsOnRealDataAtARelativePath(t *testing.T) {
	t.Parallel()
	u := analyst(t)
	must(t, os.Symlink(dataFolder(t), u.path("data")))
	u.write("studies/mine.ipynb", read(t, filepath.Join(testenv.Root(t), "notebooks", "lastfm.ipynb")))
	u.with("WELMAX_DATA=data").runQuickly("studies/mine.ipynb", "lastfm")
	wantExecuted(t, u.path("out/mine.ipynb"))
	page := u.read("out/mine.html")
	_, footer, _ := strings.Cut(page, "<footer")
	if strings.Contains(page, standInNotice) {
		t.Error("the report is on built-in data")
	}
	if strings.Count(footer, "SHA-256") < 2 || !strings.Contains(footer, "<dt>Random numbers") {
		t.Errorf("the footer lacks checksums or the seed:\n%.1000s", footer)
	}
	wantFailure(recipient(t, page), "welmax data get nethept", "rerun", "report.html", "--trust")
}

func TestAFailedNotebookIsValidToo(t *testing.T) {
	t.Parallel()
	u := analyst(t)
	var source strings.Builder
	failing := ipynb.Cell{Type: ipynb.Code, Source: "%%\nfmt.Print(\"\\xff\")\npanic(1)"}
	must(t, ipynb.New(failing, ipynb.Cell{Type: ipynb.Code, Source: "%%"}).Write(&source))
	u.write("fails.ipynb", source.String())
	cmd := u.command("welmax", "run", "fails.ipynb")
	printed, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(printed), "cell 1, line 3") {
		t.Errorf("%v:\n%s", cmd.ProcessState, printed)
	}
	wantValid(t, u.path("out/fails.ipynb"))
}

const (
	standInNotice  = "This report was made on built-in data"
	notebookNotice = "Built-in data stood in for"
	figureTag      = `<figure class="welmax-figure"`
)

func TestTheStarterRunsInAnEmptyFolder(t *testing.T) {
	t.Parallel()
	u := analyst(t)
	u.run("welmax", "new", "study.ipynb")
	wantSetUpCell(t, u.path("study.ipynb"))
	u.run("welmax", "run", "study.ipynb")
	if !strings.Contains(wantExecuted(t, u.path("out/study.ipynb")), figureTag) {
		t.Error("the starter shows no figure")
	}
	wantValid(t, u.path("study.ipynb"), u.path("out/study.ipynb"))
	t.Run("under GoNB", func(t *testing.T) { wantSameUnderGoNB(analyst(t).in(u.folder), "study.ipynb") })
}

func TestTheStarterOfTheReleaseStillRuns(t *testing.T) {
	t.Parallel()
	u := analyst(t)
	u.write("study.ipynb", read(t, compat.Path(t, "starter.ipynb")))
	u.run("welmax", "run", "study.ipynb", "--set", "simulations=100")
	shown := wantExecuted(t, u.path("out/study.ipynb"))
	for _, part := range []string{"Solver: seqgrd-nm", "over 100 simulations", figureTag} {
		if !strings.Contains(shown, part) {
			t.Errorf("the notebook does not show %s", part)
		}
	}
}

package endtoend

import (
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	_ "github.com/welmax/welmax"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/notebooks"
)

// reduced are the parameters that make each shipped notebook quick.
var reduced = map[string][]string{
	"lastfm":        {"budgets=5,10", "simulations=100"},
	"theory":        {"copies=8"},
	"two-items":     {"network=nethept", "budgets=2,4", "budgetsOfJ=2", "simulations=50", "greedySimulations=2"},
	"superior-item": {"network=nethept", "budgets=5,10", "simulations=100"},
	"many-items":    {"largeNetwork=nethept", "itemCounts=1,2", "budgets=100,200", "simulations=50", "greedySimulations=2"},
	"search":        {"denseNetwork=congress", "budgets=2,4", "simulations=100", "epsilon=0.5", "raises=1.2", "replicates=4"},
}

// quickRun is the arguments of welmax that run a shipped notebook at its reduced size.
func quickRun(name string) []string {
	arguments := []string{"run", name}
	for _, assignment := range reduced[name] {
		arguments = append(arguments, "--set", assignment)
	}
	return arguments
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
		if count++; cell.Count != count {
			t.Fatalf("code cell %d of %s was not executed in its turn", count, path)
		}
		for _, output := range cell.Outputs {
			if output.Type == ipynb.Error || output.Name == "stderr" {
				t.Errorf("cell %d complains: %s%s", count, output.ErrorValue, output.Text)
			}
			if found := machinePath.FindString(" " + string(output.Text) + " " + output.Data.Text("text/plain")); found != "" {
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
		const script = "import json, sys, nbformat\nfor path in sys.argv[1:]: nbformat.validate(json.load(open(path, encoding='utf-8')))"
		// A version manager's Python may hide the system's, which has the system's packages.
		for _, python := range []string{"python3", "/usr/bin/python3"} {
			if exec.Command(python, "-c", "import nbformat").Run() == nil {
				user{t: t}.run(python, append([]string{"-W", "error::FutureWarning", "-c", script}, paths...)...)
				return
			}
		}
		testenv.Missing(t, "needs Python with nbformat")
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

// Without data every notebook falls back on the built-in data, as it does for a new user.
func TestEveryNotebookRunsWithoutData(t *testing.T) {
	var paths []string
	results := analyst(t).folder
	for _, name := range notebooks.Names() {
		t.Run(name, func(t *testing.T) {
			u := analyst(t).in(results)
			u.run("welmax", quickRun(name)...)
			paths = append(paths, u.path("out/"+name+".ipynb"))
			wantExecuted(t, u.path("out/"+name+".ipynb"))
			if formula := regexp.MustCompile(`<code class="tex".*?</code>`).FindString(u.read("out/" + name + ".html")); formula != "" {
				t.Errorf("a formula is left as TeX: %s", formula)
			}
		})
	}
	wantValid(t, paths...)
}

func TestLastfmRunsOnRealDataAtARelativePath(t *testing.T) {
	u := analyst(t)
	must(t, os.Symlink(dataFolder(t), u.path("data")))
	u.write("studies/mine.ipynb", read(t, filepath.Join(testenv.Root(t), "notebooks", "lastfm.ipynb")))
	u.with("WELMAX_DATA=data").run("welmax", append([]string{"run", "studies/mine.ipynb"}, quickRun("lastfm")[2:]...)...)
	wantExecuted(t, u.path("out/mine.ipynb"))
	page := u.read("out/mine.html")
	_, footer, _ := strings.Cut(page, "<footer>")
	if strings.Contains(page, standInNotice) || strings.Count(footer, "SHA-256") < 2 || !strings.Contains(footer, "<dt>Seed") {
		t.Errorf("the report is on built-in data, or its footer lacks checksums or the seed:\n%.1000s", footer)
	}
}

func TestAFailedNotebookIsValidToo(t *testing.T) {
	u := analyst(t)
	var source strings.Builder
	must(t, ipynb.New(ipynb.Cell{Type: ipynb.Code, Source: "%%\nfmt.Print(\"\\xff\")\npanic(1)"}, ipynb.Cell{Type: ipynb.Code, Source: "%%"}).Write(&source))
	u.write("fails.ipynb", source.String())
	cmd := u.command("welmax", "run", "fails.ipynb")
	if printed, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(printed), "cell 1, line 3") {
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

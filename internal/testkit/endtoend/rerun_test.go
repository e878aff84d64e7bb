package endtoend

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/notebook/rerun"
	"github.com/welmax/welmax/internal/notebook/results"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

// recipient has report.html in an otherwise empty folder. The recipients' cache
// is not the authors', and never holds anything but the library's source.
func recipient(t *testing.T, page string) user {
	t.Helper()
	cache := filepath.Join(shared, "recipients")
	t.Cleanup(func() {
		if parts, _ := filepath.Glob(filepath.Join(cache, "*")); len(parts) > 1 {
			t.Errorf("a rerun left %v in the cache", parts)
		}
	})
	u := analyst(t).with(appdirs.CacheVariable + "=" + cache)
	u.write("report.html", page)
	return u
}

// wantFailure runs welmax, which must end with status 1 and print the words.
func wantFailure(u user, words string, arguments ...string) {
	u.t.Helper()
	cmd := u.command("welmax", arguments...)
	if printed, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(printed), words) {
		u.t.Errorf("welmax %v: %v, and no %q in\n%s", arguments, cmd.ProcessState, words, lastOf(printed))
	}
}

var (
	shownNumber = regexp.MustCompile(`(<td align="\w+">)(\d[\d,. ±]*<)`)
	packedFile  = regexp.MustCompile(`("gzip":"[^"]{20})[^"]{4}`)
)

// wantRerun checks that the report of a notebook with a packed file reruns for a
// recipient who has all the real data, and does not once it is altered.
func wantRerun(t *testing.T, page string) {
	t.Helper()
	if path := machinePath.FindString(page); path != "" {
		t.Errorf("the report shows the path%s", path)
	}
	u := recipient(t, page).withData()
	wantFailure(u, "--trust", "rerun", "report.html")
	u.run("welmax", "rerun", "report.html", "--trust", "--out", "again")

	u.write("report.html", packedFile.ReplaceAllString(page, "${1}AAAA"))
	wantFailure(u, "the packed file", "rerun", "report.html", "--trust")

	// The altered results are judged against the rerun above, which spares a third run of the notebook.
	altered, err := recipe.Parse([]byte(shownNumber.ReplaceAllString(page, "${1}9$2")))
	must(t, err)
	fresh, err := recipe.Read(u.path("again/" + strings.TrimSuffix(altered.Notebook.Name, ".ipynb") + ".html"))
	must(t, err)
	namesCell := func(d results.Difference) bool { return strings.HasPrefix(d.Place, "cell ") && d.Row != "" }
	if verdict := rerun.Judge(altered, fresh); verdict.Reproduced || !slices.ContainsFunc(verdict.Differences, namesCell) {
		t.Errorf("with other numbers: %+v", verdict)
	}
}

func (u user) writeNotebook(name string, cells ...string) {
	u.t.Helper()
	notebook := ipynb.New(ipynb.Cell{Type: ipynb.Code, Source: ipynb.Text(setUpCell(u.t))})
	for _, source := range cells {
		notebook.Cells = append(notebook.Cells, ipynb.Cell{Type: ipynb.Code, Source: ipynb.Text(source)})
	}
	var content strings.Builder
	must(u.t, ipynb.New(notebook.Cells...).Write(&content))
	u.write(name, content.String())
}

const ownFilesCell = `import "example.com/helper"
var network = ""
%%
note := kernelpkg.Must(os.ReadFile("note.txt"))
g := kernelpkg.Must(datasets.Graph(network))
kernelpkg.Show(kernelpkg.NewTable("Sizes", "what", "count").Add("nodes", g.Nodes()).Add(string(note), helper.Budget()))
kernelpkg.Check(datasets.WriteGraph(context.Background(), "copy.tsv", g))`

func TestANotebookWithItsOwnModuleAndFilesRerunsUntilOneIsAltered(t *testing.T) {
	t.Parallel()
	u := analyst(t)
	u.needModuleGraph()
	u.write("study/helper/go.mod", "module example.com/helper\n\ngo 1.26\n")
	u.write("study/helper/helper.go", "package helper\n\nfunc Budget() int { return 42 }\n")
	u.write("study/note.txt", "budget")
	u.write("private/edges.csv", "a,b\nb,c\n")
	u.writeNotebook("study/own.ipynb", `!*go work use "$GONB_DIR/helper"`, ownFilesCell)
	u.run("welmax", "run", u.path("study/own.ipynb"), "--set", "network="+u.path("private/edges.csv"),
		"--attach", "note.txt", "--out", u.path("out"))
	page := u.read("out/own.html")
	const command = "welmax run own.ipynb --set network=edges.csv --attach note.txt --out out<"
	if !strings.Contains(page, ">42<") || !strings.Contains(page, command) || strings.Contains(page, u.folder) {
		t.Errorf("the report lacks the module's result or its command, or shows the author's folder")
	}

	reader := recipient(t, page)
	wantFailure(reader, "helper/helper.go is missing", "rerun", "report.html", "--trust")
	reader.run("welmax", "rerun", "report.html", "--trust", "--data", u.folder, "--out", "again")
	if reader.read("again/copy.tsv") != u.read("study/copy.tsv") {
		t.Error("the rerun did not deliver the notebook's file")
	}
	reader.write("report.html", strings.Replace(page, ">42<", ">43<", 1))
	wantFailure(reader, "shown as 43", "rerun", "report.html", "--trust", "--data", u.folder)
	u.write("edges.csv", "a,b\nb,d\n")
	wantFailure(reader, "edges.csv has changed", "rerun", "report.html", "--trust", "--data", u.folder)
}

func TestARerunKeepsToRealDataAsItsReportDid(t *testing.T) {
	t.Parallel()
	u := analyst(t).withData()
	u.writeNotebook("real.ipynb", "%%\nkernelpkg.Show(kernelpkg.Must(datasets.GraphOrStandIn(context.Background(), `nethept`, nil)))")
	u.run("welmax", "run", "real.ipynb", "--pack")
	page := u.read("out/real.html")
	wantFailure(recipient(t, page), "welmax data get nethept", "rerun", "report.html", "--trust")
	recipient(t, page).run("welmax", "rerun", "report.html", "--trust", "--data", dataFolder(t))
}

const libraryCell = `%%
ctx := kernelpkg.Context()
made := kernelpkg.Must(reports.Run(ctx, "inner.ipynb", &reports.RunOptions{Pack: true, Set: []string{"network=edges.csv"}}))
kernelpkg.Check(os.Remove("edges.csv"))
kernelpkg.Show(made, kernelpkg.Must(reports.Rerun(ctx, made.Path, &reports.RerunOptions{Trust: true})))
kernelpkg.Show(kernelpkg.Must(reports.Rerun(ctx, "learned.html", nil)))
fmt.Println(kernelpkg.Must(reports.Extract(ctx, made.Path, "files")))
_, err := reports.Rerun(ctx, made.Path, nil)
kernelpkg.Show(err)`

func TestTheLibraryPacksAndReruns(t *testing.T) {
	t.Parallel()
	u := analyst(t)
	u.write("edges.csv", "a,b\nb,c\n")
	u.write("baskets.txt", "tea milk\ntea\n")
	u.run("welmax", "learn", "baskets.txt", "--report", "learned.html")
	u.writeNotebook("inner.ipynb", "var network = ``\n%%\nkernelpkg.Show(kernelpkg.Must(datasets.Graph(network)))")
	u.writeNotebook("outer.ipynb", libraryCell)
	u.run("welmax", "run", "outer.ipynb")
	page := u.read("out/outer.html")
	for _, words := range []string{
		"welmax run inner.ipynb --set network=edges.csv --pack", "inner.html is reproduced", "learned.html is reproduced",
		"[files/inner.ipynb files/edges.csv]", "runs its author",
	} {
		if !strings.Contains(page, words) {
			t.Errorf("the notebook does not show %q", words)
		}
	}
}

func TestAFrozenNotebookReportStillReruns(t *testing.T) {
	t.Parallel()
	frozen := filepath.Join(testenv.Root(t), "internal", "testkit", "compat", "testdata", "next", "notebook-report.html")
	recipient(t, read(t, frozen)).run("welmax", "rerun", "report.html", "--trust")
}

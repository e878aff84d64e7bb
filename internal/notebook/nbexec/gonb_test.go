package nbexec

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

const fails = "(fails)"

// gonbCases hold what GoNB v0.11.4 prints. Where Run prints something else, it must warn.
var gonbCases = []struct {
	name          string
	cells         []string
	gonb          string
	ours, warning string
	// quick cases run outside CI too.
	quick bool
}{
	{name: "variables in the order of their names", quick: true, gonb: "train 887 test 81\n", cells: []string{
		"import \"math/rand\"\nvar r = rand.New(rand.NewSource(1))\nvar train = r.Intn(1000)\nvar test = r.Intn(1000)\n" +
			"%%\nfmt.Println(`train`, train, `test`, test)",
	}},
	{name: "a list is parted and a tuple is not", gonb: "3 1 2 2\n2 9 1\n", cells: []string{
		"var n int\nfunc next() int { n++; return n }\nfunc twice() (int, int) { k := next(); return k, k }\n" +
			"var z, a int = next(), next()\nvar m, b = twice()\n%%\nfmt.Println(z, a, m, b)",
		"var a = 9\n%%\nfmt.Println(z, a, m)",
	}},
	{name: "a forgotten tuple is not computed", gonb: "computed\n5\n", cells: []string{
		"var a, b = func() (int, int) { fmt.Println(`computed`); return 1, 2 }()",
		"var a = 5\n%%\nb := 0\nfmt.Println(a + b)",
	}},
	{name: "a package clause with a comment", quick: true, gonb: "hi\n", cells: []string{
		"package main // demo\n\nimport \"fmt\"\nfunc main() { fmt.Println(`hi`) }",
	}},
	{name: "a script has no shell", quick: true, gonb: "$HOME x\n", cells: []string{
		`%%script awk "{ print \"$HOME\", $0 }"` + "\nx",
	}},
	{name: "a file keeps its last line break", gonb: "a\n\nend\n", cells: []string{
		"%%writefile f.txt\na\n", "!cat f.txt; echo end",
	}},
	{name: "a tuple", quick: true, gonb: fails, ours: "5 2\n", warning: "forgets b when a is replaced", cells: []string{
		"var a, b = func() (int, int) { return 1, 2 }()", "var a = 5\n%%\nfmt.Println(a, b)",
	}},
	{name: "%exec alone", quick: true, gonb: "", ours: "hello\n", warning: "only commands", cells: []string{
		"func hello() { fmt.Println(`hello`) }", "%exec hello",
	}},
	{name: "the first constant", gonb: fails, ours: "5 1\n", warning: "forgets b when a is replaced", cells: []string{
		"const (\n\ta = iota\n\tb\n)", "const a = 5\n%%\nfmt.Println(a, b)",
	}},
	{name: "a later constant", gonb: fails, ours: "0 5\n", warning: "list of constants", cells: []string{
		"const (\n\ta = iota\n\tb\n)", "const b = 5\n%%\nfmt.Println(a, b)",
	}},
	{name: "another kind", gonb: fails, ours: "2\n", warning: "`%rm a`", cells: []string{
		"var a = 1", "func a() int { return 2 }\n%%\nfmt.Println(a())",
	}},
	{name: "two blank imports", gonb: "false true\n", ours: "true true\n", warning: `drop "crypto/md5"`, cells: []string{
		"import (\n\t\"crypto\"\n\t_ \"crypto/md5\"\n\t_ \"crypto/sha1\"\n)\n" +
			"%%\nfmt.Println(crypto.MD5.Available(), crypto.SHA1.Available())",
	}},
	{name: "a name that begins with package", gonb: fails, ours: "3\n", warning: "drop line 2", cells: []string{
		"%%\npackages := 3\nfmt.Println(packages)",
	}},
	{name: "a script with a pipe", gonb: "x | tr x y\n", ours: "y\n", warning: "without a shell", cells: []string{
		"%%script echo x | tr x y",
	}},
	{name: "a short name in %env", gonb: fails, ours: "Set: A=\"b\"\n", warning: "one letter", cells: []string{"%env A=b"}},
	{name: "words after %%bash", gonb: fails, ours: "x\n", warning: "words after", cells: []string{"%%bash -e\necho x"}},
	{name: "a backslash", gonb: "ad\n", ours: "a\\d\n", warning: "garble", cells: []string{`%%script echo "a\d"`}},
}

// printed returns what a notebook wrote to a stream, or fails if a cell did.
func printed(notebook *ipynb.Notebook, stream string) string {
	var text strings.Builder
	for _, cell := range notebook.Cells {
		for _, output := range cell.Outputs {
			if output.Type == ipynb.Error {
				return fails
			}
			if output.Name == stream {
				text.WriteString(string(output.Text))
			}
		}
	}
	return text.String()
}

func TestRunPrintsWhatGoNBDoesOrWarns(t *testing.T) {
	testenv.Tool(t, "bash")
	testenv.Tool(t, "awk")
	for _, c := range gonbCases {
		t.Run(c.name, func(t *testing.T) {
			if !c.quick {
				testenv.Slow(t, "links a program for each cell")
			}
			t.Parallel()
			notebook := notebookOf(c.cells...)
			var warnings []string
			_, err := Run(t.Context(), notebook, Options{
				Folder: t.TempDir(), Library: testenv.Root(t),
				Warn: func(warning string) { warnings = append(warnings, warning) },
			})
			want := c.gonb
			if c.warning != "" {
				want = c.ours
			}
			if got := printed(notebook, "stdout"); err != nil || got != want {
				t.Errorf("got %q and %v, want %q", got, err, want)
			}
			shown := printed(notebook, "stderr")
			if c.warning == "" && (shown != "" || warnings != nil) {
				t.Errorf("warned %q and %q", shown, warnings)
			}
			if c.warning != "" && (len(warnings) != 1 || !strings.Contains(shown, c.warning)) {
				t.Errorf("warned %q and %q, want %q once", shown, warnings, c.warning)
			}
		})
	}
}

func TestTheRealGoNBPrintsWhatTheCasesSay(t *testing.T) {
	if _, err := exec.LookPath("gonb"); err != nil {
		t.Skip("needs gonb on PATH")
	}
	folder := t.TempDir()
	for _, name := range []string{"JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"} {
		t.Setenv(name, folder)
	}
	t.Setenv("GOPROXY", "off")
	execute := func(t *testing.T, name string, arguments ...string) {
		if out, err := exec.Command(name, arguments...).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
	}
	execute(t, "gonb", "--install", "--force_deps")
	for _, c := range gonbCases {
		t.Run(c.name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "case.ipynb")
			if err := atomicfile.Write(path, notebookOf(append([]string{"%noautoget"}, c.cells...)...).Write); err != nil {
				t.Fatal(err)
			}
			execute(t, testenv.Tool(t, "jupyter"), "nbconvert", "--execute", "--inplace", "--allow-errors", path)
			content, _ := os.ReadFile(path) // What cannot be read does not parse.
			executed, err := ipynb.Parse(content)
			if err != nil {
				t.Fatal(err)
			}
			if got := printed(executed, "stdout"); got != c.gonb {
				t.Errorf("GoNB prints %q, and the case says %q", got, c.gonb)
			}
		})
	}
}

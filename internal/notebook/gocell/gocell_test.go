package gocell

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestSplitFindsCommands(t *testing.T) {
	cell := Split(1, "%env A \"b c\"\r\nvar x = 1\n!echo a \\\n b\n//gonb:! *pwd\n %not\n%% -n 2\nx++")
	want := []Command{{1, "%env", `A "b c"`, ""}, {3, "!", "echo a   b", ""}, {5, "!*", "pwd", ""}, {7, "%%", "-n 2", ""}}
	if !reflect.DeepEqual(cell.Commands, want) {
		t.Errorf("got %+v", cell.Commands)
	}
	script := Split(1, "%%bash\n!not a command\nls")
	if script.HasCode() || !reflect.DeepEqual(script.Commands, []Command{{1, "%%bash", "", "!not a command\nls"}}) {
		t.Errorf("got %+v", script)
	}
	if got := (Command{Rest: `a "b c" "" k="x \"y\"" C:\dir`}).Words(); !slices.Equal(got, []string{"a", "b c", "", `k=x "y"`, `C:\dir`}) {
		t.Errorf("got the words %q", got)
	}
}

// check type-checks the program that some cells, which import nothing, add up to.
func check(t *testing.T, cells ...string) (*types.Package, error) {
	t.Helper()
	var scope Scope
	for i, source := range cells {
		if err := scope.Add(Split(i+1, source)); err != nil {
			return nil, err
		}
	}
	source, err := scope.Program(t.Context(), filepath.Join(t.TempDir(), "main.go"), nil)
	if err != nil {
		t.Fatal(err)
	}
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "main.go", source, 0)
	if err != nil {
		t.Fatalf("%v in\n%s", err, source)
	}
	return new(types.Config).Check("main", files, []*ast.File{file}, nil)
}

func TestLaterDeclarationsReplaceEarlierOnes(t *testing.T) {
	program, err := check(t,
		"package main\nconst (\n\tred = iota\n\tgreen\n\tblue\n)\nvar (\n\ta, b = 1, 2\n\tc = old()\n)\nfunc old() int { return 0 }\nfunc main() {}",
		"type box[T any] struct{}\nfunc (*box[T]) size() int { return 0 }\ntype bag int\nfunc (bag) size() int { return 0 }",
		"const green = `g`\nvar a, c = 0.5, true\ntype old string\nfunc (box[T]) size() bool { return true }",
		"var boxed, bagged = box[int]{}.size(), bag(0).size()\nfunc main() {}",
	)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"a": "float64", "b": "int", "c": "bool", "green": "untyped string", "boxed": "bool", "bagged": "int"} {
		if got := program.Scope().Lookup(name).Type().String(); got != want {
			t.Errorf("%s is a %s, want %s", name, got, want)
		}
	}
	if blue := program.Scope().Lookup("blue").(*types.Const).Val().String(); blue != "2" {
		t.Errorf("blue lost its place in the list: %s", blue)
	}
}

func TestErrorsNameCellAndLine(t *testing.T) {
	for want, cells := range map[Place][]string{
		{2, 4}: {"var a = 1", "%env A b\n\n// A comment.\nvar b string = a"},
		{1, 3}: {"var (\n\ta = 1\n\tb int = a\n)", "var a = `text`"},
		{1, 4}: {"!ls \\\n -l\nfunc f() {\n\tx := := 1\n}"},
	} {
		_, err := check(t, cells...)
		if err == nil {
			t.Fatalf("%q compiles", cells)
		}
		if message, places := Locate(err.Error()); len(places) == 0 || places[0] != want || !strings.HasPrefix(message, want.String()+": ") {
			t.Errorf("%q: got %q, want %v", cells, message, want)
		}
	}
}

func TestImportsAreKeptFoundAndDropped(t *testing.T) {
	var scope Scope
	for i, source := range []string{
		`import ("math/rand"; "os"; _ "embed"; j "encoding/json")`,
		`import "math/rand/v2"`,
		"var slices = []int{1}\n%%\n_ = []any{rand.N(2), j.Valid, utf8.Valid, uic.Each, len(slices)}",
	} {
		if err := scope.Add(Split(i+1, source)); err != nil {
			t.Fatal(err)
		}
	}
	source, err := scope.Program(t.Context(), filepath.Join(t.TempDir(), "main.go"), []string{"example.com/m/uic", "example.com/m/learn"})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for line := range strings.Lines(string(source)) {
		if spec, found := strings.CutPrefix(line, "import "); found {
			got = append(got, strings.TrimSpace(spec))
		}
	}
	slices.Sort(got)
	if want := []string{`"example.com/m/uic"`, `"flag"`, `"math/rand/v2"`, `"unicode/utf8"`, `_ "embed"`, `j "encoding/json"`}; !slices.Equal(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestSetWritesALiteralOfTheSameType(t *testing.T) {
	for _, c := range []struct{ source, value, want string }{
		{`var p = "a" // why`, `x "y", z`, `var p = "x \"y\", z" // why`},
		{"%env A b\r\nvar (\r\n\tq, p = `é`, 5_000\r\n)", "010", "%env A b\r\nvar (\r\n\tq, p = `é`, 10\r\n)"},
		{"const p = -0.5", "1", "const p = 1.0"},
		{"var p = 2 * 0.5", "1e-9", "var p = 1e-09"},
		{"var p uint64 = 1", "7", "var p uint64 = 7"},
		{"var p = int64(1)", "-7", "var p = int64(-7)"},
		{"var p = true", "false", "var p = false"},
		{"var p = 2 * time.Minute", "1m30s", "var p = 90 * time.Second"},
		{"var p = []int{\n1,\n}\n%%\nf()", "10, 20", "var p = []int{10, 20}\n%%\nf()"},
		{`var p = []string{"a"}`, "b,c d", `var p = []string{"b", "c d"}`},
		{`var p = []float64{1}`, "", `var p = []float64{}`},
		{"var p = 1", "1.5", `error: "1.5" is no int`},
		{"var p uint = 1", "-1", `error: "-1" is no uint`},
		{"var p = 0.5", "NaN", `error: "NaN" is no float64`},
		{"var p = []int{1}", "1,two", `error: "two" is no int`},
		{"var p = load()", "1", "error: is computed"},
		{"var p = 1 < 2", "1", "error: is computed"},
	} {
		parameters := Parameters(c.source)
		got, err := parameters[len(parameters)-1].Set(c.source, c.value)
		if want, fails := strings.CutPrefix(c.want, "error: "); fails != (err != nil) || fails && !strings.Contains(err.Error(), want) || !fails && got != want {
			t.Errorf("%q set to %q: got %q, %v; want %q", c.source, c.value, got, err, c.want)
		}
	}
}

func FuzzCell(f *testing.F) {
	f.Add("%env A b\nvar (a, b = 1, []int{2})\n//go:noinline\nfunc init_x() {}\n%%\nf()", "var b = 1")
	f.Add("//line x:90\nvar a = 1", "%exec f\n!ls \\")
	f.Fuzz(func(t *testing.T, first, second string) {
		var scope Scope
		for _, source := range []string{first, second} {
			_ = scope.Add(Split(1, source))
			for _, p := range Parameters(source) {
				if changed, err := p.Set(source, "1"); err == nil && len(Parameters(changed)) != len(Parameters(source)) {
					t.Errorf("setting %s gives %q", p.Name, changed)
				}
			}
		}
		if _, err := parser.ParseFile(token.NewFileSet(), "", assemble(nil, scope.body()), 0); err != nil {
			t.Errorf("%v in\n%s", err, scope.body())
		}
	})
}

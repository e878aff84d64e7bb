package cachekey

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/cache/embedsrc"
)

const cell = `package main
import ("fmt"; "math"; "math/rand/v2"; "os"; "time"; nb "github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/datasets")
const (first = iota; second)
var ctx = nb.Context()
var bonus = 2 * time.Second
var budgets = []int{1}
var counter = 0
type scale float64
type alias = scale
func (alias) String() string { return "scale" }
func (s scale) apply(x float64) float64 { return math.Sqrt(x) }
func helper() int { _ = ctx; return second + int(bonus) }
func solve(budgets []int) float64 { return scale(1).apply(float64(helper() + budgets[0])) /*BODY*/ }
func unrelated() { counter++; fmt.Println("x") }
func main() { bonus := 1; bonus = 2 /*MAIN*/ }
`

func sourcesOfSolve(t *testing.T, old, changed string) (map[string][]string, error) {
	t.Helper()
	if !strings.Contains(cell, old) {
		t.Fatalf("the cell has no %q", old)
	}
	p, err := parseProgram(strings.Replace(cell, old, changed, 1))
	if err != nil {
		t.Fatal(err)
	}
	return p.reachableFrom("solve")
}

func TestOnlyCodeThatAFunctionReachesChangesItsKey(t *testing.T) {
	original, err := sourcesOfSolve(t, "", "")
	if err != nil {
		t.Fatal(err)
	}
	for _, edit := range []struct {
		old, changed string
		matters      bool
	}{
		{"budgets[0]", "budgets[1]", true},
		{"second + int", "second - int", true},
		{`"scale"`, `"factor"`, true},
		{"math.Sqrt", "math.Cbrt", true},
		{"first = iota", "first = iota + 1", true},
		{"2 * time", "3 * time", true},
		{`Println("x")`, `Println("y")`, false},
		{"[]int{1}", "[]int{2}", false},
		{"/*MAIN*/", "; solve(nil)", false},
	} {
		sources, err := sourcesOfSolve(t, edit.old, edit.changed)
		if err != nil || reflect.DeepEqual(sources, original) == edit.matters {
			t.Errorf("%+v: got %v, %v", edit, sources, err)
		}
	}
}

func TestAFunctionThatDependsOnMoreThanItsArgumentsIsRefused(t *testing.T) {
	for _, c := range []struct{ old, changed, cause string }{
		{"/*BODY*/", `; os.ReadFile("f")`, "os.ReadFile"},
		{"/*BODY*/", `; datasets.Graph("f")`, "datasets.Graph"},
		{"/*BODY*/", "; time.Now()", "time.Now"},
		{"/*BODY*/", "; rand.IntN(2)", "rand.IntN"},
		{"/*BODY*/", "; nb.Show()", "nb.Show"},
		{"/*BODY*/", "; unknown.Call()", "unknown.Call"},
		{"/*BODY*/", "; _ = counter", "variable counter"},
		{"return second", "return budgets[0] + second", "variable budgets"},
		{"2 * time.Second", "len(os.Args)", "variable bonus"},
		{"bonus = 2 * time.Second", "bonus int", "variable bonus"},
		{"counter++", "bonus++", "variable bonus"},
		{"counter++", "_ = &bonus", "variable bonus"},
		{"counter++", "for bonus = range 3 {}", "variable bonus"},
	} {
		if _, err := sourcesOfSolve(t, c.old, c.changed); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

// A new function of the library that takes a file must be named as such, or else it would be kept.
func TestNoLibraryFunctionThatTakesAPathCountsAsPure(t *testing.T) {
	found := 0
	for _, imported := range embedsrc.Packages() {
		names, _ := fs.Glob(embedsrc.Files, path.Join(strings.TrimPrefix(imported, embedsrc.Module+"/"), "*.go"))
		for _, name := range names {
			source, _ := fs.ReadFile(embedsrc.Files, name)
			file, err := parser.ParseFile(token.NewFileSet(), name, source, 0)
			if err != nil {
				t.Fatal(err)
			}
			for _, declaration := range file.Decls {
				function, ok := declaration.(*ast.FuncDecl)
				if !ok || !function.Name.IsExported() || !takesPath(function) {
					continue
				}
				found++
				if isPure(imported, function.Name.Name) {
					t.Errorf("%s in %s takes a file", function.Name, name)
				}
			}
		}
	}
	if found == 0 {
		t.Error("no function with a path was found")
	}
}

func takesPath(function *ast.FuncDecl) bool {
	for _, parameter := range function.Type.Params.List {
		for _, name := range parameter.Names {
			isText := types.ExprString(parameter.Type) == "string"
			if isText && slices.Contains([]string{"path", "source", "file", "folder"}, name.Name) {
				return true
			}
		}
	}
	return false
}

package optionnames

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/testkit/testenv"
)

func TestFlagsBecomeGoOptions(t *testing.T) {
	for message, want := range map[string]string{
		"arcs run backwards; --reverse turns them": "arcs run backwards; GraphOptions.Reverse turns them",
		"pass --header yes or --header no":         `set TextOptions.Header = "yes" or TextOptions.Header = "no"`,
		"pass --columns 'a+b,c' to split them":     `set TextOptions.Columns = []string{"a+b", "c"} to split them`,
		"or pass --columns SOURCE,TARGET":          `or set TextOptions.Columns = []string{"SOURCE", "TARGET"}`,
		"--columns lists 4":                        "TextOptions.Columns lists 4",
		"raise the effort (--effort) to 3":         "raise the effort (ExplainSettings.Effort) to 3",
		`pass --attribute "w" with --periods 12`:   `set GraphOptions.Attribute = "w" with InfluenceSettings.Periods = 12`,

		`no node "a --reverse"; a--reverse`:         `no node "a --reverse"; a--reverse`,
		"run welmax info --graph a --reverse first": "run welmax info --graph a --reverse first",
	} {
		if got := Reword(message); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTheCommandKeepsItsFlags(t *testing.T) {
	KeepFlags()
	defer keepFlags.Store(false)
	if got := Reword("pass --reverse"); got != "pass --reverse" {
		t.Errorf("got %s", got)
	}
}

// inspectLibrary visits the source of every package whose messages can reach a cell.
func inspectLibrary(t *testing.T, visit func(path string, node ast.Node)) {
	commandOnly := []string{"cmd", "internal/notebook", "internal/testkit", "internal/render/optionnames"}
	root := testenv.Root(t)
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		if slices.Contains(commandOnly, path) || path != "." && entry.IsDir() && entry.Name()[0] == '.' {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(root, path), nil, parser.SkipObjectResolution)
		if err == nil {
			for node := range ast.Preorder(file) {
				visit(path, node)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestEveryFlagInTheLibrarysMessagesHasAGoOptionThatExists(t *testing.T) {
	declared := map[string]bool{}
	mentions := 0
	inspectLibrary(t, func(path string, node ast.Node) {
		switch node := node.(type) {
		case *ast.BasicLit:
			text, _ := strconv.Unquote(node.Value) // A number holds no flag.
			if !strings.Contains(text, "--") {
				return
			}
			for _, parts := range mention().FindAllStringSubmatch(text, -1) {
				if flag := parts[2]; flag != "" && inGo[flag] == "" {
					t.Errorf("%s names --%s; add its Go option to inGo in optionnames.go", path, flag)
				}
				mentions++
			}
		case *ast.FuncDecl:
			declared[filepath.Base(filepath.Dir(path))+"."+node.Name.Name] = true
		case *ast.TypeSpec:
			if fields, isStruct := node.Type.(*ast.StructType); isStruct {
				for _, field := range fields.Fields.List {
					for _, name := range field.Names {
						declared[name.Name] = true
						declared[node.Name.Name+"."+name.Name] = true
					}
				}
			}
		}
	})
	if mentions < len(inGo) {
		t.Errorf("only %d messages name a flag", mentions)
	}
	for flag, option := range inGo {
		if !declared[option] {
			t.Errorf("--%s stands for %s, which the library does not declare", flag, option)
		}
	}
}

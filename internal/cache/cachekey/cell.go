package cachekey

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"github.com/welmax/welmax/internal/cache/embedsrc"
)

// cellKey covers the source of a top-level name and of all that it refers to,
// but not the rest of the program, so it is the same in every cell.
func cellKey(declared string) (Key, error) {
	p, err := runningProgram()
	if err != nil {
		return "", err
	}
	sources, err := p.reachableFrom(declared)
	if err != nil {
		return "", err
	}
	return library().With(sources), nil
}

// runningProgram parses the file that GoNB or `welmax run` compiled this program from.
var runningProgram = sync.OnceValues(func() (*program, error) {
	folder := os.Getenv("GONB_TMP_DIR")
	executable, _ := os.Executable() // Without it, no folder matches.
	built, builtErr := os.Stat(folder)
	running, runningErr := os.Stat(filepath.Dir(executable))
	source, sourceErr := os.ReadFile(filepath.Join(folder, "main.go"))
	if cmp.Or(builtErr, runningErr, sourceErr) != nil || !os.SameFile(built, running) {
		return nil, errors.New("outside a notebook your own code cannot be checked for changes; " +
			"keep the library's functions that it calls")
	}
	entries, _ := os.ReadDir(folder) // It was just read from.
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".go" && entry.Name() != "main.go" {
			return nil, fmt.Errorf("the code in %s cannot be checked; move it into a cell", entry.Name())
		}
	}
	return parseProgram(string(source))
})

// program is a main package of one file.
type program struct {
	source string
	files  *token.FileSet
	file   *ast.File
	// imports gives the path for each package's name.
	imports map[string]string
	// declarations has the nodes of each top-level name. A type's include its methods.
	declarations map[string][]ast.Node
	// variables are the top-level ones, and assigned those that some statement may change.
	variables map[string]*ast.ValueSpec
	assigned  map[string]bool
}

func parseProgram(source string) (*program, error) {
	p := &program{
		source: source, files: token.NewFileSet(), imports: map[string]string{},
		declarations: map[string][]ast.Node{}, variables: map[string]*ast.ValueSpec{}, assigned: map[string]bool{},
	}
	var err error
	if p.file, err = parser.ParseFile(p.files, "main.go", source, 0); err != nil {
		return nil, err
	}
	for _, spec := range p.file.Imports {
		imported, _ := strconv.Unquote(spec.Path.Value) // The parser has checked it.
		name := path.Base(strings.TrimSuffix(imported, "/v2"))
		if spec.Name != nil {
			name = spec.Name.Name
		}
		if name == "." {
			return nil, fmt.Errorf("the names from %q cannot be followed; import it without the dot", imported)
		}
		p.imports[name] = imported
	}
	for _, declaration := range p.file.Decls {
		p.declare(declaration)
	}
	ast.Inspect(p.file, p.noteAssignments)
	return p, nil
}

func (p *program) declare(declaration ast.Decl) {
	add := func(name *ast.Ident, node ast.Node) {
		p.declarations[name.Name] = append(p.declarations[name.Name], node)
	}
	if function, ok := declaration.(*ast.FuncDecl); ok {
		add(ownerOf(function), function)
		return
	}
	group := declaration.(*ast.GenDecl)
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			add(spec.Name, spec)
			if aliased, isName := spec.Type.(*ast.Ident); isName && spec.Assign.IsValid() && aliased.Obj != nil {
				add(aliased, spec) // Its methods may be declared on the alias.
			}
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				if group.Tok == token.CONST {
					add(name, group) // A constant's value may follow from its place.
				} else {
					add(name, spec)
					p.variables[name.Name] = spec
				}
			}
		}
	}
}

// ownerOf returns the name of a method's type, or a function's own.
func ownerOf(function *ast.FuncDecl) *ast.Ident {
	if function.Recv != nil {
		for node := range ast.Preorder(function.Recv.List[0].Type) {
			if name, ok := node.(*ast.Ident); ok {
				return name
			}
		}
	}
	return function.Name
}

func (p *program) noteAssignments(node ast.Node) bool {
	var targets []ast.Expr
	switch node := node.(type) {
	case *ast.AssignStmt:
		targets = node.Lhs
	case *ast.IncDecStmt:
		targets = []ast.Expr{node.X}
	case *ast.RangeStmt:
		targets = []ast.Expr{node.Key, node.Value}
	case *ast.UnaryExpr:
		if node.Op == token.AND {
			targets = []ast.Expr{node.X}
		}
	}
	for _, target := range targets {
		if name, ok := ast.Unparen(target).(*ast.Ident); ok && !p.isLocal(name) {
			p.assigned[name.Name] = true
		}
	}
	return true
}

// isLocal reports whether a name is declared inside a function. The parser's
// resolution errs only on the keys of struct literals, which it may take for variables.
//
//nolint:staticcheck // Its successor, go/types, would be linked into every cell.
func (p *program) isLocal(name *ast.Ident) bool {
	return name.Obj != nil && name.Obj != p.file.Scope.Lookup(name.Name)
}

// reachableFrom returns the source of a name and of all that it uses, by name.
func (p *program) reachableFrom(root string) (map[string][]string, error) {
	if p.declarations[root] == nil {
		return nil, fmt.Errorf("%s is not declared at the top of a cell; move it there", root)
	}
	sources := map[string][]string{}
	for queue := []string{root}; len(queue) > 0; queue = queue[1:] {
		name := queue[0]
		if sources[name] != nil {
			continue
		}
		if spec := p.variables[name]; spec != nil && (p.assigned[name] || !p.isImmutable(spec)) {
			return nil, fmt.Errorf("it uses the variable %s, whose value may change; pass that as an argument", name)
		}
		for _, node := range p.declarations[name] {
			used, packages, err := p.uses(node)
			if err != nil {
				return nil, err
			}
			queue = append(queue, used...)
			sources[name] = append(sources[name], p.text(node), strings.Join(packages, " "))
		}
	}
	return sources, nil
}

func (p *program) text(node ast.Node) string {
	file := p.files.File(node.Pos())
	return p.source[file.Offset(node.Pos()):file.Offset(node.End())]
}

// uses lists the top-level names and the packages that a declaration mentions.
func (p *program) uses(declaration ast.Node) (names, packages []string, err error) {
	selected := map[*ast.Ident]bool{}
	for node := range ast.Preorder(declaration) {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			selected[node.Sel] = true
			imported, isPackage := p.packageOf(node)
			if isPackage && !isPure(imported, node.Sel.Name) || node.Sel.Name == "Save" {
				return nil, nil, fmt.Errorf("it uses %s, which may read or change something outside it; "+
					"do that first, and pass what it needs as an argument", p.text(node))
			}
			if isPackage {
				packages = append(packages, imported)
			}
		case *ast.Ident:
			if !selected[node] && !p.isLocal(node) && node.Name != "_" && p.declarations[node.Name] != nil {
				names = append(names, node.Name)
			}
		}
	}
	return names, packages, nil
}

// packageOf returns the path of the package that a selector names. It is empty
// for a package whose name is not that of its folder.
func (p *program) packageOf(selector *ast.SelectorExpr) (imported string, isPackage bool) {
	name, ok := selector.X.(*ast.Ident)
	if !ok || p.isLocal(name) || p.declarations[name.Name] != nil {
		return "", false
	}
	return p.imports[name.Name], true
}

// isImmutable reports whether nothing but an assignment can change a variable.
// That rules out slices, maps, pointers, and types with methods of their own.
func (p *program) isImmutable(spec *ast.ValueSpec) bool {
	if spec.Type != nil {
		name, isName := spec.Type.(*ast.Ident)
		if !isName || p.declarations[name.Name] != nil {
			return false
		}
	}
	for _, value := range spec.Values {
		if !p.isPlainValue(value) {
			return false
		}
	}
	return len(spec.Values) > 0 // One without a value may be filled by go:embed.
}

func (p *program) isPlainValue(value ast.Expr) bool {
	switch value := ast.Unparen(value).(type) {
	case *ast.BasicLit:
		return true
	case *ast.Ident:
		return value.Name == "true" || value.Name == "false"
	case *ast.UnaryExpr:
		return p.isPlainValue(value.X)
	case *ast.BinaryExpr:
		return p.isPlainValue(value.X) && p.isPlainValue(value.Y)
	case *ast.SelectorExpr:
		_, isPackage := p.packageOf(value)
		return isPackage
	case *ast.CallExpr:
		if function, ok := value.Fun.(*ast.SelectorExpr); ok {
			imported, _ := p.packageOf(function)
			name := function.Sel.Name
			return imported == embedsrc.Module+"/kernelpkg" && (name == "Context" || name == "Keep")
		}
	}
	return false
}

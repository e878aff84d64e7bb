package gocell

import (
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"strings"
)

// Scope is the declarations that earlier cells left. The zero value is empty.
type Scope struct {
	imports      []importSpec
	declarations []declaration
}

// declaration is source text that stands on its own at the top of a file.
type declaration struct {
	text string
	// names locates in text each name that is still declared here. A method's name is Type~Method.
	names map[string]span
}

type span struct{ from, to int }

// Add remembers the cell's declarations, in place of earlier ones of the same
// names. The main function of an earlier cell is forgotten.
func (s *Scope) Add(cell Cell) error {
	parsed, err := cell.parse()
	if err != nil {
		return err
	}
	s.Forget("main")
	for _, spec := range parsed.file.Imports {
		imported := parsed.importOf(spec)
		s.Forget(imported.key())
		s.imports = append(s.imports, imported)
	}
	for _, node := range parsed.file.Decls {
		for _, declared := range parsed.declarationsOf(node) {
			for name := range declared.names {
				s.Forget(name)
			}
			s.declarations = append(s.declarations, declared)
		}
	}
	return nil
}

// Forget drops a name and reports whether it was known. Where other names
// share its declaration, as in a list of constants, it becomes the blank name.
func (s *Scope) Forget(name string) bool {
	if i := slices.IndexFunc(s.imports, func(spec importSpec) bool { return spec.key() == name }); i >= 0 {
		s.imports = slices.Delete(s.imports, i, i+1)
		return true
	}
	for i, d := range s.declarations {
		at, found := d.names[name]
		if !found {
			continue
		}
		delete(d.names, name)
		if len(d.names) == 0 {
			s.declarations = slices.Delete(s.declarations, i, i+1)
		} else {
			s.declarations[i].text = d.renamed(at, "_")
		}
		return true
	}
	return false
}

// Names lists what is remembered, in alphabetical order.
func (s *Scope) Names() []string {
	var names []string
	for _, spec := range s.imports {
		names = append(names, spec.key())
	}
	for _, d := range s.declarations {
		names = slices.AppendSeq(names, maps.Keys(d.names))
	}
	slices.Sort(names)
	return slices.DeleteFunc(names, func(name string) bool { return name == "main" })
}

// body is every declaration but the imports. A function init_x becomes an
// init function, and these run in the order of their names.
func (s *Scope) body() string {
	var body strings.Builder
	inits := map[string]string{}
	hasMain := false
	for _, d := range s.declarations {
		text := d.text + "\n"
		for name, at := range d.names {
			hasMain = hasMain || name == "main"
			if strings.HasPrefix(name, "init_") && strings.HasSuffix(d.text[:at.from], "func ") {
				inits[name], text = d.renamed(at, "init")+"\n", ""
			}
		}
		body.WriteString(text)
	}
	for _, name := range slices.Sorted(maps.Keys(inits)) {
		body.WriteString(inits[name])
	}
	if !hasMain {
		body.WriteString("func main() {}\n")
	}
	return body.String()
}

// renamed pads the new name, so that other names stay where they are.
func (d declaration) renamed(at span, name string) string {
	return d.text[:at.from] + name + strings.Repeat(" ", at.to-at.from-len(name)) + d.text[at.to:]
}

// declarationsOf parts a group of variables or types into its members, so that
// a replaced variable is no longer computed. Constants stay together for iota.
func (s syntax) declarationsOf(node ast.Decl) []declaration {
	if function, ok := node.(*ast.FuncDecl); ok {
		return []declaration{s.cut("", function.Doc, function, receiverPrefix(function), function.Name)}
	}
	group := node.(*ast.GenDecl)
	if group.Tok == token.IMPORT {
		return nil
	}
	if group.Tok == token.CONST || !group.Lparen.IsValid() {
		return []declaration{s.cut("", group.Doc, group, "", namesOf(group.Specs...)...)}
	}
	var members []declaration
	for _, spec := range group.Specs {
		members = append(members, s.cut(group.Tok.String()+"\n", nil, spec, "", namesOf(spec)...))
	}
	return members
}

// cut copies a node, with the compiler directives above it.
func (s syntax) cut(keyword string, doc *ast.CommentGroup, node ast.Node, namePrefix string, names ...*ast.Ident) declaration {
	start := node.Pos()
	if doc != nil {
		if i := slices.IndexFunc(doc.List, func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, "//go:") }); i >= 0 {
			start = doc.List[i].Pos()
		}
	}
	head := keyword + s.markAt(start)
	d := declaration{text: head + s.between(start, node.End()), names: map[string]span{}}
	for _, name := range names {
		if from := len(head) + int(name.Pos()-start); name.Name != "_" {
			d.names[namePrefix+name.Name] = span{from, from + len(name.Name)}
		}
	}
	return d
}

func namesOf(specs ...ast.Spec) []*ast.Ident {
	var names []*ast.Ident
	for _, spec := range specs {
		switch spec := spec.(type) {
		case *ast.ValueSpec:
			names = append(names, spec.Names...)
		case *ast.TypeSpec:
			names = append(names, spec.Name)
		}
	}
	return names
}

// receiverPrefix is "Type~" for a method, and "" for a function.
func receiverPrefix(function *ast.FuncDecl) string {
	if function.Recv == nil || len(function.Recv.List) == 0 {
		return ""
	}
	for node := range ast.Preorder(function.Recv.List[0].Type) {
		if name, ok := node.(*ast.Ident); ok {
			return name.Name + "~"
		}
	}
	return ""
}

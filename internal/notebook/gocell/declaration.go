package gocell

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// declaration is source text that stands on its own at the top of a file.
type declaration struct {
	kind token.Token
	text string
	// first is the name that GoNB files the declaration under, and sorts it by.
	first string
	// names locates in text each name that is still declared here. A method's name is Type~Method.
	names map[string]span
	// lostWith is the replaced name with which GoNB has forgotten the others, or "".
	lostWith string
}

type span struct{ from, to int }

// renamed pads the new name, so that other names stay where they are.
func (d declaration) renamed(at span, name string) string {
	return d.text[:at.from] + name + strings.Repeat(" ", at.to-at.from-len(name)) + d.text[at.to:]
}

// declarationsOf parts a group of variables or types into its members, so that
// a replaced variable is no longer computed. Constants stay together for iota.
func (s syntax) declarationsOf(node ast.Decl) []declaration {
	if function, ok := node.(*ast.FuncDecl); ok {
		return []declaration{s.cut(token.FUNC, function.Doc, function, receiverPrefix(function), function.Name)}
	}
	group := node.(*ast.GenDecl)
	switch group.Tok {
	case token.IMPORT:
		return nil
	case token.CONST:
		return []declaration{s.cut(group.Tok, group.Doc, group, "", namesOf(group.Specs...)...)}
	}
	var members []declaration
	for _, spec := range group.Specs {
		variables, _ := spec.(*ast.ValueSpec)
		switch {
		case variables != nil && isSeparable(variables):
			members = append(members, s.separately(variables)...)
		case group.Lparen.IsValid():
			members = append(members, s.cut(group.Tok, nil, spec, "", namesOf(spec)...))
		default:
			members = append(members, s.cut(group.Tok, group.Doc, group, "", namesOf(spec)...))
		}
	}
	return members
}

func isSeparable(variables *ast.ValueSpec) bool {
	return len(variables.Names) > 1 && (variables.Values == nil || len(variables.Values) == len(variables.Names))
}

// separately turns `var a, b = x, y` into a declaration for each name.
func (s syntax) separately(variables *ast.ValueSpec) []declaration {
	var members []declaration
	for i, name := range variables.Names {
		member := s.cut(token.VAR, nil, &ast.ValueSpec{Names: []*ast.Ident{name}}, "", name)
		if variables.Type != nil {
			member.text += " " + s.between(variables.Type.Pos(), variables.Type.End())
		}
		if variables.Values != nil {
			value := variables.Values[i]
			member.text += fmt.Sprintf(" =\n%s%s", s.markAt(value.Pos()), s.between(value.Pos(), value.End()))
		}
		members = append(members, member)
	}
	return members
}

// cut copies a node, with the compiler directives above it.
func (s syntax) cut(
	kind token.Token, doc *ast.CommentGroup, node ast.Node, prefix string, names ...*ast.Ident,
) declaration {
	start := node.Pos()
	if doc != nil {
		isDirective := func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, "//go:") }
		if i := slices.IndexFunc(doc.List, isDirective); i >= 0 {
			start = doc.List[i].Pos()
		}
	}
	head := s.markAt(start)
	if _, inGroup := node.(ast.Spec); inGroup {
		head = kind.String() + "\n" + head
	}
	d := declaration{kind: kind, text: head + s.between(start, node.End()), names: map[string]span{}}
	for i, name := range names {
		if i == 0 {
			d.first = prefix + name.Name
		}
		if name.Name != "_" {
			from := len(head) + int(name.Pos()-start)
			d.names[prefix+name.Name] = span{from, from + len(name.Name)}
		}
	}
	if d.first == "_" {
		d.first = "_~" // As in GoNB, after the names that only begin with an underscore.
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

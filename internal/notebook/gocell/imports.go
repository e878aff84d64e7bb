package gocell

import (
	"cmp"
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/imports"
)

// common are packages whose names nothing else in the standard library has.
// Offering them saves most cells a search, which has to start the go command.
var common = strings.Fields("cmp context errors flag fmt log maps math os slices sort strconv strings time")

type importSpec struct {
	alias, path string
	// mark places the import in its cell, if it is from one.
	mark string
}

func newImport(spec *ast.ImportSpec) importSpec {
	path, _ := strconv.Unquote(spec.Path.Value) // The parser has checked it.
	if spec.Name == nil {
		return importSpec{path: path}
	}
	return importSpec{alias: spec.Name.Name, path: path}
}

func (s syntax) importOf(spec *ast.ImportSpec) importSpec {
	imported := newImport(spec)
	imported.mark = s.markAt(spec.Pos())
	return imported
}

var lastElement = regexp.MustCompile(`(?:^|/)(?:go-)?(\w+)[^/]*?(?:/v\d+)?$`)

// key is the name under which an import is remembered.
func (i importSpec) key() string {
	if i.alias == "_" || i.alias == "." {
		return i.alias + "~" + i.path
	}
	if match := lastElement.FindStringSubmatch(i.path); i.alias == "" && match != nil {
		return match[1]
	}
	return cmp.Or(i.alias, i.path)
}

// Program returns the source of a main package with all that is remembered.
// Unused imports are left out and missing ones found, first among the offered paths.
func (s *Scope) Program(ctx context.Context, filename string, offered []string) ([]byte, error) {
	candidates := slices.Clone(s.imports)
	for _, path := range slices.Concat(offered, common) {
		offer := importSpec{path: path}
		if !slices.ContainsFunc(candidates, func(spec importSpec) bool { return spec.key() == offer.key() }) {
			candidates = append(candidates, offer)
		}
	}
	body := s.body()
	// The result is reformatted, which would move lines, so only its imports are taken.
	fixed, err := fixImports(ctx, filename, assemble(candidates, body))
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(token.NewFileSet(), filename, fixed, parser.ImportsOnly)
	if err != nil {
		return nil, err
	}
	var needed []importSpec
	for _, spec := range file.Imports {
		imported := newImport(spec)
		samePath := func(spec importSpec) bool { return spec.path == imported.path }
		if i := slices.IndexFunc(s.imports, samePath); i >= 0 {
			imported.mark = s.imports[i].mark
		}
		needed = append(needed, imported)
	}
	return assemble(needed, body), nil
}

// fixImports stops waiting when ctx ends, since the search for an unknown package can take seconds.
func fixImports(ctx context.Context, filename string, source []byte) ([]byte, error) {
	var fixed []byte
	done := make(chan error, 1)
	go func() {
		var err error
		fixed, err = imports.Process(filename, source, nil)
		done <- err
	}()
	select {
	case err := <-done:
		return fixed, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func assemble(specs []importSpec, body string) []byte {
	source := []byte("package main\n")
	for _, spec := range specs {
		source = fmt.Appendf(source, "%simport %s %q\n", spec.mark, spec.alias, spec.path)
	}
	return append(source, body...)
}

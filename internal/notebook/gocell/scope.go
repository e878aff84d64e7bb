package gocell

import (
	"cmp"
	"fmt"
	"go/parser"
	"go/token"
	"maps"
	"slices"
	"strings"
)

// Scope is the declarations that earlier cells left. The zero value is empty.
type Scope struct {
	imports      []importSpec
	declarations []declaration
	// warnings say where the program differs from GoNB's. Those before told were handed out.
	warnings []string
	told     int
}

// Add remembers the cell's declarations, in place of earlier ones of the same
// names. The main function of an earlier cell is forgotten.
func (s *Scope) Add(cell Cell) error {
	parsed, err := cell.parse()
	if err != nil {
		return err
	}
	s.Forget("main")
	for _, spec := range parsed.file.Imports {
		s.addImport(parsed.importOf(spec))
	}
	var added []declaration
	for _, node := range parsed.file.Decls {
		added = append(added, parsed.declarationsOf(node)...)
	}
	s.warnOfClashes(added)
	for _, declared := range added {
		for _, name := range slices.Sorted(maps.Keys(declared.names)) {
			s.Forget(name)
		}
		s.declarations = append(s.declarations, declared)
	}
	return nil
}

func (s *Scope) addImport(imported importSpec) {
	s.Forget(imported.key())
	for _, earlier := range s.imports {
		if earlier.alias == "_" && imported.alias == "_" {
			s.warn("GoNB keeps only the last import named _, and would drop %q for %q; "+
				"import it under its name and use something of it", earlier.path, imported.path)
		}
	}
	s.imports = append(s.imports, imported)
}

// warnOfClashes finds the replacements that GoNB does not make, so that it declares a name twice.
func (s *Scope) warnOfClashes(added []declaration) {
	kinds := map[string]token.Token{}
	for _, d := range added {
		for name := range d.names {
			kinds[name] = d.kind
		}
		if d.kind == token.VAR && strings.Contains(d.text, "\n//go:embed ") {
			s.warn("GoNB drops the //go:embed above %s and leaves it empty; read the file with os.ReadFile", d.first)
		}
	}
	for _, old := range s.declarations {
		_, firstReplaced := kinds[old.first]
		for _, name := range slices.Sorted(maps.Keys(old.names)) {
			switch kind, replaced := kinds[name]; {
			case replaced && kind != old.kind:
				s.warn("GoNB would fail, as it keeps the earlier %v %s beside this %v; put `%%rm %[2]s` above it",
					old.kind, name, kind)
			case replaced && kind == token.CONST && !firstReplaced && old.lostWith == "":
				s.warn("GoNB would fail, as it keeps the earlier %s in its list of constants; "+
					"declare the whole list again", name)
			}
		}
	}
}

// Forget drops a name and reports whether it was known. Where other names
// share its declaration, as in a list of constants, it becomes the blank name.
func (s *Scope) Forget(name string) bool {
	if i := slices.IndexFunc(s.imports, func(spec importSpec) bool { return spec.key() == name }); i >= 0 {
		s.imports = slices.Delete(s.imports, i, i+1)
		return true
	}
	for i := range s.declarations {
		d := &s.declarations[i]
		at, found := d.names[name]
		if !found {
			continue
		}
		delete(d.names, name)
		if len(d.names) == 0 {
			s.declarations = slices.Delete(s.declarations, i, i+1)
			return true
		}
		d.text = d.renamed(at, "_")
		if d.kind == token.VAR || name == d.first {
			d.lostWith = cmp.Or(d.lostWith, name)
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

// NewWarnings returns the warnings since the last call. Each is given once.
func (s *Scope) NewWarnings() []string {
	untold := s.warnings[s.told:]
	s.told = len(s.warnings)
	return untold
}

func (s *Scope) warn(format string, arguments ...any) {
	if warning := fmt.Sprintf(format, arguments...); !slices.Contains(s.warnings, warning) {
		s.warnings = append(s.warnings, warning)
	}
}

// body is every declaration but the imports. What GoNB has forgotten is left
// out as it is there, unless the program cannot do without it.
func (s *Scope) body() string {
	var included, lost []declaration
	for _, d := range s.declarations {
		if d.lostWith == "" {
			included = append(included, d)
		} else {
			lost = append(lost, d)
		}
	}
	for len(lost) > 0 {
		at, name := firstNeeded(lost, render(included))
		if at < 0 {
			break
		}
		s.warn("GoNB would fail, as it forgets %s when %s is replaced; declare them again together, or each by itself",
			name, lost[at].lostWith)
		included = append(included, lost[at])
		lost = slices.Delete(lost, at, at+1)
	}
	return render(included)
}

// firstNeeded finds a declaration of a name that body uses but lacks, or returns -1.
func firstNeeded(declarations []declaration, body string) (at int, name string) {
	file, err := parser.ParseFile(token.NewFileSet(), "", "package main\n"+body, 0)
	if err != nil {
		return -1, ""
	}
	for _, identifier := range file.Unresolved { //nolint:staticcheck // go/types would need every import compiled.
		for i, d := range declarations {
			if _, declared := d.names[identifier.Name]; declared {
				return i, identifier.Name
			}
		}
	}
	return -1, ""
}

// render writes declarations in the order of their names, as GoNB does. That is
// the order in which independent variables are initialised, and in which the
// functions init_x, which become init functions, run.
func render(declarations []declaration) string {
	byName := func(a, b declaration) int { return strings.Compare(a.first, b.first) }
	var body strings.Builder
	hasMain := false
	for _, d := range slices.SortedStableFunc(slices.Values(declarations), byName) {
		text := d.text
		if d.kind == token.FUNC && strings.HasPrefix(d.first, "init_") && !strings.Contains(d.first, "~") {
			text = d.renamed(d.names[d.first], "init")
		}
		body.WriteString(text + "\n")
		_, isMain := d.names["main"]
		hasMain = hasMain || isMain
	}
	if !hasMain {
		body.WriteString("func main() {}\n")
	}
	return body.String()
}

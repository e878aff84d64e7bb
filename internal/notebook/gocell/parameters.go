package gocell

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Parameter is a top-level variable or constant with a value of its own.
type Parameter struct {
	Name string
	// from and to bound the value in the cell's source.
	from, to int
	// kind is the value's type as written or inferred, or "" if it is not evident.
	kind string
	// explicit is whether the declaration states the type.
	explicit bool
}

// Parameters lists those of a cell, in order. A cell that does not parse has none.
func Parameters(source string) []Parameter {
	parsed, err := Split(1, source).parse()
	if err != nil {
		return nil
	}
	lineStarts := []int{0}
	for line := range strings.Lines(source) {
		lineStarts = append(lineStarts, lineStarts[len(lineStarts)-1]+len(line))
	}
	offset := func(pos token.Pos) int {
		position := parsed.position(pos)
		return lineStarts[position.Line-1] + position.Column - 1
	}
	var found []Parameter
	for _, node := range parsed.file.Decls {
		group, ok := node.(*ast.GenDecl)
		if !ok {
			continue
		}
		for _, spec := range group.Specs {
			spec, ok := spec.(*ast.ValueSpec)
			if !ok || len(spec.Values) != len(spec.Names) {
				continue
			}
			for i, value := range spec.Values {
				p := Parameter{Name: spec.Names[i].Name, from: offset(value.Pos()), to: offset(value.End())}
				p.kind = kindOf(value)
				if spec.Type != nil {
					p.kind = types.ExprString(spec.Type)
					p.explicit = true
				}
				found = append(found, p)
			}
		}
	}
	return found
}

const duration = "time.Duration"

func kindOf(value ast.Expr) string {
	switch value := value.(type) {
	case *ast.BasicLit:
		return map[token.Token]string{token.INT: "int", token.FLOAT: "float64", token.STRING: "string"}[value.Kind]
	case *ast.Ident:
		if value.Name == "true" || value.Name == "false" {
			return "bool"
		}
	case *ast.SelectorExpr:
		_, unit, _ := strings.Cut(types.ExprString(value), "time.")
		if slices.Contains([]string{"Millisecond", "Second", "Minute", "Hour"}, unit) {
			return duration
		}
	case *ast.UnaryExpr:
		if value.Op != token.AND {
			return kindOf(value.X)
		}
	case *ast.BinaryExpr:
		// An untyped integer takes the type of the other operand.
		left, right := kindOf(value.X), kindOf(value.Y)
		if arithmetic := value.Op.Precedence() > token.EQL.Precedence(); arithmetic && left == "int" {
			return right
		} else if arithmetic && right != "" {
			return left
		}
	case *ast.CompositeLit:
		return types.ExprString(value.Type)
	case *ast.CallExpr:
		// A conversion. Any other function's name is no type that literal knows.
		return types.ExprString(value.Fun)
	}
	return ""
}

// Settable reports whether Set can write values of the parameter's type.
func (p Parameter) Settable() bool { return literals[strings.TrimPrefix(p.kind, "[]")] != nil }

// Set returns the cell's source with a new value, given as on a command line:
// without quotes, and with commas between the elements of a list.
func (p Parameter) Set(source, value string) (string, error) {
	if !p.Settable() {
		return "", fmt.Errorf("%s is computed or has a type of its own; "+
			"only strings, numbers, booleans, durations and lists of these can be set", p.Name)
	}
	element, isList := strings.CutPrefix(p.kind, "[]")
	values := []string{value}
	if isList {
		values = strings.FieldsFunc(value, func(r rune) bool { return r == ',' })
	}
	for i, text := range values {
		if isList {
			text = strings.TrimSpace(text)
		}
		var valid bool
		values[i], valid = literals[element](text)
		if !valid {
			return "", fmt.Errorf("%s has the type %s, and %q is no %s", p.Name, p.kind, text, element)
		}
	}
	code := strings.Join(values, ", ")
	if isList {
		code = p.kind + "{" + code + "}"
	} else if !p.explicit && !strings.Contains(" string bool int float64 time.Duration ", " "+p.kind+" ") {
		code = p.kind + "(" + code + ")"
	}
	return source[:p.from] + code + source[p.to:], nil
}

// literals turn text into Go source of a type, and report whether it was valid.
var literals = map[string]func(string) (string, bool){
	"string": func(text string) (string, bool) { return strconv.Quote(text), true },
	"bool": func(text string) (string, bool) {
		value, err := strconv.ParseBool(text)
		return strconv.FormatBool(value), err == nil
	},
	"int": signed(strconv.IntSize), "int32": signed(32), "int64": signed(64),
	"uint": unsigned(strconv.IntSize), "uint32": unsigned(32), "uint64": unsigned(64),
	"float32": float(32), "float64": float(64),
	duration: func(text string) (string, bool) {
		value, err := time.ParseDuration(text)
		if value%time.Second == 0 {
			return fmt.Sprintf("%d * time.Second", value/time.Second), err == nil
		}
		return fmt.Sprintf("time.Duration(%d)", value), err == nil
	},
}

func signed(bits int) func(string) (string, bool) {
	return func(text string) (string, bool) {
		value, err := strconv.ParseInt(strings.ReplaceAll(text, "_", ""), 10, bits)
		return fmt.Sprint(value), err == nil
	}
}

func unsigned(bits int) func(string) (string, bool) {
	return func(text string) (string, bool) {
		value, err := strconv.ParseUint(strings.ReplaceAll(text, "_", ""), 10, bits)
		return fmt.Sprint(value), err == nil
	}
}

func float(bits int) func(string) (string, bool) {
	return func(text string) (string, bool) {
		value, err := strconv.ParseFloat(text, bits)
		code := strconv.FormatFloat(value, 'g', -1, bits)
		if !strings.ContainsAny(code, ".e") {
			code += ".0"
		}
		return code, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
	}
}

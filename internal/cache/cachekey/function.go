package cachekey

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/cache/embedsrc"
)

// mayHoldState matches the names that Go gives to closures, method values and
// generic functions, and to the functions of reflect.MakeFunc.
var mayHoldState = regexp.MustCompile(`\.func\d|-fm$|\[|^reflect\.`)

// FullName returns the name of a function, after its package's path.
func FullName(function reflect.Value) string { return runtime.FuncForPC(function.Pointer()).Name() }

// Function returns the key of a function of the library or of a notebook's cell.
func Function(function reflect.Value) (Key, error) {
	fullName := FullName(function)
	if mayHoldState.MatchString(fullName) {
		return "", errors.New("it is a closure, a method value or generic, and may hold values that cannot be seen; " +
			"declare a plain function and pass them as arguments")
	}
	lastSlash := max(0, strings.LastIndex(fullName, "/"))
	dot := lastSlash + strings.Index(fullName[lastSlash:], ".")
	path := fullName[:dot]
	name := fullName[dot+1:]
	if path == "main" {
		// A method comes with its type.
		declared, _, _ := strings.Cut(strings.TrimPrefix(name, "(*"), ".")
		code, err := cellKey(strings.TrimSuffix(declared, ")"))
		return code.With(name), err
	}
	if !isPure(path, name[strings.LastIndex(name, ".")+1:]) {
		return "", errors.New("it may use files, the clock or other state; keep only what is computed from arguments")
	}
	return library().With(fullName), nil
}

// InThisProgram identifies a top-level function by the running executable and its arguments, but not by
// the files or variables that it reads. It is zero for a function that may hold values of its own.
func InThisProgram(function reflect.Value) Key {
	if mayHoldState.MatchString(FullName(function)) {
		return ""
	}
	return executable().With(FullName(function))
}

// describeType returns the code of the user's types that a value of type t is made of, with their
// methods, which a function can reach through an interface. It passes over those in described, and adds to them.
func describeType(t reflect.Type, described map[reflect.Type]bool) (code string, err error) {
	if described[t] {
		return "", nil
	}
	described[t] = true
	switch path := t.PkgPath(); {
	case path == "main":
		key, err := cellKey(t.Name())
		if err != nil {
			return "", err
		}
		code = string(key)
	case path == "":
	case !InLibrary(path) && path != "time" && !isPure(path, t.Name()):
		return "", fmt.Errorf("a %v may stand for a file or other state; pass its content", t)
	case !strings.Contains(t.Name(), "["): // Only a generic type can hold one of the user's.
		return "", nil
	}
	var parts []reflect.Type
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array:
		parts = append(parts, t.Elem())
	case reflect.Map:
		parts = append(parts, t.Key(), t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			code += field.Name + " "
			parts = append(parts, field.Type)
		}
	}
	for _, part := range parts {
		more, err := describeType(part, described)
		if err != nil {
			return "", err
		}
		code += more
	}
	return code, nil
}

// InLibrary reports whether a package, or a function by its FullName, is welmax's.
func InLibrary(path string) bool { return strings.HasPrefix(path, embedsrc.Module+"/") }

// purePackages of the standard library hold no state and reach nothing outside the program.
var purePackages = strings.Fields("bytes cmp container/heap container/list context errors iter maps " +
	"math math/big math/bits regexp slices sort strconv strings sync sync/atomic unicode unicode/utf8")

// pureNames are the like of that in other packages.
var pureNames = map[string]*regexp.Regexp{
	"fmt":          regexp.MustCompile(`^(Sprint|Sscan|Append|Errorf|Stringer)`),
	"time":         regexp.MustCompile(`^(Duration|\w+second|Second|Minute|Hour)$`),
	"math/rand":    regexp.MustCompile(`^(New|Rand$|Source|Zipf)`),
	"math/rand/v2": regexp.MustCompile(`^(New|Rand$|Source|Zipf|PCG|ChaCha8)`),

	embedsrc.Module + "/kernelpkg": regexp.MustCompile(`^(Must|Check|Context|Keep)$`),
	embedsrc.Module + "/datasets":  regexp.MustCompile(`^(PowerLaw|Collaboration|GraphOptions)$`),
	embedsrc.Module + "/experiment": regexp.MustCompile(`^(Results|Row|Honest\w*|Sensitivity\w*|Robustness\w*|Scenario|Baseline|` +
		`GainFromTastes|TasteGain\w*|BestConnectedFans)$`),
}

// handlesFiles matches the packages of the library whose whole purpose is to read or write files.
var handlesFiles = regexp.MustCompile(`^/(datasets|kernelpkg)/`)

// usesFiles is how the rest of the library names the functions that read or write files.
var usesFiles = regexp.MustCompile(`^(Load|Open|Read|Save|Write)`)

// isPure reports whether a package's function, variable or type depends only on what it is given.
func isPure(path, name string) bool {
	if names := pureNames[path]; names != nil {
		return names.MatchString(name)
	}
	if InLibrary(path) {
		return !handlesFiles.MatchString(strings.TrimPrefix(path, embedsrc.Module)) && !usesFiles.MatchString(name)
	}
	return slices.Contains(purePackages, path)
}

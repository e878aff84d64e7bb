package experiment

import (
	"context"
	"reflect"
	"regexp"
	"runtime"

	"github.com/welmax/welmax/internal/cache/resultcache"
	"github.com/welmax/welmax/internal/model/compiled"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// problemKeys cover the library's code and a problem's content: all that scoring
// an allocation depends on, and all that solving does.
func problemKeys(ctx context.Context, problem uic.Problem) (scoring, solving resultcache.Key, err error) {
	prints, err := compiled.Fingerprint(ctx, problem)
	return resultcache.Library().With(prints.Diffusion), resultcache.Library().With(prints.Whole), err
}

// mayHoldState matches the names that Go gives to closures, method values and
// generic functions, and to the functions of reflect.MakeFunc.
var mayHoldState = regexp.MustCompile(`\.func\d|-fm$|\[|^reflect\.`)

// key stands for a solver's code, or is zero if nothing can.
func (s Solver) key() resultcache.Key {
	code := reflect.ValueOf(s.Solve).Pointer()
	for _, name := range solvers.Names() {
		if builtIn, _ := solvers.Named(name); reflect.ValueOf(builtIn).Pointer() == code {
			return resultcache.NewKey("built in", name)
		}
	}
	function := runtime.FuncForPC(code).Name()
	switch {
	case s.Version != "":
		return resultcache.NewKey("version", s.Name, s.Version)
	case mayHoldState.MatchString(function):
		return ""
	}
	return resultcache.Program().With(function, s.Name)
}

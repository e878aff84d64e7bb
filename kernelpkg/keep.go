package kernelpkg

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"reflect"
	"strings"
	"sync"

	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/cache/cachekey"
	"github.com/welmax/welmax/internal/cache/resultcache"
)

// Keep returns a function like the given one whose results are kept on disk, so
// that a later cell or a later run gets them without computing:
//
//	result := kernelpkg.Must(kernelpkg.Keep(solvers.Search)(ctx, problem, nil))
//
// A result is found by the code of the function and the whole content of its
// arguments, so it is never stale. It holds the timings of the run that made it.
// Errors and interrupted calls are not kept.
//
// Keep serves the library's solvers, simulations and fits, and any function
// declared at the top of a cell whose result follows from its arguments. Any
// other, such as a closure or one that reads a file, runs at every call, and a
// warning says why. Give a method as (*learn.Uncertainty).Welfare.
func Keep[F any](function F) F {
	original := reflect.ValueOf(function)
	if original.Kind() != reflect.Func || original.IsNil() {
		Check(errors.New("kernelpkg.Keep needs a function, not its result or nil; " +
			"write Keep(solvers.Search)(ctx, problem, nil)"))
	}
	return reflect.MakeFunc(original.Type(), keeper{original}.call).Interface().(F)
}

// keeper stands between a function and its callers.
type keeper struct{ function reflect.Value }

func (k keeper) call(arguments []reflect.Value) []reflect.Value {
	ctx := contextAmong(arguments)
	call, err := identifyCall(ctx, k.function, arguments)
	if err != nil {
		if ctx.Err() == nil {
			k.warn(err)
		}
		return k.compute(arguments)
	}
	if content, found := resultcache.Read(resultcache.KeptFolder, call.key); found {
		if results, err := call.restore(content); err == nil {
			return results
		}
	}
	watcher := provenance.Watch("")
	results := k.compute(arguments)
	facts := watcher.Stop()
	if failed(results) || ctx.Err() != nil || contextIfInUse().Err() != nil {
		return results
	}
	if err := k.store(ctx, call, arguments, results, facts); err != nil {
		k.warn(err)
	}
	return results
}

func (k keeper) compute(arguments []reflect.Value) []reflect.Value {
	if name, isOwn := strings.CutPrefix(cachekey.FullName(k.function), "main."); isOwn {
		// The library's functions report for themselves.
		defer progress.Start(contextAmong(arguments), name, 0).Finish()
	}
	if k.function.Type().IsVariadic() {
		return k.function.CallSlice(arguments)
	}
	return k.function.Call(arguments)
}

func (k keeper) store(ctx context.Context, call keptCall, arguments, results []reflect.Value, facts provenance.Record) error {
	if !cachekey.InLibrary(cachekey.FullName(k.function)) {
		// Finding the result later would leave the arguments as they were.
		if after, err := identifyCall(ctx, k.function, arguments); err != nil || after.key != call.key {
			return errors.New("it changes its arguments; let it work on a copy")
		}
	}
	content, err := call.record(results, facts)
	if err != nil {
		return fmt.Errorf("%w; return plain data", err)
	}
	if err := resultcache.Write(resultcache.KeptFolder, call.key, content); err != nil {
		return fmt.Errorf("%w; free some space, or set WELMAX_CACHE to a folder that you can write", err)
	}
	return nil
}

// warned holds the functions that were warned of, since one may be called in a loop.
var warned sync.Map

func (k keeper) warn(cause error) {
	name := path.Base(cachekey.FullName(k.function))
	if _, repeated := warned.LoadOrStore(name, true); !repeated {
		fmt.Fprintf(os.Stderr, "Warning: the result of %s is not kept: %v.\n", name, cause)
	}
}

var (
	contextType = reflect.TypeFor[context.Context]()
	errorType   = reflect.TypeFor[error]()
)

func contextAmong(arguments []reflect.Value) context.Context {
	for _, argument := range arguments {
		if argument.Type() == contextType && !argument.IsNil() {
			return argument.Interface().(context.Context)
		}
	}
	return contextIfInUse()
}

func failed(results []reflect.Value) bool {
	for _, result := range results {
		if result.Type() == errorType && !result.IsNil() {
			return true
		}
	}
	return false
}

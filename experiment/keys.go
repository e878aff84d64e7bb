package experiment

import (
	"context"
	"os"
	"reflect"

	_ "github.com/welmax/welmax" // It embeds the source that keys are made of.
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/cache/cachekey"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// problemKeys identify a problem together with the library's code.
type problemKeys struct {
	// scoring covers all that the score of a given allocation depends on, and solving
	// all that the result of a built-in solver does. Neither has labels or file names.
	scoring, solving cachekey.Key
	// visible adds those, since a user's solver can read them.
	visible cachekey.Key
}

// keysOf counts every field unless it is left out here by name, so a new field can only make the keys stricter.
func keysOf(ctx context.Context, problem uic.Problem) (problemKeys, error) {
	network, err := cachekey.Graph(ctx, (*csr.Graph)(problem.Graph))
	keyOf := func(part uic.Problem) (key cachekey.Key) {
		if err == nil {
			key, _, err = cachekey.Of(ctx, part)
		}
		return cachekey.Solvers().With(network, key)
	}
	var keys problemKeys
	keys.visible = keyOf(problem)
	problem.Graph, problem.Labels = nil, nil
	keys.solving = keyOf(problem)
	problem.Budgets, problem.Floors, problem.Allow, problem.Exclude = nil, nil, nil, nil
	problem.Costs, problem.Spend, problem.SpendByItem = nil, 0, nil
	problem.Objective, problem.GroupFloors, problem.GroupBudgets = "", nil, nil
	keys.scoring = keyOf(problem)
	return keys, err
}

// key identifies the solver's result for a problem, apart from its settings. It is zero if nothing can.
// It is not complete if the solver may read something else, such as a file or a global variable.
func (s Solver) key(problem problemKeys) (key cachekey.Key, complete bool) {
	function := reflect.ValueOf(s.Solve)
	for _, name := range solvers.Names() {
		if builtIn, _ := solvers.Named(name); reflect.ValueOf(builtIn).Pointer() == function.Pointer() {
			return problem.solving.With("built in", name), true
		}
	}
	if s.Version != "" {
		return problem.visible.With("version", s.Name, s.Version), true
	}
	if code, err := cachekey.Function(function); err == nil {
		return problem.visible.With(code), true
	}
	return problem.visible.With(cachekey.InThisProgram(function), s.Name), false
}

// settingsKey also covers the memory limit that the environment states for settings without one.
func settingsKey(settings solvers.Settings) cachekey.Key {
	if settings.MemoryLimit == 0 {
		settings.MemoryLimit, _ = memory.Parse(os.Getenv("WELMAX_MEMORY")) // Run reports a faulty one.
	}
	return cachekey.New(settings)
}

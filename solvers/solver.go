package solvers

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/suggest"
	"github.com/welmax/welmax/uic"
)

// Solver allocates seeds within a problem's budgets. Nil settings mean the
// defaults. It returns soon after the context ends, with the context's error.
type Solver func(context.Context, uic.Problem, *Settings) (*Result, error)

var registry = []struct {
	name   string
	solver Solver
}{
	{"search", Search},
	{"seqgrd", SeqGRD},
	{"seqgrd-nm", SeqGRDNM},
	{"maxgrd", MaxGRD},
	{"maxseqgrd", MaxSeqGRD},
	{"supgrd", SupGRD},
	{"tcim", TCIM},
	{"balance-c", BalanceC},
	{"greedywm", GreedyWM},
	{"round-robin", RoundRobin},
	{"snake", Snake},
	{"bundle", Bundle},
	{"degree", Degree},
	{weightedDegreeName, WeightedDegree},
	{"random", Random},
}

// Names returns the names that [Named] knows.
func Names() []string {
	var names []string
	for _, entry := range registry {
		names = append(names, entry.name)
	}
	return names
}

// Named returns the solver of that name, such as "seqgrd-nm", in any case.
func Named(name string) (Solver, error) {
	for _, entry := range registry {
		if strings.EqualFold(entry.name, name) {
			return entry.solver, nil
		}
	}
	hint := cmp.Or(suggest.Hint(name, slices.Values(Names())), "; the solvers are "+strings.Join(Names(), ", "))
	return nil, fmt.Errorf("there is no solver %q%s", name, hint)
}

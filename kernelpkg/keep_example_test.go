package kernelpkg_test

import (
	"fmt"
	"os"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

// The second call stands for a later cell. It reads the first call's result, timing included, from the cache.
func ExampleKeep() {
	// A cache of its own keeps this example out of yours.
	cache := kernelpkg.Must(os.MkdirTemp("", "welmax-example"))
	defer func() { kernelpkg.Check(os.RemoveAll(cache)) }()
	defer func(before string) { kernelpkg.Check(os.Setenv("WELMAX_CACHE", before)) }(os.Getenv("WELMAX_CACHE"))
	kernelpkg.Check(os.Setenv("WELMAX_CACHE", cache))

	ctx := kernelpkg.Context()
	problem := uic.Problem{
		Graph:   kernelpkg.Must(datasets.PowerLaw(ctx, 100, 300, 1, nil)),
		Items:   kernelpkg.Must(datasets.Items("c1")),
		Budgets: uic.Each(2),
	}
	solve := kernelpkg.Keep(solvers.SeqGRDNM)
	first := kernelpkg.Must(solve(ctx, problem, nil))
	second := kernelpkg.Must(solve(ctx, problem, nil))
	fmt.Println("reused:", second.Elapsed == first.Elapsed)

	problem.Budgets = uic.Each(3)
	fmt.Println("seeds after an edit:", len(kernelpkg.Must(solve(ctx, problem, nil)).Allocation["i"]))
	// Output:
	// reused: true
	// seeds after an edit: 3
}

package solvers_test

import (
	"context"
	"fmt"
	"log"

	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// On u → v → w ← x, the weak item j would reach w first and keep i out.
func Example() {
	arcs := []graph.Arc{{From: "u", To: "v"}, {From: "v", To: "w"}, {From: "x", To: "w"}}
	network, err := graph.New(arcs, &graph.Options{Probability: graph.Constant(1)})
	if err != nil {
		log.Fatal(err)
	}
	items, err := uic.NewItems([]uic.Item{{Name: "i", Utility: 10}, {Name: "j", Utility: 1}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	problem := uic.Problem{Graph: network, Items: items, Budgets: uic.Each(1)}
	for _, solver := range []solvers.Solver{solvers.SeqGRD, solvers.Search} {
		result, err := solver(context.Background(), problem, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result.Solver, result.Allocation)
	}
	// Output:
	// seqgrd map[i:[u] j:[x]]
	// search map[i:[u] j:[]]
}

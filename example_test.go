package welmax_test

import (
	"context"
	"fmt"
	"log"

	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// Two rival items and two separate audiences: the better item should go to the larger one.
func Example() {
	network, err := graph.New([]graph.Arc{{From: "a", To: "a1"}, {From: "a", To: "a2"}, {From: "b", To: "b1"}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	items, err := uic.NewItems([]uic.Item{{Name: "tea", Utility: 2}, {Name: "coffee", Utility: 3}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	problem := uic.Problem{Graph: network, Items: items, Budgets: uic.Each(1)}
	result, err := solvers.SeqGRD(context.Background(), problem, nil)
	if err != nil {
		log.Fatal(err)
	}
	outcome, err := uic.Exact(context.Background(), problem, result.Allocation)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Allocation["coffee"], result.Allocation["tea"], outcome.Welfare.Mean)
	// Output: [a] [b] 13
}

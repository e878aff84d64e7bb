package solvers_test

import (
	"context"
	"fmt"
	"log"

	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// The seeds u and v both reach w, so neither gets the credit for it.
func ExampleExplain() {
	arcs := []graph.Arc{{From: "u", To: "a"}, {From: "u", To: "w"}, {From: "v", To: "w"}}
	network, err := graph.New(arcs, &graph.Options{Probability: graph.Constant(1)})
	if err != nil {
		log.Fatal(err)
	}
	items, err := uic.NewItems([]uic.Item{{Name: "tea", Utility: 2}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	problem := uic.Problem{Graph: network, Items: items}
	explanation, err := solvers.Explain(context.Background(), problem, uic.Allocation{"tea": {"u", "v"}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("welfare:", explanation.Outcome.Welfare)
	for _, seed := range explanation.Seeds {
		fmt.Println("lost without", seed.Node+":", seed.Loss)
	}
	// Output:
	// welfare: 8
	// lost without u: 4
	// lost without v: 2
}

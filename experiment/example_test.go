package experiment_test

import (
	"context"
	"fmt"
	"log"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// The paper's four-node example, where seeding only the better item wins.
func ExampleRun() {
	g, err := graph.New([]graph.Arc{{From: "u", To: "v"}, {From: "v", To: "w"}, {From: "x", To: "w"}}, &graph.Options{Probability: graph.Constant(1)})
	if err != nil {
		log.Fatal(err)
	}
	items, err := uic.NewItems([]uic.Item{{Name: "i", Utility: 10}, {Name: "j", Utility: 1}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	results, err := experiment.Run(context.Background(), experiment.Sweep{
		Networks:       experiment.Networks(g),
		Configurations: []experiment.Configuration{{Items: items}},
		Budgets:        experiment.Each(1),
		Solvers:        experiment.Solvers("seqgrd", "maxgrd"),
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range results.Rows {
		fmt.Println(row.Solver, row.Welfare)
	}
	// Output:
	// seqgrd 22
	// maxgrd 30
}

// A spec is the JSON file that `welmax sweep` takes.
func ExampleLoadSpec() {
	sweep, err := experiment.LoadSpec(context.Background(), "testdata/spec-1-campaign/spec.json")
	if err != nil {
		log.Fatal(err)
	}
	results, err := experiment.Run(context.Background(), sweep)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range results.Rows {
		fmt.Printf("%v: welfare %v\n", row.Budget, row.Welfare)
	}
	// Output:
	// spend 2: welfare 8
	// spend tea=5: welfare 16
	// one: welfare 8
}

func ExampleLoad() {
	results, err := experiment.Load("testdata/results-1-campaign.json")
	if err != nil {
		log.Fatal(err)
	}
	row := results.Rows[0]
	fmt.Println(row.Solver, row.Allocation, row.Welfare.Mean)
	// Output: search map[tea:[y]] 8
}

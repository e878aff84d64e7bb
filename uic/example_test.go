package uic_test

import (
	"context"
	"fmt"
	"log"

	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func Example() {
	network, err := graph.New([]graph.Arc{{From: "u", To: "w", Weight: 0.5}, {From: "v", To: "w", Weight: 0.5}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	items, err := uic.NewItems([]uic.Item{{Name: "tea", Utility: 2}, {Name: "coffee", Value: 4, Price: 3}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	problem := uic.Problem{Graph: network, Items: items}
	outcome, err := uic.Exact(context.Background(), problem, uic.Allocation{"tea": {"u"}, "coffee": {"v"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("welfare:", outcome.Welfare)
	fmt.Println("adopters of coffee:", outcome.Adopters["coffee"])
	// Output:
	// welfare: 4.25
	// adopters of coffee: 1.25
}

// A hub offers tea to two followers, and each hears of it half the time. The
// exact welfare is 2 for the hub and 1 for each follower.
func ExampleSimulate() {
	arcs := []graph.Arc{{From: "hub", To: "u"}, {From: "hub", To: "v"}}
	network, err := graph.New(arcs, &graph.Options{Probability: graph.Constant(0.5)})
	if err != nil {
		log.Fatal(err)
	}
	items, err := uic.NewItems([]uic.Item{{Name: "tea", Utility: 2}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	problem := uic.Problem{Graph: network, Items: items}
	outcome, err := uic.Simulate(context.Background(), problem, uic.Allocation{"tea": {"hub"}}, &uic.Settings{RelativeError: 0.002})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("welfare %.1f, with a standard error of %.2f\n", outcome.Welfare.Mean, outcome.Welfare.StdErr)
	fmt.Printf("adopters %.1f\n", outcome.Adopters["tea"].Mean)
	// Output:
	// welfare 4.0, with a standard error of 0.01
	// adopters 2.0
}

// Both allocations seed u. The other seed is worth more at v, which has a follower, than at w.
func ExampleCompare() {
	arcs := []graph.Arc{{From: "u", To: "a"}, {From: "v", To: "w"}}
	network, err := graph.New(arcs, &graph.Options{Probability: graph.Constant(1)})
	if err != nil {
		log.Fatal(err)
	}
	items, err := uic.NewItems([]uic.Item{{Name: "tea", Utility: 2}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	problem := uic.Problem{Graph: network, Items: items}
	old := uic.Alternative{Name: "last year's", Allocation: uic.Allocation{"tea": {"u", "w"}}}
	comparisons, err := uic.Compare(context.Background(), problem, uic.Allocation{"tea": {"u", "v"}}, []uic.Alternative{old}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(comparisons.Summary())
	// Output:
	// This allocation is better than last year's, by 2 in welfare; they share 1 seed.
}

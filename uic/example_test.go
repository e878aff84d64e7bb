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

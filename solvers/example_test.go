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

// twoStars has a hub with three followers and a hub with one. Every arc is live.
func twoStars() uic.Problem {
	arcs := []graph.Arc{{From: "big", To: "1"}, {From: "big", To: "2"}, {From: "big", To: "3"}, {From: "small", To: "4"}}
	network, err := graph.New(arcs, &graph.Options{Probability: graph.Constant(1)})
	if err != nil {
		log.Fatal(err)
	}
	items, err := uic.NewItems([]uic.Item{{Name: "tea", Utility: 3}, {Name: "coffee", Utility: 2}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	return uic.Problem{Graph: network, Items: items, Budgets: uic.Each(1)}
}

func ExampleSearch() {
	result, err := solvers.Search(context.Background(), twoStars(), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Allocation)
	fmt.Println("proved within 5% of the best:", result.Certificate.Ratio > 0.95)
	// Output:
	// map[coffee:[small] tea:[big]]
	// proved within 5% of the best: true
}

// The best plan has the welfare 16. With the items exchanged it is 14, which is 87.5% of that.
func ExampleCertify() {
	exchanged := uic.Allocation{"tea": {"small"}, "coffee": {"big"}}
	certificate, err := solvers.Certify(context.Background(), twoStars(), exchanged, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("this plan has about %.0f, and none has more than about %.0f\n", certificate.Lower, certificate.Upper)
	// Output: this plan has about 14, and none has more than about 16
}

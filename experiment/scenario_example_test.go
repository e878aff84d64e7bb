package experiment_test

import (
	"context"
	"fmt"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/internal/testkit/adoptiontest"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// The friend is the better seed under the given probabilities, and the hub if all arcs are alike.
func ExampleSensitivity() {
	network := must(graph.New([]graph.Arc{
		{From: "hub", To: "a", Weight: 0.1}, {From: "hub", To: "b", Weight: 0.1}, {From: "hub", To: "c", Weight: 0.1},
		{From: "friend", To: "d", Weight: 0.6},
	}, nil))
	problem := uic.Problem{Graph: network, Items: must(uic.NewItems([]uic.Item{{Name: "tea", Utility: 1}}, nil))}
	result := must(experiment.Sensitivity(context.Background(), problem, uic.Allocation{"tea": {"friend"}}, nil))
	for _, row := range result.Rows {
		fmt.Printf("%s: the best seed is %s, and ours gives %.1f of its welfare\n",
			row.Scenario, row.BestAllocation["tea"][0], row.Share)
	}
	// Output:
	// as given: the best seed is friend, and ours gives 1.0 of its welfare
	// half: the best seed is friend, and ours gives 1.0 of its welfare
	// double: the best seed is friend, and ours gives 1.0 of its welfare
	// constant: the best seed is hub, and ours gives 0.7 of its welfare
	// 1/in-degree: the best seed is hub, and ours gives 0.5 of its welfare
}

// The log here is simulated. For real data, use datasets.Graph and datasets.Adoptions.
func ExampleHonestWelfare() {
	network := adoptiontest.Network(200, 8, 0.04)
	log := adoptiontest.World{Items: 300, Periods: 20, Outside: 5, MeanDelay: 2}.Log(network, 1)
	items := must(uic.NewItems([]uic.Item{{Name: "tea", Utility: 1}}, nil))
	problem := uic.Problem{Graph: network, Items: items, Budgets: uic.Each(5)}
	settings := &experiment.HonestSettings{Solver: "seqgrd-nm", Splits: 1}
	assumed := must(experiment.HonestWelfare(context.Background(), problem, log, settings)).Rows[0]
	fmt.Println("seeds chosen under", assumed.Model)
	fmt.Println("promise over twice their out-of-sample welfare:", assumed.Claimed.Mean > 2*assumed.Judged.Mean)
	// Output:
	// seeds chosen under 1/in-degree
	// promise over twice their out-of-sample welfare: true
}

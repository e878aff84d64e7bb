package solvers_test

import (
	"context"
	"fmt"
	"log"

	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func spreadPerCost(ctx context.Context, problem uic.Problem, settings *solvers.Settings) (*solvers.Result, error) {
	task, err := solvers.NewTask(problem, settings)
	if err != nil {
		return nil, err
	}
	sets, err := task.RRSets(ctx, 0)
	if err != nil {
		return nil, err
	}
	score := func(v int) float64 { return sets.Gain(v) / task.Cost(v) }
	for _, item := range task.Items() {
		for v := task.Best(item, score); v >= 0 && ctx.Err() == nil; v = task.Best(item, score) {
			task.Add(item, v)
			sets.Cover(v)
		}
	}
	return task.Result(ctx)
}

// The node a reaches the most, but costs too much for what it adds.
func ExampleNewTask() {
	arcs := []graph.Arc{{From: "a", To: "b"}, {From: "b", To: "c"}, {From: "b", To: "d"}, {From: "x", To: "y"}}
	network, err := graph.New(arcs, &graph.Options{Probability: graph.Constant(1)})
	if err != nil {
		log.Fatal(err)
	}
	items, err := uic.NewItems([]uic.Item{{Name: "i", Utility: 2}, {Name: "j", Utility: 1}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	problem := uic.Problem{Graph: network, Items: items, Budgets: uic.Each(1), Costs: map[string]float64{"a": 10}}
	result, err := spreadPerCost(context.Background(), problem, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Allocation, result.Spent)
	// Output: map[i:[b] j:[x]] 2
}

package kernelpkg_test

import (
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

func Example() {
	problem := uic.Problem{
		Graph: kernelpkg.Must(graph.New([]graph.Arc{{From: "ann", To: "bo", Weight: 0.5}}, nil)),
		Items: kernelpkg.Must(uic.NewItems([]uic.Item{{Name: "jazz", Utility: 2}}, nil)),
	}
	seeds := uic.Allocation{"jazz": {"ann"}}
	kernelpkg.Show(seeds, kernelpkg.Must(uic.Exact(kernelpkg.Context(), problem, seeds)))
	// Output:
	// Allocation
	// item  seeds  nodes
	// jazz      1  ann
	//
	// Outcome
	// welfare           3
	// adopters of jazz  1.5
	// Exact values.
}

func ExampleTable_Pivot() {
	table := kernelpkg.NewTable("Share of nodes reached", "budget", "item", "share")
	table.Add(10, "jazz", kernelpkg.Percent(0.125)).Add(10, "rock", kernelpkg.Percent(0.2))
	table.Add(20, "jazz", kernelpkg.Percent(0.21))
	kernelpkg.Show(table.Pivot("budget", "item", "share"))
	// Output:
	// Share of nodes reached
	// budget   jazz   rock
	//     10  12.5%  20.0%
	//     20  21.0%
}

// Outside a notebook a figure prints its numbers.
func ExampleLines() {
	table := kernelpkg.NewTable("Welfare", "solver", "budget", "welfare")
	table.Add("snake", 10, uic.Estimate{Mean: 4712.3, StdErr: 11.2})
	table.Add("snake", 20, uic.Estimate{Mean: 7391.8, StdErr: 14.9})
	kernelpkg.Show(kernelpkg.Lines(table, "budget", "welfare", "solver").LogY())
	// Output:
	// Welfare
	// solver  budget     welfare
	// snake       10  4,712 ± 11
	// snake       20  7,392 ± 15
}

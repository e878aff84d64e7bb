// Command cell is a notebook's cell with a solver of its own. Setting edit at
// link time stands for any change to the notebook.
package main

import (
	"context"
	"fmt"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

var edit string

func mine(context.Context, uic.Problem, *solvers.Settings) (*solvers.Result, error) {
	return &solvers.Result{Allocation: uic.Allocation{"i": {edit}}}, nil
}

func main() {
	sweep := kernelpkg.Must(experiment.LoadSpec(context.Background(), "testdata/spec-1/spec.json"))
	sweep.Solvers = append(sweep.Solvers[:1], experiment.Solver{Name: "mine", Solve: mine})
	rows := kernelpkg.Must(experiment.Run(context.Background(), sweep)).Rows
	fmt.Print(rows[0].Cached, rows[1].Cached, rows[1].Allocation["i"])
}

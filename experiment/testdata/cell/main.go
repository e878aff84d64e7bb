// Command cell has a solver of its own that reads a file. It runs a sweep, and then asks what is cached.
package main

import (
	"context"
	"fmt"
	"os"

	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

func mine(context.Context, uic.Problem, *solvers.Settings) (*solvers.Result, error) {
	node, err := os.ReadFile(os.Getenv("SEED_FILE"))
	return &solvers.Result{Allocation: uic.Allocation{"i": {string(node)}}}, err
}

func main() {
	sweep := kernelpkg.Must(experiment.LoadSpec(context.Background(), "testdata/spec-1/spec.json"))
	sweep.Solvers = append(sweep.Solvers[:1], experiment.Solver{Name: "mine", Solve: mine})
	rows := kernelpkg.Must(experiment.Run(context.Background(), sweep)).Rows
	fmt.Print(rows[0].Cached, rows[1].Cached, rows[1].Allocation["i"])
	sweep.CachedOnly = true
	fmt.Print(kernelpkg.Must(experiment.Run(context.Background(), sweep)).Rows[1].Allocation["i"])
}

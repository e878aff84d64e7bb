package main

import (
	"cmp"
	"errors"
	"math"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/solvers"
)

// explainFlags ask solve and evaluate for more than a score.
type explainFlags struct {
	explain                    bool
	effort                     float64
	adoptionPath, tablesFolder string
	against                    []string
}

// The files that --tables writes.
const (
	seedsTable  = "seeds.csv"
	curveTable  = "curve.csv"
	degreeTable = "degree.csv"
)

func (f *explainFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.explain, "explain", false, "also print what each seed is worth, welfare against spending, and the gain over seeding by degree")
	flags.StringArrayVar(&f.against, "against", nil, "compare in the same worlds with the seeds of a `FILE|SOLVER`; repeatable")
	flags.StringVar(&f.tablesFolder, "tables", "", "write the tables of --explain as CSV files into a `FOLDER`")
	flags.Float64Var(&f.effort, "effort", 1, "scale the work behind --explain, --tables and --report")
	flags.StringVar(&f.adoptionPath, "adoption", "", "write each node's probability of adopting each item to a `FILE`, such as adoption.csv")
}

func (f *explainFlags) check() error {
	if !(f.effort > 0) || math.IsInf(f.effort, 1) {
		return misuse("--effort is %v; give a positive number, such as 1", f.effort)
	}
	var tables []string
	if f.tablesFolder != "" {
		tables = []string{f.tablePath(seedsTable), f.tablePath(curveTable), f.tablePath(degreeTable)}
	}
	return cmp.Or(f.checkAgainst(), checkWritable("--adoption", f.adoptionPath), checkWritable("--tables", tables...))
}

func (f *explainFlags) tablePath(name string) string { return filepath.Join(f.tablesFolder, name) }

func (f *explainFlags) saveTables(explanation *solvers.Explanation) error {
	return errors.Join(
		kernelpkg.Tabulate(explanation.Seeds).Save(f.tablePath(seedsTable)),
		kernelpkg.Tabulate(explanation.Curve).Save(f.tablePath(curveTable)),
		kernelpkg.Tabulate(explanation.Degree).Save(f.tablePath(degreeTable)),
	)
}

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/nbreport"
)

func newCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "new NAME.ipynb",
		Short:   "Write a starter notebook, for Jupyter or for welmax run",
		Example: "  welmax new study.ipynb\n  welmax run study.ipynb",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path := strings.TrimSuffix(args[0], nbreport.Extension) + nbreport.Extension
			name := strings.TrimSuffix(filepath.Base(path), nbreport.Extension)
			if name == "" {
				return misuse("name the notebook, as in: welmax new study.ipynb")
			}
			if _, err := os.Lstat(path); err == nil {
				return fmt.Errorf("%s exists already; choose another name, or remove it first", path)
			}
			if err := checkWritable("the notebook", path); err != nil {
				return err
			}
			if err := atomicfile.Write(path, starter().Write); err != nil {
				return err
			}
			fmt.Fprintln(cmd.OutOrStdout(), path)
			if _, err := exec.LookPath("welmax"); err != nil {
				printWarnings(cmd, []string{"outside a clone, Jupyter needs welmax on PATH for this notebook; " +
					"run `go install ./cmd/welmax` in the clone"})
			}
			return nil
		},
	}
}

func starter() *ipynb.Notebook {
	prose := func(text ipynb.Text) ipynb.Cell { return ipynb.Cell{Type: ipynb.Markdown, Source: text} }
	code := func(text ipynb.Text) ipynb.Cell { return ipynb.Cell{Type: ipynb.Code, Source: text} }
	return ipynb.New(
		prose("# A welfare study\n\n"+
			"Which people should be given which item, so that everybody together is best off once the items have spread?\n"+
			"A *seed* is one item given to one person at the start, and the *budget* is the number of seeds for each item.\n"+
			"An item's *utility* is its benefit to one person, and *welfare* is the expected total utility.\n\n"+
			"Run this notebook in Jupyter under GoNB, or with `welmax run`."),
		code(starterSetUp),
		prose("## The problem\n\n"+
			"`network` and `items` are names or files. Change them here, or for one run with `--set network=edges.csv`.\n"+
			"A row `ann,bo` of the network means that ann influences bo. Set `reverse` if your rows say who follows whom."),
		code(starterProblem),
		prose("## Seeds\n\n"+
			"Each cell is a new program: declarations carry over from earlier cells, but values do not.\n"+
			"`Keep` stores a function's results on disk, so later cells and runs compute only what has changed."),
		code(starterSeeds),
		prose("## Welfare against budget"),
		code(starterSweep),
		prose("## Sharing\n\n"+
			"Save this notebook, and run `welmax run NAME.ipynb --pack` in a terminal. That writes `out/NAME.html`, "+
			"one file that opens offline, carries your input files, and that its reader can check with `welmax rerun`. "+
			"Leave `--pack` out to keep your files to yourself. "+
			"Jupyter's own export to HTML cannot be rerun, and loses the figures unless you turn off \"Sanitize HTML output\"."),
	)
}

const starterSetUp = `%noautoget
!*rm -f go.work; go work init . "$(go -C "$GONB_DIR" list -m -f '{{.Dir}}' \
    github.com/welmax/welmax 2>/dev/null || welmax source)" # link welmax
!*echo "Go is compiling welmax, which takes a minute or two the first time." # link welmax
import (
	"github.com/welmax/welmax/datasets"
	nb "github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
)

var ctx = nb.Context()`

const starterProblem = `var network = "nethept"
var reverse = false
var items = "lastfm"
var budgets = []int{5, 10, 20}
var simulations = 2000

func problem(budget int) uic.Problem {
	return uic.Problem{
		Graph:   nb.Must(datasets.GraphOrStandIn(ctx, network, &datasets.GraphOptions{Reverse: reverse})),
		Items:   nb.Must(datasets.Items(items)),
		Budgets: uic.Each(budget),
	}
}

%%
p := problem(budgets[0])
nb.Show(p.Graph, p.Items)`

const starterSeeds = `func study(solver solvers.Solver, p uic.Problem) (*solvers.Result, *uic.Outcome) {
	result := nb.Must(nb.Keep(solver)(ctx, p, nil))
	outcome := nb.Must(nb.Keep(uic.Simulate)(ctx, p, result.Allocation, &uic.Settings{Simulations: simulations}))
	return result, outcome
}

%%
nb.Show(study(solvers.SeqGRDNM, problem(budgets[0])))`

const starterSweep = `%%
table := nb.NewTable("Welfare", "budget", "solver", "welfare")
for _, budget := range budgets {
	p := problem(budget)
	for _, name := range []string{"seqgrd-nm", "degree", "random"} {
		_, outcome := study(nb.Must(solvers.Named(name)), p)
		table.Add(budget, name, outcome.Welfare)
	}
}
nb.Show(nb.Lines(table, "budget", "welfare", "solver"), table.Pivot("budget", "solver", "welfare"))`

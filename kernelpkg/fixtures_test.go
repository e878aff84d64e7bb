package kernelpkg_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// awkward is a name that would do harm as markup, script, template or formula.
const awkward = `</script><u id=x>__f__{b}$a$`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// study is a made-up sweep with every kind of cell.
func study() *kernelpkg.Table {
	table := kernelpkg.NewTable("Welfare", "network", "solver", "budget", "welfare", "seconds")
	for n, network := range []string{"small", "large"} {
		for s, solver := range []string{"search", "seqgrd-nm", "maxgrd", "round-robin", "greedywm"} {
			for budget := 10; budget <= 40; budget += 10 {
				mean := float64((n+1)*(1500-150*s)) * math.Sqrt(float64(budget))
				if solver == "greedywm" && budget > 20 {
					table.Add(network, solver, budget, "timed out", "timed out")
					continue
				}
				table.Add(network, solver, budget, uic.Estimate{Mean: mean, StdErr: mean / 40},
					time.Duration(budget*(1+s*s*s*s))*time.Millisecond)
			}
		}
	}
	return table
}

func pairs(names ...string) *kernelpkg.Table {
	table := kernelpkg.NewTable("Corrections", "genre", "other genre", "correction")
	for i, a := range names {
		for j, b := range names {
			if i != j {
				table.Add(a, b, 0.02*math.Sin(float64(i*j+i+j)))
			}
		}
	}
	return table
}

// smallProblem has a self-loop and a repeated arc.
func smallProblem(item, node string) uic.Problem {
	arcs := []graph.Arc{{From: node, To: "v"}, {From: "v", To: "w"}, {From: "x", To: "w"}, {From: "x", To: "x"},
		{From: "v", To: "w"}}
	items := []uic.Item{{Name: item, Value: 4, Price: 3, Noise: uic.Discrete{-0.5, 0.5}}, {Name: "j", Utility: 0.9}}
	return uic.Problem{
		Graph:   must(graph.New(arcs, &graph.Options{Name: node, Nodes: []string{"alone"}})),
		Items:   must(uic.NewItems(items, []uic.Bundle{{Items: []string{item, "j"}, Utility: 1.7}})),
		Budgets: uic.Each(1),
	}
}

// everything is one value of each kind that Show knows, all holding name.
func everything(name string) []any {
	problem := smallProblem(name, name)
	allocation := uic.Allocation{name: {name}, "j": {"x"}}
	log := must(learn.NewLog([][]string{{name, "rock"}, {name, "rock"}, {name, "jazz"}, {"rock"}, {"jazz"}, {name},
		{"jazz", "rock", "pop"}}))
	model := must(learn.Fit(log, &learn.Settings{Corrections: 1}))
	table := kernelpkg.NewTable(name, name, "y", "z").Add(name, 1, name).
		Add("other", uic.Estimate{Mean: 2, StdErr: 0.2}, name).Captioned(name)
	return []any{
		problem, allocation, must(uic.Exact(context.Background(), problem, allocation)),
		must(solvers.SeqGRD(context.Background(), problem, nil)),
		must(uic.Trace(problem, allocation, 1)), log, model, model.Corrections(), table,
		kernelpkg.Lines(table, name, "y", "z").Captioned(name), kernelpkg.Bars(table, name, "y", "z"),
		kernelpkg.HeatMap(table, name, "z", "y"),
		kernelpkg.Markdown("The **best** is `%s`, or %s.", name, name), kernelpkg.Note("Mind *%s*.", name), name,
		errors.New(name),
	}
}

// charts is one figure of each kind, which make so many panels in all.
func charts() (figures []any, panels int) {
	small := study().Where("network", "small")
	var genres []string
	for i := range 8 {
		genres = append(genres, fmt.Sprint([]string{"indie", "progressive_metal", "rock"}[i%3], i))
	}
	return []any{
		kernelpkg.Lines(study(), "budget", "welfare", "solver").Facet("network").Captioned("Made-up numbers."),
		kernelpkg.Lines(small, "budget", "seconds", "solver").LogY().Titled("Time"),
		kernelpkg.Bars(small, "budget", "welfare", "solver"),
		kernelpkg.Bars(small, "solver", "seconds", "budget").LogY().Titled("Time"),
		kernelpkg.HeatMap(pairs(genres...), "genre", "other genre", "correction"),
	}, 6
}

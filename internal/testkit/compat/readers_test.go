package compat_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/experiment"
	"github.com/welmax/welmax/learn"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// The readers use the public API alone, so that they also ran in the releases to make the files of opened values.

type object = map[string]any

// reader opens a file. It returns all the values in it, and the function that saves them again, if there is one.
type reader func(t *testing.T, path string) (values any, save func(path string) error)

var readers = map[string]reader{
	"items.json":         readItems,
	"learned-items.json": readItems,
	"allocation.json":    readAllocation,
	"allocation.csv":     readAllocation,
	"solved.json":        readResult,
	"evaluated.json":     readResult,
	"graph.tsv":          readGraph,
	"model.json":         readModel,
	"stated-model.json":  readModel,
	"spec.json":          readSpec,
	"sweep.json":         readSweep,

	"people.csv":           readNodes,
	"targets.txt":          readNodeList,
	"adoptions.csv":        readAdoptions,
	"learned-graph.tsv":    readGraph,
	"campaign-solved.json": readResult,
	"campaign-spec.json":   readCampaignSpec,
	"campaign-sweep.json":  readSweep,
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return content
}

func itemValues(items *uic.Items) object {
	var noises []string
	for _, item := range items.List() {
		noises = append(noises, fmt.Sprintf("%T", item.Noise))
	}
	return object{"items": items.List(), "noises": noises, "bundles": items.Bundles()}
}

func readItems(t *testing.T, path string) (any, func(string) error) {
	items, warnings, err := datasets.ReadItems(t.Context(), path, nil)
	must(t, err)
	save := func(path string) error { return datasets.WriteItems(path, items) }
	return []any{itemValues(items), len(warnings)}, save
}

func readAllocation(t *testing.T, path string) (any, func(string) error) {
	allocation, warnings, err := datasets.ReadAllocation(t.Context(), path, uic.Problem{}, nil)
	must(t, err)
	save := func(path string) error { return datasets.WriteAllocation(path, allocation) }
	return []any{allocation, len(allocation), len(warnings)}, save
}

// readResult reads the seeds, which is all that welmax reads back of a result.
func readResult(t *testing.T, path string) (any, func(string) error) {
	values, _ := readAllocation(t, path)
	return values, nil
}

func graphValues(g *graph.Graph) object {
	var arcs []graph.Arc
	for _, name := range g.Names() {
		arcs = append(arcs, g.Out(name)...)
	}
	return object{"nodes": g.Names(), "arcs": arcs, "probability": g.Info().Probability}
}

func readGraph(t *testing.T, path string) (any, func(string) error) {
	g, err := datasets.Graph(path)
	must(t, err)
	save := func(path string) error { return datasets.WriteGraph(t.Context(), path, g) }
	return []any{graphValues(g), len(g.Info().Warnings)}, save
}

func readModel(t *testing.T, path string) (any, func(string) error) {
	model, err := learn.Load(path)
	must(t, err)
	items, err := model.Items(model.Names()...)
	must(t, err)
	var sizes []string // As text, since γ may be infinite or undefined.
	for k := 1; k <= model.Info().LargestSize; k++ {
		sizes = append(sizes, fmt.Sprintf("share %.10g, γ %.10g", model.SizeShare(k), model.Gamma(k)))
	}
	values := object{"info": model.Info(), "corrections": model.Corrections(), "sizes": sizes, "items": itemValues(items)}
	return values, model.Save
}

func readSpec(t *testing.T, path string) (any, func(string) error) {
	sweep, err := experiment.LoadSpec(t.Context(), path)
	must(t, err)
	var parts []any
	for _, network := range sweep.Networks {
		parts = append(parts, []any{network.Name, graphValues(network.Graph)})
	}
	for _, c := range sweep.Configurations {
		parts = append(parts, []any{c.Name, itemValues(c.Items), c.Fixed, c.Floors})
	}
	for _, solver := range sweep.Solvers {
		parts = append(parts, []any{solver.Name, solver.Settings})
	}
	return object{
		"parts": parts, "budgets": sweep.Budgets, "settings": sweep.Settings,
		"simulations": sweep.Simulations, "time limit": sweep.TimeLimit, "certify": sweep.Certify,
	}, nil
}

func readSweep(t *testing.T, path string) (any, func(string) error) {
	results, err := experiment.Load(path)
	must(t, err)
	return results, results.Save
}

func readNodes(t *testing.T, path string) (any, func(string) error) {
	table, warnings, err := datasets.ReadNodes(t.Context(), path, nil, nil)
	must(t, err)
	return []any{table, len(warnings)}, nil
}

func readNodeList(t *testing.T, path string) (any, func(string) error) {
	nodes, warnings, err := datasets.ReadNodeList(t.Context(), path, nil, nil)
	must(t, err)
	return []any{nodes, len(warnings)}, nil
}

func readAdoptions(t *testing.T, path string) (any, func(string) error) {
	log, err := datasets.Adoptions(path)
	must(t, err)
	info := log.Info()
	return []any{info.Adoptions, info.Users, info.Items, info.Dated, info.First, info.Last, info.Checksum}, nil
}

func readCampaignSpec(t *testing.T, path string) (any, func(string) error) {
	values, _ := readSpec(t, path)
	sweep, err := experiment.LoadSpec(t.Context(), path)
	must(t, err)
	c := sweep.Configurations[0]
	return []any{values, c.Model, c.Hops, c.Weights, c.Costs, c.Targets, c.Allow, c.Exclude}, nil
}

package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/welmax/welmax/datasets"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/provenance"
	"github.com/welmax/welmax/internal/format/strictjson"
	"github.com/welmax/welmax/internal/format/textfile"
	"github.com/welmax/welmax/solvers"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// LoadSpec reads the JSON file that `welmax sweep` takes, and the data that it
// names. Paths in it count from its own folder. [Run] then finds in the cache
// whatever that command computed, on this machine or on a cluster.
func LoadSpec(ctx context.Context, path string) (Sweep, error) {
	if ctx == nil {
		return Sweep{}, errNilContext
	}
	file, warnings, err := readSpec(ctx, path)
	if err != nil {
		return Sweep{}, err
	}
	l := loader{folder: filepath.Dir(path)}
	l.warnings = warnings
	err = cmp.Or(l.addSettings(file), l.addSolvers(file.Solvers))
	for i := 0; i < len(file.Configurations) && err == nil; i++ {
		err = l.addConfiguration(ctx, file.Configurations[i])
	}
	for i := 0; i < len(file.Networks) && err == nil; i++ {
		err = l.addNetwork(ctx, file.Networks[i])
	}
	for i := 0; i < len(file.Configurations) && err == nil; i++ {
		err = l.addNodeFiles(ctx, file.Configurations[i], &l.Configurations[i])
	}
	if err == nil {
		_, err = l.filled(ctx)
	}
	if err != nil {
		return Sweep{}, fmt.Errorf("%s: %w", path, err)
	}
	return l.Sweep, nil
}

// readSpec takes a spec in any encoding that a table may have.
func readSpec(ctx context.Context, path string) (file spec, warnings []string, err error) {
	text, err := textfile.Open(ctx, path, nil, "")
	if err != nil {
		return file, nil, err
	}
	defer text.Close()
	content, err := text.Whole()
	if err != nil {
		return file, nil, err
	}
	keys, err := strictjson.Keys(content, specFormat)
	if err == nil {
		err = strictjson.Unmarshal(content, &file)
	}
	if err != nil {
		return file, nil, text.Errorf(0, "%w", err)
	}
	if keys["solvers"] == nil {
		return file, nil, text.Errorf(0, `the key "solvers" is missing`)
	}
	for _, warning := range text.Warnings {
		warnings = append(warnings, text.Name()+": "+warning)
	}
	return file, warnings, nil
}

type loader struct {
	Sweep
	folder string
}

func (l *loader) addSettings(file spec) (err error) {
	copyFields(&l.Sweep, file)
	for _, b := range file.Budgets {
		if err := l.addBudget(b); err != nil {
			return err
		}
	}
	if l.TimeLimit, err = time.ParseDuration(cmp.Or(file.TimeLimit, "0")); err != nil {
		return fmt.Errorf(`"time_limit" is %q; give a number with its unit, such as "90s", "10m" or "2h"`, file.TimeLimit)
	}
	l.Settings, err = file.Settings.settings()
	return err
}

func (l *loader) addBudget(b budgetSpec) error {
	var budget Budget
	copyFields(&budget, b)
	var shared *float64
	var byItem map[string]float64
	if b.Spend != nil {
		if err := shortOrLong(b.Spend, &shared, &byItem); err != nil {
			return fmt.Errorf(`a budget's "spend": %w`, err)
		}
	}
	switch {
	case shared != nil && *shared == 0: // In Go that would mean no limit.
		return errors.New(`a budget's "spend" is 0; give a number above 0, or leave it out`)
	case shared != nil:
		budget.Spend = *shared
	case byItem != nil && b.SpendByItem != nil:
		return errors.New(`a budget has sums by item under both "spend" and "spend_by_item"; keep one`)
	case byItem != nil:
		budget.SpendByItem = byItem
	}
	l.Budgets = append(l.Budgets, budget)
	return nil
}

func (s *settingsSpec) settings() (settings *solvers.Settings, err error) {
	if s == nil {
		return nil, nil
	}
	settings = new(solvers.Settings)
	copyFields(settings, *s)
	if s.Memory != "" {
		settings.MemoryLimit, err = memory.Parse(s.Memory)
	}
	return settings, err
}

func (l *loader) addSolvers(specs []solverSpec) error {
	for _, s := range specs {
		solve, err := solvers.Named(s.Solver)
		settings, settingsErr := s.Settings.settings()
		if err = cmp.Or(err, settingsErr); err != nil {
			return err
		}
		l.Solvers = append(l.Solvers, Solver{Name: cmp.Or(s.Name, s.Solver), Solve: solve, Settings: settings})
	}
	return nil
}

func (l *loader) addConfiguration(ctx context.Context, c configurationSpec) error {
	if c.Items == "" {
		return errors.New(`a configuration has no "items"; give a name such as "c1", or a file`)
	}
	items, warnings, err := datasets.ReadItems(ctx, l.locate(string(c.Items)), nil)
	l.warnings = append(l.warnings, warnings...)
	configuration := Configuration{Name: string(c.Items), Items: items}
	copyFields(&configuration, c)
	if err == nil && c.Fixed != "" {
		configuration.Fixed, warnings, err = datasets.ReadAllocation(ctx, l.locate(string(c.Fixed)), uic.Problem{Items: items}, nil)
		l.warnings = append(l.warnings, warnings...)
	}
	l.Configurations = append(l.Configurations, configuration)
	return err
}

// addNodeFiles checks the names against the network if there is only one. With
// several, a node that one of them lacks fails that network's rows.
func (l *loader) addNodeFiles(ctx context.Context, c configurationSpec, into *Configuration) error {
	for _, value := range reflect.ValueOf(&c).Elem().Fields() {
		if path, isPath := value.Interface().(specPath); isPath && path != "" {
			value.SetString(l.locate(string(path)))
		}
	}
	var files datasets.NodeFiles
	copyFields(&files, c)
	problem := into.problem(nil, Budget{})
	if len(l.Networks) == 1 {
		problem.Graph = l.Networks[0].Graph
	}
	problem, warnings, err := files.Read(ctx, problem, nil)
	l.warnings = append(l.warnings, warnings...)
	copyFields(into, problem)
	if err != nil || !c.AddNodes {
		return err
	}
	into.grown = map[*graph.Graph]*graph.Graph{}
	table := datasets.NodeFiles{Nodes: files.Nodes, NodeColumns: files.NodeColumns, AddNodes: true}
	for _, network := range l.Networks {
		if len(l.Networks) > 1 {
			if problem, warnings, err = table.Read(ctx, uic.Problem{Graph: network.Graph}, nil); err != nil {
				return err
			}
			l.warnings = append(l.warnings, slices.DeleteFunc(warnings, func(w string) bool { return slices.Contains(l.warnings, w) })...)
		}
		into.grown[network.Graph] = problem.Graph
	}
	return nil
}

func (l *loader) addNetwork(ctx context.Context, n networkSpec) error {
	if n.Graph == "" {
		return errors.New(`a network has no "graph"; give a name such as "nethept", or a file`)
	}
	options := datasets.GraphOptions{Workers: l.Settings.Workers, MemoryLimit: l.Settings.MemoryLimit}
	copyFields(&options, n)
	copyFields(&options.Text, n)
	g, err := datasets.ReadGraph(ctx, l.locate(n.Graph), &options)
	if err != nil {
		return err
	}
	for _, warning := range g.Info().Warnings {
		l.warnings = append(l.warnings, n.Graph+": "+warning)
	}
	name := n.Graph
	if n.Share != nil {
		name = fmt.Sprintf("%s %.4g%%", name, *n.Share*100)
		g, err = g.Subgraph(*n.Share)
	}
	l.Networks = append(l.Networks, Network{Name: cmp.Or(n.Name, name), Graph: g})
	return err
}

// locate leaves absolute paths and the names of data sets as they are.
func (l *loader) locate(source string) string {
	beside := filepath.Join(l.folder, source)
	info, err := provenance.Stat(beside)
	if isFile := err == nil && !info.IsDir(); filepath.IsAbs(source) || !isFile && !strings.ContainsAny(source, `./\`) && source != "-" {
		return source
	}
	if beside == source { // Whatever the current folder, a file beside the spec is read as a file.
		return "." + string(filepath.Separator) + source
	}
	return beside
}

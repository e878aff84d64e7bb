package datasets

import (
	"context"
	"slices"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/nodefile"
	"github.com/welmax/welmax/internal/model/csr"
	"github.com/welmax/welmax/uic"
	"github.com/welmax/welmax/uic/graph"
)

// NodeTable is what a table says about nodes. A column that it lacks is nil. A
// node that it lacks has weight 1 and cost 1, and is eligible.
type NodeTable struct {
	Weights, Costs map[string]float64
	// Ineligible lists the nodes that may not be new seeds.
	Ineligible []string
	Labels     map[string]string
}

// Apply returns the problem with the table's weights, costs and labels, where it
// has them, and with its ineligible nodes excluded too.
func (t NodeTable) Apply(problem uic.Problem) uic.Problem {
	if t.Weights != nil {
		problem.Weights = t.Weights
	}
	if t.Costs != nil {
		problem.Costs = t.Costs
	}
	if t.Labels != nil {
		problem.Labels = t.Labels
	}
	problem.Exclude = slices.Concat(problem.Exclude, t.Ineligible)
	return problem
}

// Nodes reads a table with the column node and any of weight, cost, eligible
// (yes or no) and label. A node that is repeated or not in g, a number that is
// missing or negative, and a cost of 0 are errors that give their line. With a
// nil g the names are not checked. It prints any warning on standard error.
func Nodes(path string, g *graph.Graph) (NodeTable, error) {
	table, warnings, err := ReadNodes(context.Background(), path, g, nil)
	tell(warnings)
	return table, err
}

// ReadNodes is [Nodes] with a context and options, and returns the warnings.
// The options' Columns are node, weight, cost, eligible and label, in that order.
func ReadNodes(ctx context.Context, path string, g *graph.Graph, options *TextOptions) (NodeTable, []string, error) {
	table, warnings, err := readNodeFile(ctx, path, g, options, nodefile.ReadTable)
	return NodeTable(table), warnings, err
}

// NodeList reads nodes for a problem's Targets, Allow or Exclude: one on each
// line, all on one line, or in the column node of a table. A node that is not in
// g is an error, unless g is nil. It prints any warning on standard error.
func NodeList(path string, g *graph.Graph) ([]string, error) {
	nodes, warnings, err := ReadNodeList(context.Background(), path, g, nil)
	tell(warnings)
	return nodes, err
}

// ReadNodeList is [NodeList] with a context and options, and returns the warnings.
func ReadNodeList(ctx context.Context, path string, g *graph.Graph, options *TextOptions) ([]string, []string, error) {
	return readNodeFile(ctx, path, g, options, nodefile.ReadList)
}

func readNodeFile[T any](ctx context.Context, path string, g *graph.Graph, options *TextOptions,
	read func(*delimited.Reader, *csr.Graph) (T, error),
) (value T, warnings []string, err error) {
	given := orZero(options)
	file, err := given.open(ctx, path)
	if err != nil {
		return value, nil, err
	}
	defer file.Close()
	table, err := delimited.New(file, given.table())
	if err != nil {
		return value, nil, err
	}
	content, err := read(table, (*csr.Graph)(g))
	if err != nil {
		return value, nil, err
	}
	return content, finish(file), nil
}

// NodeFiles names the files that describe the nodes of a campaign. An empty path means no file.
type NodeFiles struct {
	// Nodes is a table as for [Nodes], and the others are lists as for [NodeList].
	Nodes, Targets, Allow, Exclude string
}

// Read returns the problem with what the files say, and the readers' warnings.
func (f NodeFiles) Read(ctx context.Context, problem uic.Problem, options *TextOptions) (uic.Problem, []string, error) {
	var all []string
	for _, list := range []struct {
		path  string
		nodes *[]string
	}{{f.Targets, &problem.Targets}, {f.Allow, &problem.Allow}, {f.Exclude, &problem.Exclude}} {
		if list.path == "" {
			continue
		}
		nodes, warnings, err := ReadNodeList(ctx, list.path, problem.Graph, options)
		if err != nil {
			return uic.Problem{}, nil, err
		}
		*list.nodes = nodes
		all = append(all, warnings...)
	}
	if f.Nodes == "" {
		return problem, all, nil
	}
	table, warnings, err := ReadNodes(ctx, f.Nodes, problem.Graph, options)
	return table.Apply(problem), append(all, warnings...), err
}
